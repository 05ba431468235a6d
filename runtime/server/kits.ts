import { authKit } from "../auth/kit.ts";
import { limitsKit } from "../limits/kit.ts";
import { openapiKit } from "../openapi/kit.ts";
import { routeLookupKit } from "../openapi/route-lookup.ts";
import { queueKit } from "../queue/kit.ts";
import { healthKit } from "./health.ts";
import type { Kit } from "./kit.ts";

/** In the order in which they migrate and start. */
export const KITS: readonly Kit[] = [healthKit, authKit, limitsKit, queueKit, openapiKit, routeLookupKit];
