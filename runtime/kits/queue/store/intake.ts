import { translateDatabaseError } from "../../../db/errors.ts";
import type { Database } from "../../../db/handle.ts";
import { list, sql } from "../../../db/sql/sql.ts";
import { batched } from "../../../rules/batch.ts";
import { type Job, type JobRef, type Message, WIPE_SECRET } from "./job.ts";
import type { QueueTables } from "./tables.ts";

interface NewJob extends Pick<Job, "id" | "api" | "version" | "owner_id" | "fingerprint"> {
  request: string;
}

export interface NewDefinedJob extends Pick<Job, "id" | "api" | "fingerprint" | "queue" | "rank"> {
  is_secret: boolean;
  request: string;
  delayMs: number;
}

export function firstMessageOf({ id, queue, rank, delayMs }: NewDefinedJob): Message {
  return { id, generation: 1, crashes: 0, queue, rank, delayMs };
}

/** Unlike the queue's other writes, this joins its caller's transaction. False if a live job has its fingerprint. */
export async function addDefinedJob(database: Database, job: NewDefinedJob): Promise<boolean> {
  const { nowMs } = database.adapter;
  const added = await database.query(sql`
    insert into mindoff_jobs (id, api, version, fingerprint, queue, rank, is_secret, request, state, created_at, due_at)
    values (${job.id}, ${job.api}, 0, ${job.fingerprint}, ${job.queue}, ${job.rank}, ${job.is_secret},
      ${job.request}, 'pending', ${nowMs}, ${nowMs} + ${job.delayMs})
    on conflict do nothing returning id`);
  return added.length > 0;
}

/** The id of the live job with this fingerprint, as the caller's transaction sees it. */
export async function liveJobWith(
  database: Database,
  fingerprint: string | null,
): Promise<string | undefined> {
  const [job] = await database.query<{ id: string }>(
    sql`select id from mindoff_jobs where fingerprint = ${fingerprint} and due_at is not null`,
  );
  return job?.id;
}

/** The changes that callers make to jobs. */
export class Intake {
  readonly #tables: QueueTables;
  /** False if a live job has the same fingerprint. */
  readonly add: (job: NewJob) => Promise<boolean>;

  constructor(tables: QueueTables) {
    this.#tables = tables;
    this.add = batched((jobs) => this.#addAll(jobs), { bytesOf: ({ request }) => request.length });
  }

  /** The id of the live job with this fingerprint, which from now on cannot be withdrawn. */
  async share(fingerprint: string | null): Promise<string | undefined> {
    const [job] = await this.#tables.write<{ id: string }>(sql`
      update mindoff_jobs set is_shared = true where fingerprint = ${fingerprint} and due_at is not null
      returning id`);
    return job?.id;
  }

  /** Takes back a new job. False if it is too late: a worker has it, or another caller was promised it. */
  withdraw({ id, generation }: JobRef): Promise<boolean> {
    return this.#tables.changes(sql`
      delete from mindoff_jobs where id = ${id} and turn = ${generation} and state = 'pending' and not is_shared`);
  }

  /** Makes an ended job pending. `twin` means that a live job has the same fingerprint. */
  async revive({ id, generation }: JobRef): Promise<"revived" | "refused" | "twin"> {
    try {
      const wasEnded = await this.#tables.changes(sql`
        update mindoff_jobs set state = 'pending', turn = turn + 1, attempts = 0, crashes = 0,
          is_shared = false, due_at = ${this.#tables.now}, finished_at = null
        where id = ${id} and turn = ${generation} and state in ('failed', 'cancelled')`);
      return wasEnded ? "revived" : "refused";
    } catch (error) {
      if (translateDatabaseError(error)?.code === "CONFLICT") return "twin";
      throw error;
    }
  }

  /** Takes back `revive`, given the job as it was. False if it is too late. */
  withdrawRevival({ id, generation, state, attempts, crashes, finished_at }: Job): Promise<boolean> {
    return this.#tables.changes(sql`
      update mindoff_jobs set state = ${state}, turn = ${generation}, attempts = ${attempts},
        crashes = ${crashes}, finished_at = ${finished_at}, due_at = null
      where id = ${id} and turn = ${generation + 1} and state = 'pending' and not is_shared`);
  }

  /** False if the job had already ended. */
  cancel(id: string): Promise<boolean> {
    return this.#tables.changes(sql`
      update mindoff_jobs set state = 'cancelled', due_at = null, finished_at = ${this.#tables.now}, ${WIPE_SECRET}
      where id = ${id} and state in ('pending', 'running')`);
  }

  async #addAll(jobs: NewJob[]): Promise<boolean[]> {
    const { now } = this.#tables;
    // Two servers that insert the same fingerprints in different orders would deadlock.
    const ordered = jobs.toSorted((a, b) => (a.fingerprint ?? "").localeCompare(b.fingerprint ?? "", "en"));
    const rows = ordered.map(
      ({ id, api, version, owner_id, fingerprint, request }) =>
        sql`(${id}, ${api}, ${version}, ${owner_id}, ${fingerprint}, ${request}, 'pending', ${now}, ${now})`,
    );
    const added = await this.#tables.write<{ id: string }>(sql`
      insert into mindoff_jobs (id, api, version, owner_id, fingerprint, request, state, created_at, due_at)
      values ${list(rows)} on conflict do nothing returning id`);
    const ids = new Set(added.map(({ id }) => id));
    return jobs.map(({ id }) => ids.has(id));
  }
}
