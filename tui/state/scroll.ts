import type { Binding } from "./keys.ts";

/** The visible part of something long: `height` rows from `top`, out of `total`. */
export interface Viewport {
  top: number;
  height: number;
  total: number;
}

export const clamp = (value: number, low: number, high: number): number =>
  Math.max(low, Math.min(high, value));

interface Movable {
  height: number;
  move(rows: number): void;
}

export function pageBindings(target: Movable): Binding[] {
  const page = Math.max(1, target.height - 1);
  return [
    {
      keys: ["pageup", "pagedown"],
      label: "pgup pgdn",
      help: "A page up or down",
      run: ({ name }) => target.move(name === "pageup" ? -page : page),
    },
  ];
}

/** The same keys move every list and every pane. */
export function moveBindings(target: Movable, hint?: string): Binding[] {
  return [
    {
      keys: ["up", "down", "k", "j"],
      label: "↑↓",
      hint,
      help: "Up or down (also k and j)",
      run: ({ name }) => target.move(name === "up" || name === "k" ? -1 : 1),
    },
    ...pageBindings(target),
    {
      keys: ["g", "G", "home", "end"],
      label: "g G",
      help: "To the top or the bottom (also Home and End)",
      run: ({ name }) => target.move(name === "g" || name === "home" ? -Infinity : Infinity),
    },
  ];
}

/** The position in a pane of text. */
export class Scroll implements Viewport {
  top = 0;
  height = 1;
  total = 0;

  move(rows: number): void {
    this.top = clamp(this.top + rows, 0, this.total - this.height);
  }

  get isAtEnd(): boolean {
    return this.top >= this.total - this.height;
  }

  measure(total: number, height: number): void {
    this.total = total;
    this.height = height;
    this.move(0);
  }

  window<Line>(lines: readonly Line[], height: number): Line[] {
    this.measure(lines.length, height);
    return lines.slice(this.top, this.top + height);
  }
}

const ROWS_AROUND_SELECTION = 2;

/** The selection in a list, of which only the visible rows are ever drawn. */
export class ListCursor<Item> implements Viewport {
  index = 0;
  top = 0;
  height = 1;
  readonly #items: () => readonly Item[];

  constructor(items: () => readonly Item[]) {
    this.#items = items;
  }

  get total(): number {
    return this.#items().length;
  }

  get selected(): Item | undefined {
    this.move(0);
    return this.#items()[this.index];
  }

  get position(): string {
    return this.total === 0 ? "" : `${this.index + 1} of ${this.total}`;
  }

  move(rows: number): void {
    // Asking for the items can move the selection, so it comes first.
    const last = this.total - 1;
    this.index = clamp(this.index + rows, 0, last);
  }

  /** Selects the first match, and says whether there was one. */
  select(isWanted: (item: Item) => boolean): boolean {
    const found = this.#items().findIndex(isWanted);
    if (found >= 0) this.index = found;
    return found >= 0;
  }

  window(height: number, draw: (item: Item, isSelected: boolean) => string): string[] {
    this.move(0);
    this.height = height;
    const margin = Math.min(ROWS_AROUND_SELECTION, Math.floor((height - 1) / 2));
    this.top = clamp(this.top, this.index + margin + 1 - height, this.index - margin);
    this.top = clamp(this.top, 0, this.total - height);
    const visible = this.#items().slice(this.top, this.top + height);
    return visible.map((item, row) => draw(item, this.top + row === this.index));
  }
}
