// Written by `bun run dist`. Do not edit.
/// <reference types="bun-types" />
/// <reference lib="esnext" />
import { ActionConfig, NodePlopAPI, NodePlopAPI as NodePlopAPI$1 } from "node-plop";
interface ImportSpec {
  from: string;
  default?: string;
  /** Each is `Name`, or `Name as Alias`. */
  named?: readonly string[];
}
interface Templated {
  /** From the plopfile's folder. Like every text here, it is a Handlebars template. */
  path: string;
  template?: string;
  templateFile?: string;
}
interface AddStep extends Templated {
  type: "add";
}
interface AnchorStep extends Templated {
  type: "anchor";
  /** `routes` for the comment `// mindoff:routes`. */
  anchor: string;
  imports?: readonly ImportSpec[];
}
type Step = AddStep | AnchorStep;
/**
 * A Plop action that inserts code above a `// mindoff:<anchor>` comment, with the imports it needs.
 * It fails on a missing anchor, does nothing the second time, and `mindoff undo` reverts it.
 *
 * @example
 * anchor({ path: "jobs/index.ts", anchor: "jobs", template: "{{camelCase name}}" })
 */
export declare function anchor(options: Omit<AnchorStep, "type">): AnchorStep;
/**
 * A Plop action that makes several `add` and `anchor` actions one change: all of them, or none.
 *
 * @example
 * together([{ type: "add", path: "jobs/{{name}}.ts", template: "…" }, anchor({ … })])
 */
export declare function together(steps: readonly Step[]): ActionConfig & {
  steps: readonly Step[];
};
/**
 * Registers mindoff's generators with Plop, with the `anchor` and `together` actions and the
 * `literal` helper for your own.
 *
 * @example
 * export default async function (plop: NodePlopAPI) {
 *   await registerMindoff(plop);
 * }
 */
export declare function registerMindoff(plop: NodePlopAPI$1): Promise<void>;
export type { AddStep, AnchorStep, NodePlopAPI };