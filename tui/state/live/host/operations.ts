import type { Runtime } from "../../../../runtime/core/runtime.ts";
import { remoteHostOf } from "../../../../runtime/db/dialects/remote-host.ts";
import { prepareSchema } from "../../../../runtime/db/migrations/prepare.ts";
import { cancelJob, listJobs, retryJob } from "../../../../runtime/kits/queue/index.ts";
import { MindoffError } from "../../../../runtime/rules/errors.ts";
import {
  type CallReport,
  type LiveRequest,
  type Operation,
  PAGE_SIZE,
  type QueryOf,
  type ResultOf,
} from "../protocol.ts";
import { callersOf, findCaller } from "./callers.ts";
import { inputsOf } from "./inputs.ts";
import { pageOfRows } from "./rows.ts";
import { sendCall } from "./send.ts";
import { routesOf, Subject } from "./subject.ts";

type Report = (report: CallReport) => void;
type Handlers = { [Name in Operation]: (query: QueryOf<Name>, report: Report) => Promise<ResultOf<Name>> };

const WRITES: Operation[] = ["call", "changeJob"];
const NEED_NO_DATABASE: Operation[] = ["remoteDatabase", "routes", "stopCall"];

/** Answers the TUI's requests about one loaded project. */
export class ProjectHost {
  readonly #runtime: Runtime;
  readonly #calls = new Map<string, AbortController>();
  readonly #working = new Set<Promise<unknown>>();

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
  }

  async serve(request: LiveRequest, report: Report): Promise<unknown> {
    const work = this.#serve(request, report);
    this.#working.add(work);
    return work.finally(() => this.#working.delete(work));
  }

  /** Ends the calls that are under way, and waits until each has removed its token. */
  async close(): Promise<void> {
    for (const call of this.#calls.values()) call.abort();
    await Promise.allSettled(this.#working);
    await this.#runtime.close();
  }

  async #serve({ operation, query, agreedTo }: LiveRequest, report: Report): Promise<unknown> {
    const place = remoteDatabaseOf(this.#runtime);
    if (WRITES.includes(operation) && place && agreedTo !== place)
      throw new MindoffError(`The database ${place} is not local, and you have not agreed to write to it.`);
    const handle = () => this.#handlers[operation](query as never, report);
    if (NEED_NO_DATABASE.includes(operation)) return handle();
    return handle().catch(async (error) => {
      // A missing table or column is best told as the migration that would bring it.
      if (!(error instanceof MindoffError)) await prepareSchema(this.#runtime);
      throw error;
    });
  }

  async #opened(): Promise<Runtime> {
    await this.#runtime.open();
    return this.#runtime;
  }

  readonly #handlers: Handlers = {
    remoteDatabase: async () => remoteDatabaseOf(this.#runtime),
    routes: async ({ app, key }) => routesOf(this.#runtime, app, key),
    rows: async (query) => pageOfRows(await this.#opened(), query),
    jobs: async ({ page, ...filter }) =>
      listJobs(await this.#opened(), { ...filter, limit: PAGE_SIZE, offset: page * PAGE_SIZE }),
    changeJob: async ({ id, change }) =>
      (change === "retry" ? retryJob : cancelJob)(await this.#opened(), id),
    callers: async ({ route }) => callersOf(new Subject(await this.#opened(), route)),
    inputs: async ({ route, caller }) => {
      const runtime = await this.#opened();
      return inputsOf(new Subject(runtime, route), await findCaller(runtime, caller));
    },
    call: async ({ ticket, ...request }, report) => {
      const controller = new AbortController();
      this.#calls.set(ticket, controller);
      try {
        const subject = new Subject(await this.#opened(), request.route);
        return await sendCall(subject, request, { signal: controller.signal, report });
      } finally {
        this.#calls.delete(ticket);
      }
    },
    stopCall: async ({ ticket }) => this.#calls.get(ticket)?.abort(),
  };
}

function remoteDatabaseOf({ environment: { databaseUrl } }: Runtime): string | undefined {
  const host = remoteHostOf(databaseUrl);
  return host && host + (URL.parse(databaseUrl)?.pathname ?? "");
}
