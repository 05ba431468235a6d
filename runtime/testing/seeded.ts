import { createFactory } from "./factory.ts";

const ID_BLOCK = 1_000_000;

/** What every maker of rows in one test shares, so that their unique values never collide. */
function createSource(seed: number | undefined) {
  const idBlocks = new Map<string, number>();
  return {
    factory: createFactory(seed === undefined ? {} : { seed }),
    /** The start of a range of int ids that is clear of those that the database hands out. */
    reserveIds(table: string): number {
      const block = (idBlocks.get(table) ?? 0) + 1;
      idBlocks.set(table, block);
      return block * ID_BLOCK + 1;
    },
  };
}

let source = createSource(undefined);

export function seeded(): ReturnType<typeof createSource> {
  return source;
}

export function reseed(seed: number | undefined): void {
  source = createSource(seed);
}
