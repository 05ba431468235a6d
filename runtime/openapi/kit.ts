import type { Kit } from "../server/kit.ts";

export const openapiKit: Kit = { name: "openapi" };
