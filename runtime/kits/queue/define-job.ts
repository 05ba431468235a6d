import type { ProgressSteps } from "../../core/api.ts";
import { owningRuntime } from "../../core/current.ts";
import type { Schema } from "../../core/request/schema.ts";
import type { EntityManager } from "../../db/handle.ts";
import type { EnqueueOptions, JobDefinition, JobOptions } from "./definitions/types.ts";
import { submit } from "./submit.ts";

/**
 * Declares background work. List it under `jobs` in its app, then enqueue it or give it a schedule.
 *
 * @example
 * export default defineJob({
 *   payload: type({ order_id: "string.uuid" }),
 *   attempts: 3,
 *   async run({ em, payload }) { … },
 * });
 */
export function defineJob<
  Payload extends Schema | undefined = undefined,
  const Steps extends ProgressSteps = Record<never, never>,
>(
  options: JobOptions<Payload, Steps>,
): JobDefinition<Payload extends Schema ? Payload["inferIn"] : Record<string, never>>;
export function defineJob(options: JobOptions): JobDefinition<unknown> {
  const job: JobDefinition<unknown> = {
    kind: "job",
    options,
    enqueue: async (em: EntityManager, payload?: unknown, given?: EnqueueOptions) =>
      submit(owningRuntime(em, "enqueue"), em, job, payload, given),
  };
  return job;
}
