const MAX_BATCH = 100;
const MAX_BATCHED_BYTES = 256 * 1024;

interface Waiting<Item, Result> {
  item: Item;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

/**
 * Makes a function of many items, which gives a result for each, into a function of one. A batch takes the
 * calls of one pass of the event loop, and those that arrived while the one before it was under way. So a lone
 * call hardly waits, and a flood costs few round trips.
 */
export function batched<Item, Result>(
  send: (items: Item[]) => Promise<Result[]>,
  bytesOf: (item: Item) => number = () => 0,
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
      await sendBatch(waiting.splice(0, MAX_BATCH));
    }
    isSending = false;
  }

  return (item) =>
    new Promise((resolve, reject) => {
      // A large item goes alone, so that it neither delays the others nor adds up to a huge statement.
      if (bytesOf(item) > MAX_BATCHED_BYTES) return void sendBatch([{ item, resolve, reject }]);
      waiting.push({ item, resolve, reject });
      if (!isSending) void sendAll();
      isSending = true;
    });
}
