/** @jsxRuntime automatic @jsxImportSource react */
import { inside, Panel } from "../components/panel.tsx";
import type { Size } from "../state/display/size.ts";
import { marks, theme } from "../state/display/theme.ts";
import { type Binding, type Key, sequenceOf } from "../state/keys.ts";
import type { TerminalProcess } from "../state/processes/terminal-process.ts";
import type { Screen } from "../state/screen.ts";
import { moveBindings, pageBindings, Scroll } from "../state/scroll.ts";
import type { Workspace } from "../state/workspace.ts";

export function processStatus({ state, seconds }: TerminalProcess): string {
  const time = `${seconds.toFixed(1)} s`;
  return {
    running: `${theme.good("●")} running`,
    stopping: `${theme.warn("●")} stopping`,
    stopped: theme.faint("○ stopped"),
    passed: marks.good(`done in ${time}`),
    failed: marks.bad(`failed after ${time}`),
  }[state];
}

export const processTitle = ({ spec }: TerminalProcess): string => `${spec.title} · ${spec.shown}`;

/** The live output of a child process. While the child may ask questions, keys go to it. */
export class OutputScreen implements Screen {
  readonly #workspace: Workspace;
  readonly #scroll = new Scroll();
  #child: TerminalProcess;

  constructor(workspace: Workspace, child: TerminalProcess) {
    this.#workspace = workspace;
    this.#child = child;
  }

  get isTyping(): boolean {
    return this.#child.takesKeys;
  }

  handle(key: Key): boolean {
    const { takesKeys, spec } = this.#child;
    const sequence = takesKeys && (key.name !== "ctrl+c" || spec.isRepl) ? sequenceOf(key) : "";
    if (sequence === "") return false;
    this.#scroll.move(Infinity);
    this.#child.type(sequence);
    return true;
  }

  bindings(): Binding[] {
    const { stack, processes } = this.#workspace;
    const child = this.#child;
    const back = { ...stack.backBinding(), help: "Go back. What is running goes on" };
    const stop = {
      keys: ["ctrl+c"],
      label: "^c",
      hint: "stop",
      help: "Stop it",
      run: () => void child.stop(),
    };
    if (child.takesKeys && child.spec.isRepl) {
      const leave = {
        keys: ["ctrl+d"],
        label: "^d",
        hint: "end it",
        help: "End it",
        run: () => child.type("\x04"),
      };
      return [leave, back, ...pageBindings(this.#scroll)];
    }
    if (child.takesKeys) {
      const send = { keys: ["enter"], hint: "send your answer", help: "Send", run: () => child.type("\r") };
      return [send, stop, back, ...pageBindings(this.#scroll)];
    }
    const others = processes.all.filter((each) => each !== child);
    const again = { keys: ["r"], hint: "run again", help: "Run it again", run: () => this.#runAgain() };
    const next = {
      keys: ["tab"],
      hint: "other output",
      help: "The next output",
      run: () => this.#showNext(),
    };
    return [
      { ...back, keys: ["esc", "enter"] },
      ...moveBindings(this.#scroll, "scroll"),
      ...(child.isRunning ? [stop] : []),
      ...(child.spec.isOnce ? [] : [again]),
      ...(others.length > 0 ? [next] : []),
    ];
  }

  view(size: Size, isFocused: boolean) {
    const { height } = inside(size);
    const follows = this.#scroll.isAtEnd;
    this.#scroll.measure(this.#child.lineCount, height);
    if (follows) this.#scroll.move(Infinity);
    const lines = this.#child.lines(this.#scroll.top, height);
    return (
      <Panel
        {...size}
        title={processTitle(this.#child)}
        lines={lines.length === 0 && this.#child.isRunning ? [theme.faint("Starting…")] : lines}
        note={processStatus(this.#child)}
        viewport={this.#scroll}
        focused={isFocused}
      />
    );
  }

  #show(child: TerminalProcess): void {
    this.#child = child;
    this.#scroll.move(Infinity);
  }

  #showNext(): void {
    const { all } = this.#workspace.processes;
    this.#show(all[(all.indexOf(this.#child) + 1) % all.length] ?? this.#child);
  }

  async #runAgain(): Promise<void> {
    this.#show(await this.#workspace.processes.start(this.#child.spec));
  }
}
