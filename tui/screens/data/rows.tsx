/** @jsxRuntime automatic @jsxImportSource react */
import { gridLines } from "../../components/grid.ts";
import { inside, Panel } from "../../components/panel.tsx";
import type { Size } from "../../state/display/size.ts";
import { asText, fit, listRow, textLines, widthOf, wrap } from "../../state/display/text.ts";
import { theme } from "../../state/display/theme.ts";
import { Filter } from "../../state/filter.ts";
import type { Binding, Key } from "../../state/keys.ts";
import { Latest } from "../../state/latest.ts";
import type { Cell, RowPage } from "../../state/live/protocol.ts";
import type { Screen } from "../../state/screen.ts";
import { clamp, ListCursor, moveBindings } from "../../state/scroll.ts";
import type { Workspace } from "../../state/workspace.ts";
import { copyBinding } from "../flows/copy.ts";
import { MessageScreen } from "../message.tsx";
import { pageBinding, rangeText, waitingLines } from "./pages.ts";

const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/;
const INSTANT = /^(\d{4}-\d\d-\d\d)T(\d\d:\d\d):[\d.]+Z$/;
const MAX_COLUMN_WIDTH = 28;

/** What marks a secret, a null and an empty text, so that none looks like another. */
function markOf({ text, isHidden }: Cell): string | undefined {
  if (isHidden) return theme.faint("hidden");
  return text ? undefined : theme.faint(text === null ? "null" : "empty");
}

function briefCell(cell: Cell): string {
  const text = (cell.name ?? cell.text ?? "").slice(0, MAX_COLUMN_WIDTH * 4);
  // Ids that were made together start alike.
  if (UUID.test(text)) return theme.faint(`…${text.slice(-6)}`);
  const shown = asText(text.replace(INSTANT, "$1 $2"));
  return markOf(cell) ?? (cell.name === undefined ? shown : theme.accent(shown));
}

function wholeRow({ columns }: RowPage, row: readonly Cell[], width: number): string[] {
  const nameWidth = Math.min(width >> 1, Math.max(...columns.map(({ name }) => widthOf(name))));
  return row.flatMap((cell, at) => {
    const prefix = `${theme.faint(fit(columns[at]?.name ?? "", nameWidth))}  `;
    const mark = markOf(cell);
    if (cell.name !== undefined)
      return wrap(`${theme.accent(asText(cell.name))}  ${asText(`${cell.text}`)}`, width, prefix);
    return mark ? [prefix + mark] : textLines(`${cell.text}`, width, prefix);
  });
}

/** A model's rows in the development database, a page at a time. It changes nothing. */
export class RowsScreen implements Screen {
  readonly #workspace: Workspace;
  readonly #model: string;
  readonly #fill: Binding;
  readonly #rows: Latest<RowPage & { page: number; search: string }>;
  readonly #search = new Filter(() => void this.#turnTo(0));
  readonly #cursor = new ListCursor(() => this.#rows.value?.rows ?? []);
  #page = 0;
  #firstColumn = 0;
  #hasMoreColumns = false;

  /** `fill` is the key that adds made-up rows. */
  constructor(workspace: Workspace, model: string, fill: Binding) {
    this.#workspace = workspace;
    this.#model = model;
    this.#fill = fill;
    this.#rows = new Latest(async () => {
      const query = { model, search: this.#search.query, page: this.#page };
      return { ...(await workspace.live.ask("rows", query)), ...query };
    }, workspace.stack.changed);
  }

  get isTyping(): boolean {
    return this.#search.isTyping;
  }

  shown(): void {
    void this.#rows.load();
  }

  handle(key: Key): boolean {
    return this.#search.handle(key);
  }

  bindings(): Binding[] {
    const { stack } = this.#workspace;
    const search = this.#search;
    const searching = search
      .bindings()
      .map((each) =>
        each.keys.includes("/")
          ? { ...each, hint: "search", help: "Search the text fields, or an id" }
          : each,
      );
    if (search.isTyping) {
      const keep = () => {
        search.stopTyping();
        return this.#rows.load();
      };
      return [
        { keys: ["enter"], hint: "keep", help: "Keep the search", run: keep },
        ...searching,
        ...moveBindings(this.#cursor, "move"),
      ];
    }
    const id = this.#cursor.selected?.[0]?.text;
    return [
      { keys: ["enter"], hint: "open", help: "Show the whole row", run: () => this.#openRow() },
      ...searching,
      pageBinding(this.#page, this.#rows.value?.hasMore === true, (page) => this.#turnTo(page)),
      {
        keys: ["left", "right", "h", "l"],
        label: "←→",
        hint: this.#hasMoreColumns || this.#firstColumn > 0 ? "columns" : undefined,
        help: "The columns to the left or the right",
        run: ({ name }) =>
          this.#shiftColumns(name === "left" || name === "h" ? -1 : Number(this.#hasMoreColumns)),
      },
      ...(search.isShown ? [] : [stack.backBinding()]),
      this.#fill,
      { keys: ["r"], hint: "reload", help: "Read the rows again", run: () => this.#rows.load() },
      ...(id ? [copyBinding(stack, "the row's id", id)] : []),
      ...moveBindings(this.#cursor),
    ];
  }

  view(size: Size, isFocused: boolean) {
    const room = inside(size);
    const search = this.#search.lines(room.width);
    const lines = this.#lines({ ...room, height: room.height - search.length }, isFocused);
    const { value } = this.#rows;
    const sides = `${this.#firstColumn > 0 ? "◂ " : ""}${this.#hasMoreColumns ? "▸ " : ""}`;
    return (
      <Panel
        {...size}
        title={`Rows of ${this.#model}`}
        lines={[...search, ...lines]}
        note={value && sides + rangeText(value.page, value.rows.length, value.total)}
        viewport={this.#cursor}
        focused={isFocused}
      />
    );
  }

  #lines({ width, height }: Size, isFocused: boolean): string[] {
    const { value, failure } = this.#rows;
    this.#hasMoreColumns = false;
    if (!value) return waitingLines(failure, width);
    if (value.rows.length === 0) {
      const none = `No rows yet. Press ${theme.title(`${this.#fill.keys[0]}`)} to make some up.`;
      return [
        "",
        `  ${value.search ? "No row matches." : value.page > 0 ? "This page is empty now." : none}`,
      ];
    }
    const most = Math.max(MAX_COLUMN_WIDTH, Math.floor(width / 4));
    const columns = value.columns.map(({ name, isNumber }) => ({ title: name, isNumber, most }));
    const cells = value.rows.map((row) => row.slice(this.#firstColumn).map(briefCell));
    const { heading, lines, hasMore } = gridLines(columns.slice(this.#firstColumn), cells, width - 2);
    this.#hasMoreColumns = hasMore;
    const draw = (row: Cell[], isSelected: boolean) =>
      listRow(lines[value.rows.indexOf(row)] ?? "", width, isSelected, isFocused);
    return [`  ${heading}`, ...this.#cursor.window(height - 1, draw)];
  }

  #turnTo(page: number): Promise<void> {
    this.#page = page;
    this.#cursor.index = 0;
    return this.#rows.load();
  }

  #shiftColumns(by: number): void {
    this.#firstColumn = clamp(this.#firstColumn + by, 0, (this.#rows.value?.columns.length ?? 1) - 1);
  }

  #openRow(): void {
    const [page, row] = [this.#rows.value, this.#cursor.selected];
    if (!page || !row) return;
    const { stack } = this.#workspace;
    const bindings = [{ ...copyBinding(stack, "the row's id", `${row[0]?.text}`), hint: "copy the id" }];
    stack.open(
      new MessageScreen(stack, {
        title: this.#model,
        lines: (width) => wholeRow(page, row, width),
        bindings,
      }),
    );
  }
}
