import { type BulkJobOptions, WaitingError } from "bullmq";
import { within } from "../../../core/timing/within.ts";
import { batched } from "../../../rules/batch.ts";
import { DEFAULT_QUEUE, leaseMs, MAX_PRIORITY, type QueueSettings, upkeepMs } from "../settings.ts";
import { type Message, messageKey } from "../store/job.ts";
import type { Backend, Carrier, Consumer } from "./carrier.ts";

/** The name of a queue in BullMQ. This is a stored format. */
export const bullNameOf = (queue: string) => (queue === DEFAULT_QUEUE ? "jobs" : `jobs.${queue}`);

const CLOSE_TIMEOUT_MS = 500;
// No job has it. Sending it meets whatever a real message would.
const PROBE: Message = { id: "00000000-0000-0000-0000-000000000000", generation: 0, crashes: 0 };

/** A message as BullMQ keeps it. This is a stored format. */
export interface StoredMessage {
  id: string;
  turn: number;
  crashes: number;
}

interface Entry {
  name: string;
  data: StoredMessage;
  opts: BulkJobOptions;
}

// What is used of BullMQ's Queue and Worker, whose own types differ from one backend to the next.
export interface BullQueue {
  add(name: string, data: StoredMessage, opts: BulkJobOptions): Promise<unknown>;
  addBulk(entries: Entry[]): Promise<unknown>;
  getJob(id: string): Promise<unknown>;
  remove(id: string): Promise<unknown>;
  close(): Promise<void>;
}

interface Delivery {
  data: StoredMessage;
  moveToWait(token?: string): Promise<unknown>;
}

interface BullWorker {
  run(): Promise<void>;
  pause(doNotWaitActive: boolean): Promise<void>;
  getBackend(): { disconnectBlocking(wait: boolean): Promise<void> };
  on(event: "error", listener: (error: Error) => void): unknown;
  close(force: boolean): Promise<void>;
}

/** What differs between BullMQ on Redis and on PostgreSQL. */
export interface BullBackend {
  name: Backend;
  addsInBulk: boolean;
  /** Throws the cause while its server is known to be away. */
  queue(): BullQueue;
  /** Waits until its server has answered once. */
  openWorker(
    processor: (delivery: Delivery, token?: string) => Promise<void>,
    options: WorkerOptions,
  ): Promise<BullWorker>;
  isConnected(): boolean;
  /** Adds the fix to a failure, where that is known. */
  explain(error: unknown): unknown;
  close(): Promise<void>;
  disconnect(): void;
}

/** By queue. They share their connections, and so are closed together. */
export type BullBackends = Map<string, BullBackend>;

type WorkerOptions = ReturnType<typeof workerOptions>;

// Attempts, results and crashes are kept in the jobs table, so BullMQ forgets each message once it is handled.
function workerOptions(settings: QueueSettings) {
  return {
    autorun: false,
    concurrency: settings.concurrency,
    lockDuration: leaseMs(settings),
    stalledInterval: upkeepMs(settings),
    runRetryDelay: 500,
    removeOnComplete: { count: 0 },
    removeOnFail: { count: 0 },
  };
}

function entryOf({ id, generation, crashes, delayMs = 0 }: Message, place: BulkJobOptions): Entry {
  return {
    name: "job",
    data: { id, turn: generation, crashes },
    opts: { jobId: messageKey({ id, generation }), delay: delayMs, ...place },
  };
}

export class BullCarrier implements Carrier {
  readonly backend: Backend;
  readonly send: (message: Message) => Promise<void>;
  readonly #bull: BullBackend;
  readonly #settings: QueueSettings;
  readonly #onError: (error: unknown) => void;
  #worker: BullWorker | undefined;
  #isStopped = false;
  #isClosed = false;

  constructor(
    bull: BullBackend,
    settings: QueueSettings,
    hasPriorities: boolean,
    onError: (error: unknown) => void,
  ) {
    this.backend = bull.name;
    this.#bull = bull;
    this.#settings = settings;
    this.#onError = (error) => this.#isClosed || onError(bull.explain(error));
    // To BullMQ 1 is the highest priority, and a message with none is ahead of all. So all have one, or none has.
    const placeOf = ({ rank = 0 }: Message) => (hasPriorities ? { priority: rank + MAX_PRIORITY + 1 } : {});
    this.send = batched<Message, void>(async (messages) => {
      await this.#add(messages.map((message) => entryOf(message, placeOf(message))));
      return [];
    });
  }

  get isConnected(): boolean {
    return this.#bull.isConnected();
  }

  async has(message: Message): Promise<boolean> {
    return Boolean(await this.#bull.queue().getJob(messageKey(message)));
  }

  async replace(messages: readonly Message[]): Promise<void> {
    const queue = this.#bull.queue();
    for (const message of messages) await queue.remove(messageKey(message));
    await this.#add(messages.toReversed().map((message) => entryOf(message, { lifo: true })));
  }

  ping(): Promise<void> {
    return this.send(PROBE);
  }

  async consume(consumer: Consumer): Promise<void> {
    const started = this.#startWorker(consumer);
    // A worker starts while Redis is down too.
    if (this.isConnected) await started;
    else started.catch(this.#onError);
  }

  stopConsuming(): void {
    if (this.#isStopped) return;
    this.#isStopped = true;
    this.#worker?.pause(true).catch(this.#onError);
    // A paused worker that is waiting for a message would still take it, and keep it from the others.
    this.#worker?.getBackend().disconnectBlocking(false).catch(this.#onError);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    // BullMQ waits for a server that is down.
    await within(
      CLOSE_TIMEOUT_MS,
      Promise.allSettled([this.#worker?.close(true), this.#bull.close()]),
      undefined,
    );
    this.#bull.disconnect();
  }

  async #add(entries: Entry[]): Promise<void> {
    try {
      const queue = this.#bull.queue();
      if (this.#bull.addsInBulk) await queue.addBulk(entries);
      else for (const { name, data, opts } of entries) await queue.add(name, data, opts);
    } catch (error) {
      throw this.#bull.explain(error);
    }
  }

  async #startWorker(consumer: Consumer): Promise<void> {
    const processor = async (delivery: Delivery, token?: string) => {
      const { id, turn: generation, crashes } = delivery.data;
      // The probe, or a message whose data Redis has evicted.
      if (!generation) return;
      if ((await consumer({ id, generation, crashes })) || !this.#isStopped) return;
      await delivery.moveToWait(token);
      throw new WaitingError();
    };
    this.#worker = await this.#bull.openWorker(processor, workerOptions(this.#settings));
    this.#worker.on("error", this.#onError);
    if (!this.#isStopped) this.#worker.run().catch(this.#onError);
  }
}
