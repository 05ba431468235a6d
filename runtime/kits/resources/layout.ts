import { quote } from "../../db/sql/quote.ts";
import { EMPTY, Sql, sql, TRUE } from "../../db/sql/sql.ts";
import { aliasAt, tableAt } from "./aliases.ts";
import type { Link } from "./link.ts";
import type { Resource } from "./resource.ts";
import { compileRowFunction, type JoinedRow, type RowFunction } from "./row-function.ts";
import { type Hops, NO_HOPS, type View } from "./view.ts";
import type { Viewer } from "./viewer.ts";
import { liveSql } from "./where-sql.ts";

// Far below what either database takes in one statement.
const MAX_JOINS = 4;
const MAX_COLUMNS = 200;

export interface Join extends JoinedRow {
  link: Link;
  /** What it adds to the statement. */
  columns: readonly string[];
}

function joinOf({ model }: View, link: Link, view: View, prefix: string): Join {
  // The foreign key says what the id is, if another column can say whether the row was found.
  const filled = [...view.entries.values()].find(
    ({ column }) => column && column !== view.model.id && !column.null,
  );
  // A table that others made may not keep to its model.
  const isTrusted = !model.namesItsTable && !view.model.namesItsTable;
  const witness = (isTrusted && filled?.column?.column) || "id";
  const columns = view.columns.filter((column) => column !== "id" || witness === "id");
  const aliasOf = (column: string) =>
    columns.includes(column) ? prefix + columns.indexOf(column) : link.ownColumn;
  return { name: link.name, link, view, columns, aliasOf, witness: aliasOf(witness) };
}

/** Whether a view's own columns say all that it shows. */
function isFlat({ derived, entries, serializer }: View, joined: ReadonlySet<string> = new Set()): boolean {
  return (
    derived.size === 0 &&
    Object.keys(serializer.computed).length === 0 &&
    [...entries.values()].every(
      ({ name, link, nested }) => !link || joined.has(name) || (link.isForeignKey && !nested),
    )
  );
}

/** The foreign keys whose rows are shown, and need no query of their own. */
function joinsOf(home: Resource, view: View, expansion: Hops): Join[] {
  const joins: Join[] = [];
  let width = view.columns.length;
  for (const { name, column, link, nested, natural } of view.entries.values()) {
    if (!link?.isForeignKey || natural || column?.relation?.to || joins.length === MAX_JOINS) continue;
    const hop = expansion.get(name);
    const target = hop?.view ?? (nested && home.viewOf(nested));
    if (!target || hop?.next.size || !isFlat(target) || width + target.columns.length > MAX_COLUMNS) continue;
    width += target.columns.length;
    joins.push(joinOf(view, link, target, `~${joins.length}.`));
  }
  return joins;
}

/** A view with an expansion, compiled: what one statement selects for a row, and the function that shows it. */
export class Layout {
  readonly view: View;
  readonly expansion: Hops;
  readonly joins: readonly Join[];
  /** The names of the relations that are joined. */
  readonly joined: ReadonlySet<string>;
  readonly show: RowFunction;
  /** `show` leaves nothing to add. */
  readonly isWhole: boolean;
  /** From the row at depth 0, and from the joined ones. */
  readonly selected: Sql;
  /** For a caller from whom no joined row is hidden, but the soft-deleted ones. */
  readonly open: Reading;

  constructor(view: View, expansion: Hops, joins: readonly Join[]) {
    this.view = view;
    this.expansion = expansion;
    this.joins = joins;
    this.joined = new Set(joins.map(({ name }) => name));
    this.show = compileRowFunction(view, joins);
    this.isWhole = isFlat(view, this.joined) && [...expansion.keys()].every((name) => this.joined.has(name));
    const related = joins.flatMap(({ columns, aliasOf }, at) =>
      columns.map((column) => `${aliasAt(at + 1)}.${quote(column)} as ${quote(aliasOf(column))}`),
    );
    this.selected = new Sql([view.selected.text, ...related].join(", "));
    this.open = { layout: this, joins: this.#joinsSql(joins.map(({ view }) => liveSql(view.model, 0))) };
  }

  /** `visible` has the condition that each joined row must meet, at depth 0. */
  reading(visible: readonly Sql[]): Reading {
    const isOpen = this.joins.every(({ view }, at) => visible[at] === liveSql(view.model, 0));
    return isOpen ? this.open : { layout: this, joins: this.#joinsSql(visible) };
  }

  #joinsSql(visible: readonly Sql[]): Sql {
    return this.joins.reduce((before, { link, view }, at) => {
      const [alias, condition] = [aliasAt(at + 1), visible[at] as Sql];
      // A condition may hold a project's own SQL, whose names must not meet another table's.
      const rows =
        condition === TRUE
          ? tableAt(at + 1, view.model)
          : sql`(select ${view.selected} from ${tableAt(0, view.model)} where ${condition}) ${new Sql(alias)}`;
      return sql`${before} left join ${rows} on ${new Sql(`${alias}.id = t0.${quote(link.ownColumn)}`)}`;
    }, EMPTY);
  }
}

// A layout lives as long as its expansion does, and `parseExpand` keeps a bounded number of those.
type Layouts = WeakMap<View, WeakMap<Hops, Layout>>;
const plainLayouts: Layouts = new WeakMap();
const joinedLayouts: Layouts = new WeakMap();

const layoutsOf = (layouts: Layouts, view: View) => layouts.getOrInsertComputed(view, () => new WeakMap());

/** For rows that hold only the columns that the view selects. */
export function plainLayout(view: View, expansion = NO_HOPS): Layout {
  return layoutsOf(plainLayouts, view).getOrInsertComputed(expansion, () => new Layout(view, expansion, []));
}

/** How one caller's rows are selected and shown. */
export interface Reading {
  layout: Layout;
  joins: Sql;
}

/** Joins what it can, so that a row and those that it points to come in one statement. */
export async function readingOf(viewer: Viewer, expansion: Hops, view = viewer.home.view): Promise<Reading> {
  const layout = layoutsOf(joinedLayouts, view).getOrInsertComputed(
    expansion,
    () => new Layout(view, expansion, joinsOf(viewer.home, view, expansion)),
  );
  const visible: Sql[] = [];
  try {
    for (const { link } of layout.joins) visible.push(await viewer.visible(link.target, 0));
  } catch {
    // A related resource's scope may refuse this caller, which counts only if there is a row to show.
    return plainLayout(view, expansion).open;
  }
  return layout.reading(visible);
}

/** A select of the view's columns, with the related rows joined to those that it finds. */
export function withJoins({ layout, joins }: Reading, select: Sql): Sql {
  return joins === EMPTY ? select : sql`select ${layout.selected} from (${select}) t0${joins}`;
}
