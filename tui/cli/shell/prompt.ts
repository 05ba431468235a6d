import { createInterface, type Interface } from "node:readline";
import { HISTORY_SIZE, readHistory, saveHistory } from "./history.ts";

export const CANCEL = Symbol("Ctrl-C");
export const LEAVE = Symbol("Ctrl-D");

type Input = string | typeof CANCEL | typeof LEAVE;

/** Lines from the terminal, with editing and history. Those pasted ahead wait for their turn. */
export class Prompt {
  readonly #root: string;
  readonly #complete: (line: string) => [string[], string];
  readonly #waiting: Input[] = [];
  #history: string[];
  #terminal: Interface | undefined;
  #wake = () => {};

  constructor(root: string, complete: (line: string) => [string[], string]) {
    this.#root = root;
    this.#complete = complete;
    this.#history = readHistory(root);
  }

  /** The line that was pasted after the last one read, if any. */
  get ahead(): Input | undefined {
    return this.#waiting[0];
  }

  async read(prompt: string): Promise<Input> {
    if (this.#waiting.length === 0) {
      this.#terminal ??= this.#open();
      process.stdin.setRawMode(true);
      this.#terminal.setPrompt(prompt);
      this.#terminal.prompt(true);
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
    return this.#waiting.shift() as Input;
  }

  /** While code runs, Ctrl-C has to be a signal: a busy loop would never read it as a key. */
  suspend(): void {
    this.#terminal?.pause();
    process.stdin.setRawMode(false);
  }

  dropAhead(): void {
    this.#waiting.length = 0;
  }

  close(): void {
    this.#terminal?.close();
  }

  #open(): Interface {
    const terminal = createInterface({
      input: process.stdin,
      output: process.stdout,
      history: this.#history,
      historySize: HISTORY_SIZE,
      completer: (line: string) => (line.trim() === "" ? [[`${line}  `], line] : this.#complete(line)),
    });
    const give = (input: Input) => {
      this.#waiting.push(input);
      this.#wake();
    };
    terminal.on("line", give);
    terminal.on("history", (lines) => {
      this.#history = lines;
      saveHistory(this.#root, lines);
    });
    terminal.on("SIGINT", () => {
      terminal.write(null, { ctrl: true, name: "e" });
      terminal.write(null, { ctrl: true, name: "u" });
      process.stdout.write("^C\n");
      give(CANCEL);
    });
    terminal.on("close", () => {
      this.#terminal = undefined;
      give(LEAVE);
    });
    return terminal;
  }
}
