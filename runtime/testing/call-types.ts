import type { Input, Job, Part, Wire } from "../client/route-types.ts";
import type { RequestOptions } from "./requests.ts";

// A test may send what the API would refuse, so `params` and `query` take more than their types.
export type CallOptions<Types, Version, Queue> = Omit<RequestOptions, "query"> &
  Partial<Input<"payload", Part<Types, "payload">>> & {
    /** Default: the latest. */
    version?: Version;
    params?: { [Name in keyof Part<Types, "params">]?: string | number | bigint | undefined };
    query?: Partial<Part<Types, "query">> | Record<string, unknown>;
    /** `"hold"` returns a queued API's 202, and leaves the job for `drainQueue` or `finish`. */
    queue?: Queue;
  };

export type CallResult<Types, Queue> = [Queue, Part<Types, "mode">] extends ["hold", "queue"]
  ? Job<Wire<Part<Types, "result">>>
  : Wire<Part<Types, "result">>;

/** The highest of a union of versions. */
export type Latest<Versions, Counted extends unknown[] = []> = [
  Exclude<Versions, Counted["length"]>,
] extends [never]
  ? Versions
  : Counted["length"] extends 200
    ? Versions
    : Latest<Exclude<Versions, Counted["length"]>, [...Counted, unknown]>;
