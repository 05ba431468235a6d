/** @jsxRuntime automatic @jsxImportSource react */
import { Centered, inside, Panel } from "../components/panel.tsx";
import type { Size } from "../state/display/size.ts";
import { fit, listRow, widthOf } from "../state/display/text.ts";
import { theme } from "../state/display/theme.ts";
import { Filter } from "../state/filter.ts";
import type { Binding, Key } from "../state/keys.ts";
import type { Screen } from "../state/screen.ts";
import type { ScreenStack } from "../state/screen-stack.ts";
import { ListCursor, moveBindings } from "../state/scroll.ts";

export interface MenuItem {
  label: string;
  description: string;
  /** Keys that choose the item at once. */
  keys?: readonly string[];
  /** An item of `more` may take its place, so choosing it waits for those. */
  mayBeReplaced?: boolean;
  run(): unknown;
}

interface MenuOptions {
  title: string;
  items: MenuItem[];
  /** The label to start on. */
  selected?: string | undefined;
  /** Items that take a while to find. The menu works meanwhile. */
  more?: Promise<MenuItem[]>;
  /** Whether Esc on the chosen item's screen comes back to this menu. */
  staysOpen?: boolean;
  /** Letters filter from the start, and Esc closes it at once. */
  startsFiltering?: boolean;
  closed?(): void;
}

/** A list of things to do, floating over the current screen. */
export class MenuScreen implements Screen {
  readonly isOverlay = true;
  readonly #stack: ScreenStack;
  readonly #options: MenuOptions;
  readonly #filter = new Filter(() => this.#cursor.move(-Infinity));
  readonly #cursor = new ListCursor(() => this.#matches());
  #loading: Promise<void> | undefined;

  constructor(stack: ScreenStack, options: MenuOptions) {
    this.#stack = stack;
    this.#options = options;
    this.select(options.selected);
    this.#filter.isTyping = options.startsFiltering === true;
    this.#loading = options.more?.then((items) => {
      options.items.push(...items);
      this.#loading = undefined;
      stack.changed();
    });
  }

  get isTyping(): boolean {
    return this.#filter.isTyping;
  }

  select(wanted: string | undefined): void {
    this.#cursor.select(({ label }) => label === wanted);
  }

  closed(): void {
    this.#options.closed?.();
  }

  handle(key: Key): boolean {
    return this.#filter.handle(key);
  }

  bindings(): Binding[] {
    const shortcuts = this.#options.items.flatMap((item) =>
      item.keys ? { keys: item.keys, help: item.description, run: () => this.#choose(item) } : [],
    );
    return [
      ...moveBindings(this.#cursor, "move"),
      {
        keys: ["enter"],
        hint: "choose",
        help: "Choose the selected line",
        run: () => this.#chooseSelected(),
      },
      ...(this.#options.startsFiltering ? [] : this.#filter.bindings()),
      ...(this.#filter.isShown && !this.#options.startsFiltering ? [] : [this.#stack.backBinding("close")]),
      ...shortcuts,
    ];
  }

  view(area: Size, isFocused: boolean) {
    const { title, items } = this.#options;
    const labelWidth = Math.min(24, Math.max(...items.map(({ label }) => widthOf(label))));
    const longest = Math.max(...items.map(({ description }) => widthOf(description)));
    const box = {
      width: Math.min(area.width, 100, Math.max(44, labelWidth + longest + 8)),
      height: Math.min(area.height, items.length + (this.#filter.isShown ? 3 : 2)),
    };
    const { width, height } = inside(box);
    const filter = this.#filter.lines(width);
    const rows = this.#cursor.window(height - filter.length, ({ label, description }, isSelected) =>
      listRow(`${theme.accent(fit(label, labelWidth))}  ${description}`, width, isSelected, isFocused),
    );
    return (
      <Centered area={area} box={box}>
        <Panel
          {...box}
          title={title}
          lines={[...filter, ...(rows.length > 0 ? rows : [theme.faint("  Nothing matches.")])]}
          focused={isFocused}
          note={this.#loading ? "looking for more…" : this.#cursor.position}
          viewport={this.#cursor}
        />
      </Centered>
    );
  }

  /** The exact label comes first, then other matches in the label, then those in the description. */
  #matches(): MenuItem[] {
    const filter = this.#filter;
    const rank = ({ label }: MenuItem) =>
      Number(filter.matches(label)) + Number(label !== "" && label === filter.query);
    const found = this.#options.items.filter((item) =>
      filter.matches(`${item.label} ${Bun.stripANSI(item.description)}`),
    );
    return found.toSorted((a, b) => rank(b) - rank(a));
  }

  async #chooseSelected(): Promise<unknown> {
    const loading = this.#loading;
    const { label = "", mayBeReplaced } = this.#cursor.selected ?? {};
    const isSure = this.#filter.matches(label) && !mayBeReplaced;
    if (loading && !isSure) await this.#stack.during("Looking for more", () => loading);
    const item = this.#cursor.selected;
    return item && this.#choose(item);
  }

  #choose(item: MenuItem): unknown {
    this.#filter.clear();
    this.#cursor.select((each) => each === item);
    if (!this.#options.staysOpen) this.#stack.back();
    return item.run();
  }
}
