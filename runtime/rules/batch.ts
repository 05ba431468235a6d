const MAX_BATCH = 100;
const MAX_BATCHED_BYTES = 256 * 1024;

interface Waiting<Item, Result> {
  item: Item;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

interface BatchOptions<Item> {
  bytesOf?: (item: Item) => number;
  /** How long a batch waits for the one before it, in milliseconds. Default: until it ends, which keeps their order. */
  patience?: number;
}

function untilEnded(work: Promise<void>, patience: number | undefined): Promise<void> {
  if (patience === undefined) return work;
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, patience);
    void work.then(() => resolve(clearTimeout(timer)));
  });
}

/**
 * Makes a function of many items, which gives a result for each, into a function of one. A batch takes the
 * calls of one pass of the event loop, and those that arrived while the one before it was under way. So a lone
 * call hardly waits, and a flood costs few round trips. No call joins a batch that has begun, so none gets a
 * result that is older than itself.
 */
export function batched<Item, Result>(
  send: (items: Item[]) => Promise<Result[]>,
  { bytesOf, patience }: BatchOptions<Item> = {},
): (item: Item) => Promise<Result> {
  const waiting: Waiting<Item, Result>[] = [];
  let isSending = false;

  async function sendBatch(batch: Waiting<Item, Result>[]): Promise<void> {
    try {
      const results = await send(batch.map(({ item }) => item));
      for (const [index, { resolve }] of batch.entries()) resolve(results[index] as Result);
    } catch (error) {
      for (const { reject } of batch) reject(error);
    }
  }

  async function sendAll(): Promise<void> {
    while (waiting.length > 0) {
      await new Promise(setImmediate);
      await untilEnded(sendBatch(waiting.splice(0, MAX_BATCH)), patience);
    }
    isSending = false;
  }

  return (item) =>
    new Promise((resolve, reject) => {
      // A large item goes alone, so that it neither delays the others nor adds up to a huge statement.
      if (bytesOf && bytesOf(item) > MAX_BATCHED_BYTES) return void sendBatch([{ item, resolve, reject }]);
      waiting.push({ item, resolve, reject });
      if (!isSending) void sendAll();
      isSending = true;
    });
}
