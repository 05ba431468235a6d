import { type Binding, type Key, MAX_PASTE_LENGTH } from "./keys.ts";
import type { Screen } from "./screen.ts";

/** What the stack needs from the program around it. */
interface Shell {
  quit(): unknown;
  showError(error: unknown): void;
  showHelp(bindings: Binding[]): void;
}

const MAX_WAITING_KEYS = 10_000;

/** The stack of screens, and the keys on their way to the top one. */
export class ScreenStack {
  readonly screens: Screen[] = [];
  /** Shown in the footer until the next key. */
  notice: string | undefined;
  /** Keys wait while this is set. It shows in the footer. */
  busyWith: string | undefined;
  /** Gives the terminal to `work`, and takes it back after. The frame supplies it. */
  suspend = (work: () => Promise<void>): Promise<void> => work();
  #version = 0;
  #isClosed = false;
  #pending: Promise<unknown> | undefined;
  readonly #shell: Shell;
  readonly #keys: Key[] = [];
  readonly #listeners = new Set<() => void>();

  constructor(shell: Shell) {
    this.#shell = shell;
  }

  readonly version = (): number => this.#version;

  readonly subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  };

  /** Asks for a new frame. Keys do so themselves. */
  readonly changed = (): void => {
    this.#version++;
    for (const listener of this.#listeners) listener();
  };

  get top(): Screen | undefined {
    return this.screens.at(-1);
  }

  get isBusy(): boolean {
    return this.#pending !== undefined;
  }

  /** For when keys typed ahead were meant for a screen that never came. */
  dropWaitingKeys(): void {
    this.#keys.length = 0;
  }

  close(): void {
    this.#isClosed = true;
  }

  open(screen: Screen): void {
    this.screens.push(screen);
    screen.shown?.();
    this.changed();
  }

  back(): void {
    this.backTo(this.screens.at(-2));
  }

  /** Closes every screen above this one. */
  backTo(screen: Screen | undefined): void {
    const above = screen ? this.screens.splice(Math.max(1, this.screens.indexOf(screen) + 1)) : [];
    for (const each of above.reverse()) each.closed?.();
    if (above.length > 0) this.top?.shown?.();
    this.changed();
  }

  home(): void {
    this.backTo(this.screens[0]);
  }

  backBinding(hint = "back"): Binding {
    return { keys: ["esc"], hint, help: "Go back", run: () => this.back() };
  }

  /** Says what is taking the time while `work` runs. */
  async during<Result>(label: string, work: () => Promise<Result>): Promise<Result> {
    this.busyWith = label;
    this.changed();
    try {
      return await work();
    } finally {
      this.busyWith = undefined;
      this.changed();
    }
  }

  /** The bindings that work on every screen which does not take their keys for itself. */
  globalBindings(): Binding[] {
    const { top } = this;
    if (!top || top.isTyping) return [];
    const isHome = this.screens.length === 1;
    const leave: Binding = isHome
      ? { keys: ["q"], hint: "quit", help: "Quit, and stop what is running", run: () => this.#shell.quit() }
      : { keys: ["q"], help: "Go back", run: () => this.back() };
    const help = () => this.#shell.showHelp([...top.bindings(), leave]);
    return [{ keys: ["?"], hint: "help", help: "Show every key", run: help }, leave];
  }

  press(keys: readonly Key[]): void {
    // Ctrl+C must get through even when a generator never answers.
    if (this.#pending && keys.some(({ name }) => name === "ctrl+c")) return void this.#shell.quit();
    this.#keys.push(...keys.slice(0, MAX_WAITING_KEYS - this.#keys.length));
    this.#drain();
  }

  /** Runs an action as a key would: later keys wait for it, and its error is shown. */
  perform(action: () => unknown): void {
    try {
      const result = action();
      if (!(result instanceof Promise)) return;
      // An action may start another, and keys wait for both.
      const pending: Promise<unknown> = Promise.all([this.#pending, result.catch(this.#fail)]).finally(() => {
        if (this.#pending !== pending) return;
        this.#pending = undefined;
        this.#drain();
      });
      this.#pending = pending;
    } catch (error) {
      this.#fail(error);
    }
  }

  readonly #fail = (error: unknown): void => {
    this.dropWaitingKeys();
    this.#shell.showError(error);
  };

  #drain(): void {
    while (!this.#pending && !this.#isClosed) {
      const key = this.#keys.shift();
      if (!key) break;
      this.notice = undefined;
      this.perform(() => this.#dispatch(key));
    }
    this.changed();
  }

  #dispatch(key: Key): unknown {
    if ((key.text?.length ?? 0) > MAX_PASTE_LENGTH) {
      this.notice = `Nothing was pasted: a paste holds at most ${MAX_PASTE_LENGTH} characters.`;
      return;
    }
    const taken = this.top?.handle?.(key);
    if (taken) return taken;
    const bindings = [...(this.top?.bindings() ?? []), ...this.globalBindings()];
    const binding = bindings.find(({ keys }) => keys.includes(key.name));
    if (binding) return binding.run(key);
    return key.name === "ctrl+c" ? this.#shell.quit() : undefined;
  }
}
