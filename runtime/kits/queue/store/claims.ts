import { sql } from "../../../db/sql/sql.ts";
import { batched } from "../../../rules/batch.ts";
import type { JobFailure } from "../wire.ts";
import {
  GENERATION,
  type Job,
  type JobRef,
  MESSAGE_COLUMNS,
  type Message,
  messageKey,
  type Progress,
  progressText,
  type StoredResult,
  WIPE_SECRET,
} from "./job.ts";
import type { QueueTables } from "./tables.ts";

const MAX_ERROR_LENGTH = 2000;
const REF_TYPES = ["uuid", "integer"];
const ENDING_TYPES = [...REF_TYPES, "text", "text", "text", "text", "integer", "text", "bytea"];

export interface ClaimedJob
  extends Pick<Job, "id" | "generation" | "api" | "version" | "owner_id" | "attempts" | "crashes"> {
  request: string;
}

export interface Ending {
  state: "completed" | "failed" | "cancelled";
  failure?: JobFailure;
  /** For those who run the project. None of a job's routes shows it. */
  error?: string;
  result?: StoredResult;
}

export interface Postponement {
  state: "pending";
  delayMs: number;
  /** Which of the job's limits the run counts against. */
  countsAs: "attempt" | "crash" | "nothing";
  error?: string;
}

type Finished = JobRef & Ending & { progress: Progress | null };

const isHeld = ({ id, generation }: JobRef) => sql`id = ${id} and turn = ${generation} and state = 'running'`;
const refRow = ({ id, generation }: JobRef) => [id, generation];
const errorText = (error: string | undefined) =>
  error?.slice(0, MAX_ERROR_LENGTH).toWellFormed().replaceAll("\0", "") ?? null;

/** The changes that a worker makes to a job. All but the claim apply only while it still holds the job. */
export class Claims {
  readonly #tables: QueueTables;
  readonly #leaseMs: number;
  /** Undefined if the job was cancelled or withdrawn, or if another worker was first. */
  readonly claim: (ref: JobRef) => Promise<ClaimedJob | undefined>;
  readonly finish: (finished: Finished) => Promise<boolean>;

  constructor(tables: QueueTables, leaseMs: number) {
    this.#tables = tables;
    this.#leaseMs = leaseMs;
    this.claim = batched((refs) => this.#claimAll(refs));
    this.finish = batched((endings) => this.#finishAll(endings), {
      bytesOf: ({ result }) => result?.body.byteLength ?? 0,
    });
  }

  saveProgress(ref: JobRef, progress: Progress | null): Promise<boolean> {
    return this.#tables.changes(
      sql`update mindoff_jobs set progress = ${progressText(progress)} where ${isHeld(ref)}`,
    );
  }

  /** Gives the message of the job's next generation. */
  async postpone(
    ref: JobRef,
    { delayMs, countsAs, error }: Postponement,
    progress: Progress | null,
  ): Promise<Message | undefined> {
    const [next] = await this.#tables.write<Message>(sql`
      update mindoff_jobs set state = 'pending', turn = turn + 1, due_at = ${this.#tables.now} + ${delayMs},
        attempts = attempts - ${Number(countsAs === "nothing")}, crashes = crashes + ${Number(countsAs === "crash")},
        error = coalesce(${errorText(error)}, error), progress = coalesce(${progressText(progress)}, progress)
      where ${isHeld(ref)} returning ${MESSAGE_COLUMNS}`);
    return next && { ...next, delayMs };
  }

  async renew(refs: readonly JobRef[]): Promise<void> {
    if (refs.length === 0) return;
    const tables = this.#tables;
    await tables.write(sql`
      with held (job_id, generation) as (${tables.values(REF_TYPES, refs.map(refRow))})
      update mindoff_jobs set due_at = ${tables.now} + ${this.#leaseMs} where id in (
        select id from mindoff_jobs
        where (id, turn) in (select job_id, generation from held) and state = 'running' ${tables.skipLocked})`);
  }

  async #claimAll(refs: JobRef[]): Promise<(ClaimedJob | undefined)[]> {
    const tables = this.#tables;
    // `|| ''` hides the index of waiting jobs, all of which PostgreSQL would read while it thinks them few.
    const jobs = await tables.write<ClaimedJob>(sql`
      with offered (job_id, generation) as (${tables.values(REF_TYPES, refs.map(refRow))})
      update mindoff_jobs set state = 'running', attempts = attempts + 1,
        started_at = ${tables.now}, due_at = ${tables.now} + ${this.#leaseMs}
      from offered where id = job_id and turn = generation and state || '' = 'pending'
      returning id, ${GENERATION}, api, version, owner_id, attempts, crashes, request`);
    const unassigned = new Map(jobs.map((job) => [messageKey(job), job]));
    // A message that came twice in one batch gets its job once.
    return refs.map((ref) => {
      const job = unassigned.get(messageKey(ref));
      unassigned.delete(messageKey(ref));
      return job;
    });
  }

  async #finishAll(endings: Finished[]): Promise<boolean[]> {
    const tables = this.#tables;
    const rows = endings.map(({ id, generation, state, progress, failure, error, result }) => [
      ...[id, generation, state, progressText(progress), failure ?? null, errorText(error)],
      ...(result ? [result.status, result.headers, result.body] : [null, null, null]),
    ]);
    const saved = await tables.write<JobRef>(sql`
      with ended (job_id, generation, outcome, steps, reason, message, status, headers, body)
        as (${tables.values(ENDING_TYPES, rows)})
      update mindoff_jobs set state = outcome, progress = coalesce(steps, progress), failure = reason,
        error = message, result_status = status, result_headers = headers, result_body = body,
        due_at = null, finished_at = ${tables.now}, ${WIPE_SECRET}
      from ended where id = job_id and turn = generation and state = 'running' returning id, ${GENERATION}`);
    const keys = new Set(saved.map(messageKey));
    return endings.map((ending) => keys.has(messageKey(ending)));
  }
}
