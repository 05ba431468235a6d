import type { Kit } from "../server/kit.ts";

export const queueKit: Kit = { name: "queue" };
