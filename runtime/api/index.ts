export type { RunContext } from "./context.ts";
export { defineApi } from "./define-api.ts";
export { defineApp } from "./define-app.ts";
export { urlFor } from "./url-for.ts";
