import type { Call } from "../api/call.ts";
import { ApiError } from "../shared/errors.ts";
import type { Usage } from "./limiter.ts";
import type { ParsedRate } from "./rate.ts";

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
export async function enforceRate(call: Call, bucket: string, rate: ParsedRate): Promise<void> {
  const usage = await call.runtime.limiter.count(`${bucket}:${call.user?.id ?? call.addressKey}`, rate);
  call.quota = { rate, usage };
  if (usage.used > rate.limit) throw rateLimited(usage);
}

export function setRateHeaders(headers: Headers, { rate, usage }: { rate: ParsedRate; usage: Usage }): void {
  headers.set("ratelimit-limit", `${rate.limit}`);
  headers.set("ratelimit-remaining", `${Math.max(0, rate.limit - usage.used)}`);
  headers.set("ratelimit-reset", `${secondsLeft(usage)}`);
}
