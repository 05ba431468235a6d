import { ApiError } from "../rules/errors.ts";
import type { ParsedRate } from "../rules/rate.ts";
import { type Awaitable, andThen } from "../rules/types.ts";
import type { Call } from "./call.ts";

export interface Usage {
  /** Calls in this window, this one included. */
  used: number;
  msLeft: number;
}

/** What the pipeline needs of the limits kit. */
export interface CallCounter {
  /** Adds to a key's count. A negative amount takes back calls that turned out not to count. */
  count(key: string, rate: ParsedRate, amount?: number): Awaitable<Usage>;
}

function secondsLeft({ msLeft }: Usage): number {
  return Math.max(1, Math.ceil(msLeft / 1000));
}

export function rateLimited(usage: Usage): ApiError {
  const seconds = secondsLeft(usage);
  return new ApiError("RATE_LIMITED", {
    data: { retry_after: seconds },
    headers: { "retry-after": `${seconds}` },
  });
}

/** Counts a call against a limit, per user or else per address, and throws the 429 beyond it. */
export function enforceRate(call: Call, bucket: string, rate: ParsedRate): Awaitable<void> {
  const counted = call.runtime.limiter.count(`${bucket}:${call.caller?.id ?? call.addressKey}`, rate);
  return andThen(counted, (usage) => {
    call.quota = { rate, usage };
    if (usage.used > rate.limit) throw rateLimited(usage);
  });
}

export function setRateHeaders(headers: Headers, { rate, usage }: { rate: ParsedRate; usage: Usage }): void {
  headers.set("ratelimit-limit", `${rate.limit}`);
  headers.set("ratelimit-remaining", `${Math.max(0, rate.limit - usage.used)}`);
  headers.set("ratelimit-reset", `${secondsLeft(usage)}`);
}
