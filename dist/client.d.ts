// Written by `bun run dist`. Do not edit.
/// <reference types="bun-types" />
/// <reference lib="esnext" />
import { App, AppsOf, Awaitable, BodyOf, Envelope, EnvelopeStatus, FieldError, Input, ItemOf, Job, JobStatus, JobSummary, LongNumber, NameOptions, Part, QueueTicket, ResultOf, RouteMap, TypesOf, Uploads, VersionOf } from "./shared.js";
interface Answer<Data, Status extends EnvelopeStatus> extends Envelope<Data, Status> {
  /** For the HTTP status and the headers. Its body is left unread unless it was JSON. */
  response: Response;
}
interface RefusalData {
  errors?: FieldError[];
  /** In seconds, with RATE_LIMITED. */
  retry_after?: number;
  [key: string]: unknown;
}
type Failure = Answer<RefusalData, "fail"> | Answer<{
  request_id?: string;
}, "exception">;
/** A response's envelope. Check `status` to narrow `data`. */
type Result<Data = unknown> = Answer<Data, "ok"> | Failure;
/**
 * Thrown where a failure cannot be returned: by `pages` and `items`, and for a route that the server lacks.
 *
 * @example
 * if (error instanceof ClientError && error.result.message.code === "NOT_AUTHENTICATED") showLogin();
 */
export declare class ClientError extends Error {
  name: string;
  readonly result: Result;
  constructor(message: string, result: Result);
}
/** A row of `mindoff routes --json`. */
interface ListedRoute {
  name: string;
  version: number | null;
  method: string;
  url: string;
}
interface ClientOptions {
  /** The server's address, as in "https://api.example.com". Default: in a browser, the page's own origin. */
  baseUrl?: string | undefined;
  /** Sent as a Bearer token. A function is asked before every call. Default: none. */
  token?: string | null | undefined | (() => Awaitable<string | null | undefined>);
  /** Sent with every request. Default: none. */
  headers?: Readonly<Record<string, string>> | undefined;
  /** Sends the requests. Default: the global `fetch`. */
  fetch?: ((url: string, init: RequestInit) => Promise<Response>) | undefined;
  /** "include" sends the session cookie to another origin. Default: as `fetch`, to the page's own only. */
  credentials?: "include" | "same-origin" | "omit" | undefined;
  /** The output of `mindoff routes --json`. Default: each route is looked up on its first call. */
  routes?: readonly ListedRoute[] | undefined;
}
interface SendOptions {
  /** For this call, laid over the client's own. Default: none. */
  headers?: Readonly<Record<string, string>> | undefined;
  /** Makes the call reject when it aborts. Default: none, so there is no time limit. */
  signal?: AbortSignal | undefined;
}
interface FollowOptions extends SendOptions {
  /** Called once for each change of state or step. Default: none. */
  onProgress?: ((status: JobStatus) => void) | undefined;
}
type Query<Types> = [Part<Types, "query">] extends [undefined] ? Record<string, unknown> : Part<Types, "query">;
type Inputs<Types> = Input<"params", Part<Types, "params">> & Input<"payload", Part<Types, "payload">> & Input<"query", Query<Types>>;
type Options<Entries, Version> = SendOptions & NoInfer<Inputs<TypesOf<Entries, Version>>> & {
  /** Uploads that the payload's schema does not name. Default: none. */
  files?: Uploads;
} & (1 extends VersionOf<Entries> ? {
  /** The route's version. Default: 1, so that a deployed client never moves to a newer one. */
  version?: Version;
} : {
  /** The route's version. It has no version 1, so there is no default. */
  version: Version;
});
type Arguments<Entries, Version, Expand, Ordering> = Record<never, never> extends Options<Entries, Version> ? [options?: Options<Entries, Version> & NameOptions<TypesOf<Entries, Version>, Expand, Ordering>] : [options: Options<Entries, Version> & NameOptions<TypesOf<Entries, Version>, Expand, Ordering>];
type Data<Types, Expand> = Part<Types, "mode"> extends "queue" ? Job<BodyOf<Types, ResultOf<Types>>> : BodyOf<Types, ResultOf<Types, Expand>>;
type AnyPage = {
  items: readonly unknown[];
} & ({
  next_cursor: unknown;
} | {
  offset: number;
  total: number;
});
type ListNames<Routes> = { [Name in keyof Routes]: Routes[Name] extends {
  types: infer Types extends {
    result: AnyPage;
  };
} ? BodyOf<Types, Types["result"]> extends AnyPage ? Name : never : never; }[keyof Routes];
/** What `createClient` gives. */
interface Client<Apps, Routes = RouteMap<Apps>> {
  /**
   * Calls a route by name: version 1, unless `version` says otherwise. Only a network failure rejects.
   *
   * @example
   * const result = await api.call("orders__get_order", { params: { id: 7 } });
   * if (result.status === "ok") console.log(result.data.total);
   */
  call<Name extends keyof Routes, Version extends VersionOf<Routes[Name]> = 1 & VersionOf<Routes[Name]>, const Expand = never, const Ordering = unknown>(name: Name, ...options: Arguments<Routes[Name], Version, Expand, Ordering>): Promise<Result<NoInfer<Data<TypesOf<Routes[Name], Version>, Expand>>>>;
  /** Each page of a list, by cursor or by offset. A failure throws a ClientError. */
  pages<Name extends ListNames<Routes>, Version extends VersionOf<Routes[Name]> = 1 & VersionOf<Routes[Name]>, const Expand = never, const Ordering = unknown>(name: Name, ...options: Arguments<Routes[Name], Version, Expand, Ordering>): AsyncGenerator<NoInfer<Data<TypesOf<Routes[Name], Version>, Expand>>, void>;
  /**
   * Each item of a list. A page is fetched when the loop reaches it.
   *
   * @example
   * for await (const post of api.items("blog__posts__list", { query: { ordering: "title" } })) show(post);
   */
  items<Name extends ListNames<Routes>, Version extends VersionOf<Routes[Name]> = 1 & VersionOf<Routes[Name]>, const Expand = never, const Ordering = unknown>(name: Name, ...options: Arguments<Routes[Name], Version, Expand, Ordering>): AsyncGenerator<NoInfer<ItemOf<Data<TypesOf<Routes[Name], Version>, Expand>>>, void>;
  /**
   * Waits for a queued job's result. Aborting stops the wait, and not the job.
   *
   * @example
   * const queued = await api.call("reports__build");
   * if (queued.status === "ok") await api.follow(queued.data, { onProgress: ({ percent }) => draw(percent) });
   */
  follow<Outcome = unknown>(job: Job<Outcome> | Pick<QueueTicket, "queue_id">, options?: FollowOptions): Promise<Result<Outcome>>;
  /** Cancels a job that waits or runs. */
  cancel(job: Pick<QueueTicket, "queue_id">, options?: SendOptions): Promise<Result<JobSummary>>;
  /** Queues a failed or cancelled job again. */
  retry<Outcome = unknown>(job: Job<Outcome> | Pick<QueueTicket, "queue_id">, options?: SendOptions): Promise<Result<Job<Outcome>>>;
}
/**
 * A client of a project, typed from its settings. Import those as a type, so that none of it is bundled.
 *
 * @example
 * import type settings from "../config/settings.ts";
 *
 * const api = createClient<typeof settings>({ baseUrl: "https://api.example.com", token: () => session.token });
 */
export declare function createClient<Settings extends {
  apps: readonly App[];
}>(options?: ClientOptions): Client<AppsOf<Settings>>;
export { type Client, type ClientOptions, type Job, type JobStatus, LongNumber, type Result };