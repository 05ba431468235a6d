import { randomInt } from "node:crypto";
import { databaseOf, type EntityManager } from "../../db/handle.ts";
import type { ModelDescription } from "../../db/models/description.ts";
import { transaction } from "../../db/transaction.ts";
import { MindoffError } from "../../rules/errors.ts";
import { RowMaker } from "./rows.ts";

export const MAX_FAKE_ROWS = 100_000;
export const MAX_SEED = 2 ** 32 - 1;

type Data = Record<string, unknown>;

export interface Filled {
  ids: (string | number)[];
  /** How many rows each model has gained, by its label. */
  counts: ReadonlyMap<string, number>;
}

export function fillProblem(count: number, seed: number | undefined): string | undefined {
  const isUpTo = (value: number, most: number) => Number.isInteger(value) && value >= 0 && value <= most;
  if (!isUpTo(count, MAX_FAKE_ROWS))
    return `The count must be a whole number of at most ${MAX_FAKE_ROWS.toLocaleString("en")}.`;
  return isUpTo(seed ?? 0, MAX_SEED) ? undefined : `The seed must be a whole number from 0 to ${MAX_SEED}.`;
}

/** Saves `count` made-up rows in one transaction. */
export async function fillModel(
  em: EntityManager,
  model: ModelDescription,
  count: number,
  { values = {}, seed }: { values?: Data | ((index: number) => Data) | undefined; seed?: number | undefined },
): Promise<Filled> {
  const problem = fillProblem(count, seed);
  if (problem) throw new MindoffError(problem);
  const apart = databaseOf(em).fork().fork({ useContext: false });
  return transaction(apart, async (own) => {
    const maker = new RowMaker(own, seed ?? randomInt(MAX_SEED), Math.ceil(Math.sqrt(count)));
    const ids: Filled["ids"] = [];
    for (let index = 0; index < count; index++)
      ids.push((await maker.make(model, typeof values === "function" ? values(index) : values)).id);
    return { ids, counts: maker.counts };
  });
}
