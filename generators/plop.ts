export type { NodePlopAPI } from "node-plop";
export { type AddStep, type AnchorStep, anchor, together } from "./plop/actions.ts";
export { registerMindoff } from "./plop/register.ts";
