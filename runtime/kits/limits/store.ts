import type { Usage } from "../../core/rate-limit.ts";
import { within } from "../../core/timing/within.ts";
import type { ParsedRate } from "../../rules/rate.ts";

export interface Addition {
  key: string;
  rate: ParsedRate;
  amount: number;
}

/** Where several servers keep their counts. */
export interface LimitStore {
  readonly backend: string;
  /** No key comes twice with one length of window. */
  add(additions: readonly Addition[]): Promise<Usage[]>;
  close(): Promise<void>;
}

/** Rejects after `ms`, when the caller is better served by the local count. */
export async function answerWithin<Answer extends object>(
  ms: number,
  answer: Promise<Answer>,
): Promise<Answer> {
  const timely = await within(ms, answer, undefined);
  if (timely) return timely;
  throw new Error(`It did not answer within ${ms} ms.`);
}
