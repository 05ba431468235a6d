import type { Terminal } from "@xterm/headless";
import { type DevStatus, parseStatus, STATUS_COMMAND, WANTS_STATUS } from "../../cli/project/dev-status.ts";
import type { Size } from "../display/size.ts";
import { paintRow } from "./cells.ts";
import type { Children } from "./children.ts";
import { withCurrentWidths } from "./emulator.ts";

const MAX_OUTPUT_LINES = 5000;
const FRAME_MS = 40;
const DRAIN_MS = 500;

export interface ProcessSpec {
  title: string;
  /** The command as a person would type it. */
  shown: string;
  /** Arguments for Bun. */
  args: string[];
  cwd: string;
  /** Laid over the shell's variables. */
  env?: Record<string, string>;
  /** Whether the program may ask questions, so that keys go to it. */
  asks?: boolean;
  /** Ctrl+C is one of those keys, and Ctrl+D ends it. */
  isRepl?: boolean;
  /** It makes no sense to run it again. */
  isOnce?: boolean;
  onMessage?(message: unknown): void;
  /** Asks `mindoff dev` to report each change of its status. */
  onStatus?(status: DevStatus): void;
}

interface ProcessContext {
  children: Children;
  size: Size;
  changed(): void;
}

/** A child process in a terminal of its own, so that its colours, progress and questions all work. */
export class TerminalProcess {
  state: "running" | "stopping" | "stopped" | "passed" | "failed" = "running";
  startedAt = performance.now();
  seconds = 0;
  readonly spec: ProcessSpec;
  readonly finished: Promise<void>;
  readonly #context: ProcessContext;
  readonly #emulator: Terminal;
  readonly #child: Bun.Subprocess;
  #frame: Timer | undefined;

  static async start(spec: ProcessSpec, context: ProcessContext): Promise<TerminalProcess> {
    const { Terminal } = await import("@xterm/headless");
    const { width: cols, height: rows } = context.size;
    const options = { cols, rows, scrollback: MAX_OUTPUT_LINES, allowProposedApi: true };
    return new TerminalProcess(
      spec,
      context,
      withCurrentWidths(new Terminal({ ...options, logLevel: "off" })),
    );
  }

  private constructor(spec: ProcessSpec, context: ProcessContext, emulator: Terminal) {
    this.spec = spec;
    this.#context = context;
    this.#emulator = emulator;
    spec.onStatus?.({ state: "starting" });
    emulator.parser.registerOscHandler(STATUS_COMMAND, (text) => {
      const status = parseStatus(text);
      if (status) spec.onStatus?.(status);
      return true;
    });
    const drained = Promise.withResolvers<void>();
    const decoder = new TextDecoder();
    const child = Bun.spawn([process.execPath, ...spec.args], {
      cwd: spec.cwd,
      env: { ...context.children.environment, ...spec.env, ...(spec.onStatus && { [WANTS_STATUS]: "1" }) },
      ...(spec.onMessage && { ipc: spec.onMessage }),
      terminal: {
        cols: emulator.cols,
        rows: emulator.rows,
        data: (_, bytes) => this.#show(decoder.decode(bytes, { stream: true })),
        exit: () => drained.resolve(),
      },
    });
    this.#child = context.children.adopt(child);
    this.finished = child.exited.then(async (code) => {
      this.seconds = (performance.now() - this.startedAt) / 1000;
      // A process that the child left behind can hold the terminal open for ever.
      setTimeout(drained.resolve, DRAIN_MS).unref();
      await drained.promise;
      await new Promise<void>((resolve) => emulator.write("", resolve));
      child.terminal?.close();
      this.state = this.state === "stopping" ? "stopped" : code === 0 ? "passed" : "failed";
      context.changed();
    });
  }

  get isRunning(): boolean {
    return this.state === "running" || this.state === "stopping";
  }

  get takesKeys(): boolean {
    return this.state === "running" && this.spec.asks === true;
  }

  get lineCount(): number {
    const buffer = this.#emulator.buffer.active;
    const least = buffer.baseY + buffer.cursorY + (buffer.cursorX > 0 ? 1 : 0);
    let count = buffer.length;
    while (count > least && !buffer.getLine(count - 1)?.translateToString(true)) count--;
    return count;
  }

  lines(top: number, height: number): string[] {
    const buffer = this.#emulator.buffer.active;
    return Array.from({ length: Math.min(height, this.lineCount - top) }, (_, offset) => {
      const row = buffer.getLine(top + offset);
      const hasCaret = this.takesKeys && top + offset === buffer.baseY + buffer.cursorY;
      return row ? paintRow(row, hasCaret ? buffer.cursorX : -1) : "";
    });
  }

  tail(height: number): string[] {
    return this.lines(Math.max(0, this.lineCount - height), height);
  }

  type(text: string): void {
    if (!this.#child.terminal?.closed) this.#child.terminal?.write(text);
  }

  send(message: unknown): void {
    if (this.#child.exitCode === null && this.#child.signalCode === null) this.#child.send(message);
  }

  resize({ width, height }: Size): void {
    if (width === this.#emulator.cols && height === this.#emulator.rows) return;
    this.#emulator.resize(width, height);
    if (!this.#child.terminal?.closed) this.#child.terminal?.resize(width, height);
  }

  async stop(): Promise<void> {
    if (this.state === "running") this.state = "stopping";
    this.#context.changed();
    await this.#context.children.stop(this.#child);
    await this.finished;
  }

  #show(text: string): void {
    try {
      this.#emulator.write(text, this.#requestFrame);
    } catch {
      // The emulator refuses input when 50 MB wait. Those lines would have scrolled away anyway.
    }
  }

  readonly #requestFrame = (): void => {
    this.#frame ??= setTimeout(() => {
      this.#frame = undefined;
      this.#context.changed();
    }, FRAME_MS);
  };
}
