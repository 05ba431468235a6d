import type { JobSummary, QueueTicket } from "../kits/queue/wire.ts";
import type { BodyOf, ItemOf } from "./body-types.ts";
import type { Uploads } from "./encode.ts";
import type { ResultOf } from "./expand-types.ts";
import type { FollowOptions } from "./follow.ts";
import type { NameOptions } from "./name-types.ts";
import type { Result } from "./result.ts";
import type { Input, Job, Part, RouteMap, TypesOf, VersionOf } from "./route-types.ts";
import type { SendOptions } from "./transport.ts";

type Query<Types> = [Part<Types, "query">] extends [undefined]
  ? Record<string, unknown>
  : Part<Types, "query">;

type Inputs<Types> = Input<"params", Part<Types, "params">> &
  Input<"payload", Part<Types, "payload">> &
  Input<"query", Query<Types>>;

type Options<Entries, Version> = SendOptions &
  NoInfer<Inputs<TypesOf<Entries, Version>>> & {
    /** Uploads that the payload's schema does not name. Default: none. */
    files?: Uploads;
  } & (1 extends VersionOf<Entries>
    ? {
        /** The route's version. Default: 1, so that a deployed client never moves to a newer one. */
        version?: Version;
      }
    : {
        /** The route's version. It has no version 1, so there is no default. */
        version: Version;
      });

type Arguments<Entries, Version, Expand, Ordering> =
  Record<never, never> extends Options<Entries, Version>
    ? [options?: Options<Entries, Version> & NameOptions<TypesOf<Entries, Version>, Expand, Ordering>]
    : [options: Options<Entries, Version> & NameOptions<TypesOf<Entries, Version>, Expand, Ordering>];

type Data<Types, Expand> =
  Part<Types, "mode"> extends "queue"
    ? Job<BodyOf<Types, ResultOf<Types>>>
    : BodyOf<Types, ResultOf<Types, Expand>>;

type AnyPage = { items: readonly unknown[] } & ({ next_cursor: unknown } | { offset: number; total: number });

type ListNames<Routes> = {
  [Name in keyof Routes]: Routes[Name] extends { types: infer Types extends { result: AnyPage } }
    ? BodyOf<Types, Types["result"]> extends AnyPage
      ? Name
      : never
    : never;
}[keyof Routes];

/** What `createClient` gives. */
export interface Client<Apps, Routes = RouteMap<Apps>> {
  /**
   * Calls a route by name: version 1, unless `version` says otherwise. Only a network failure rejects.
   *
   * @example
   * const result = await api.call("orders__get_order", { params: { id: 7 } });
   * if (result.status === "ok") console.log(result.data.total);
   */
  call<
    Name extends keyof Routes,
    Version extends VersionOf<Routes[Name]> = 1 & VersionOf<Routes[Name]>,
    const Expand = never,
    const Ordering = unknown,
  >(
    name: Name,
    ...options: Arguments<Routes[Name], Version, Expand, Ordering>
  ): Promise<Result<NoInfer<Data<TypesOf<Routes[Name], Version>, Expand>>>>;

  /** Each page of a list, by cursor or by offset. A failure throws a ClientError. */
  pages<
    Name extends ListNames<Routes>,
    Version extends VersionOf<Routes[Name]> = 1 & VersionOf<Routes[Name]>,
    const Expand = never,
    const Ordering = unknown,
  >(
    name: Name,
    ...options: Arguments<Routes[Name], Version, Expand, Ordering>
  ): AsyncGenerator<NoInfer<Data<TypesOf<Routes[Name], Version>, Expand>>, void>;

  /**
   * Each item of a list. A page is fetched when the loop reaches it.
   *
   * @example
   * for await (const post of api.items("blog__posts__list", { query: { ordering: "title" } })) show(post);
   */
  items<
    Name extends ListNames<Routes>,
    Version extends VersionOf<Routes[Name]> = 1 & VersionOf<Routes[Name]>,
    const Expand = never,
    const Ordering = unknown,
  >(
    name: Name,
    ...options: Arguments<Routes[Name], Version, Expand, Ordering>
  ): AsyncGenerator<NoInfer<ItemOf<Data<TypesOf<Routes[Name], Version>, Expand>>>, void>;

  /**
   * Waits for a queued job's result. Aborting stops the wait, and not the job.
   *
   * @example
   * const queued = await api.call("reports__build");
   * if (queued.status === "ok") await api.follow(queued.data, { onProgress: ({ percent }) => draw(percent) });
   */
  follow<Outcome = unknown>(
    job: Job<Outcome> | Pick<QueueTicket, "queue_id">,
    options?: FollowOptions,
  ): Promise<Result<Outcome>>;

  /** Cancels a job that waits or runs. */
  cancel(job: Pick<QueueTicket, "queue_id">, options?: SendOptions): Promise<Result<JobSummary>>;

  /** Queues a failed or cancelled job again. */
  retry<Outcome = unknown>(
    job: Job<Outcome> | Pick<QueueTicket, "queue_id">,
    options?: SendOptions,
  ): Promise<Result<Job<Outcome>>>;
}
