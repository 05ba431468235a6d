import type { Usage } from "../../core/rate-limit.ts";
import { batched } from "../../rules/batch.ts";
import type { Addition, LimitStore } from "./store.ts";

const PATIENCE_MS = 50;

/** Counts concurrent calls with one round trip. Each still gets the count that it would have got alone. */
export function countingTogether(store: LimitStore): (addition: Addition) => Promise<Usage> {
  async function addAll(additions: Addition[]): Promise<Usage[]> {
    const sums = new Map<string, Addition>();
    const places = additions.map(({ key, rate, amount }) => {
      const name = `${rate.seconds}:${key}`;
      const sum = sums.get(name) ?? { key, rate, amount: 0 };
      sums.set(name, sum);
      sum.amount += amount;
      return { sum, addedSoFar: sum.amount };
    });
    const usages = await store.add([...sums.values()]);
    const usageAfter = new Map([...sums.values()].map((sum, at) => [sum, usages[at]]));
    return places.map(({ sum, addedSoFar }) => {
      const { used, msLeft } = usageAfter.get(sum) as Usage;
      return { used: used - sum.amount + addedSoFar, msLeft };
    });
  }
  return batched(addAll, { patience: PATIENCE_MS });
}
