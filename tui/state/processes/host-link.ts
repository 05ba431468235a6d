import type { ProcessList } from "./process-list.ts";
import type { HostReply } from "./serve-requests.ts";
import type { ProcessSpec, TerminalProcess } from "./terminal-process.ts";

const PATIENCE_MS = 30_000;

export interface RequestOptions {
  patienceMs?: number;
  /** Hears what the host reports on the way to its answer. */
  onReport?: ((report: never) => void) | undefined;
}

/** The TUI's end of a child process that runs some of the project's code, and answers requests. */
export class HostLink<Request> {
  readonly child: Promise<TerminalProcess>;
  readonly #name: string;
  readonly #waiting = new Map<number, (reply: HostReply) => void>();
  #nextId = 0;
  #isClosing = false;
  #hasEnded = false;

  /** `name` is the subject of a complaint, as in "plopfile.ts gave no answer". */
  constructor(processes: ProcessList, name: string, spec: Omit<ProcessSpec, "onMessage">) {
    this.#name = name;
    this.child = processes.startUnlisted({
      ...spec,
      onMessage: (reply) => this.#waiting.get((reply as HostReply)?.id)?.(reply as HostReply),
    });
    void this.child
      .then(async (child) => {
        await child.finished;
        this.#hasEnded = true;
        for (const [id, hear] of this.#waiting) hear({ id, error: this.#lastWords(child) });
      })
      .catch(() => {});
  }

  get hasEnded(): boolean {
    return this.#hasEnded;
  }

  /** For a request that gets no answer. */
  async send(request: Request): Promise<void> {
    (await this.child).send({ id: this.#nextId++, request });
  }

  async request<Result>(request: Request, options: RequestOptions = {}): Promise<Result> {
    const { patienceMs = PATIENCE_MS, onReport } = options;
    const id = this.#nextId++;
    const { promise, resolve } = Promise.withResolvers<HostReply>();
    const silence = { id, error: `${this.#name} gave no answer in ${patienceMs / 1000} seconds.` };
    const timer = setTimeout(resolve, patienceMs, silence);
    this.#waiting.set(id, (reply) =>
      "report" in reply ? onReport?.(reply.report as never) : resolve(reply),
    );
    try {
      const child = await this.child;
      if (this.#hasEnded) throw new Error(this.#lastWords(child));
      child.send({ id, request });
      const { result, error } = await promise;
      if (error !== undefined) throw new Error(error);
      return result as Result;
    } finally {
      clearTimeout(timer);
      this.#waiting.delete(id);
      if (this.#isClosing) this.closeWhenIdle();
    }
  }

  close(): void {
    void this.child.then((child) => child.stop()).catch(() => {});
  }

  /** Lets the requests that are under way finish first. */
  closeWhenIdle(): void {
    this.#isClosing = true;
    if (this.#waiting.size === 0) this.close();
  }

  #lastWords(child: TerminalProcess): string {
    return [`${this.#name} ended its process.`, ...child.tail(8)].join("\n");
  }
}
