export { ensure } from "./ensure.ts";
export type { Collector } from "./signatures.ts";
