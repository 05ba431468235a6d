import type { ModelDescription } from "../../db/models/description.ts";
import type { Field } from "../../db/models/field.ts";
import type { NaturalKey } from "../../db/serializers/natural-keys.ts";
import type { Shape } from "../../db/serializers/shape.ts";
import { joined, type Sql } from "../../db/sql/sql.ts";
import { columnAt } from "./aliases.ts";
import { type DerivedColumn, derivedColumn, naturalColumn } from "./derived.ts";
import { type Link, linkOf } from "./link.ts";
import type { Resource } from "./resource.ts";

/** One key of a view's output. A foreign key has both a column and a link. */
export interface ViewEntry {
  name: string;
  /** What callers call it. */
  key: string;
  column: Field | undefined;
  link: Link | undefined;
  nested: Shape | undefined;
  natural: NaturalKey | undefined;
}

/** How a model's rows are shown: what `serializer` lists, of the rows that `guard` lets the caller read. */
export class View {
  readonly model: ModelDescription;
  readonly serializer: Shape;
  /** Undefined for a model with no resource, none of whose rows is hidden. */
  readonly guard: Resource | undefined;
  /** By field name. */
  readonly entries: ReadonlyMap<string, ViewEntry>;
  /** Counts, keys through relations, and foreign keys with a natural key, each by its name in the serializer. */
  readonly derived: ReadonlyMap<string, DerivedColumn>;
  /** The columns that showing a row needs. */
  readonly columns: readonly string[];
  /** The same, from the table at depth 0. */
  readonly selected: Sql;

  constructor(serializer: Shape, guard: Resource | undefined) {
    const { model } = serializer;
    this.model = model;
    this.serializer = serializer;
    this.guard = guard;
    // A mistake in them is found now, and not in the middle of a request.
    void [serializer.needs, serializer.nestedWrites];
    const entries = serializer.entries.map(({ name, key, field, nested, natural }) => ({
      name,
      key,
      natural,
      column: field?.column ? field : undefined,
      link: linkOf(model, name),
      nested,
    }));
    this.entries = new Map(entries.map((entry) => [entry.name, entry]));
    this.derived = new Map([
      ...entries.flatMap(({ name, key, link, natural }) =>
        natural && link?.isForeignKey ? [[name, naturalColumn(key, link, natural)] as const] : [],
      ),
      ...serializer.derived.map((each) => [each.name, derivedColumn(model, each)] as const),
    ]);
    const fields = new Set([
      model.id,
      guard?.lookup ?? model.id,
      ...model.reverse.flatMap(({ field }) => field.relation.to ?? []),
      ...entries.flatMap(({ column }) => column ?? []),
    ]);
    this.columns = [...fields].map(({ column }) => column);
    this.selected = joined(
      this.columns.map((column) => columnAt(0, column)),
      ", ",
    );
  }

  /** The keys of a row, in order. */
  get keys(): string[] {
    const { entries, derived, computed } = this.serializer;
    return [...new Set([...entries, ...derived].map(({ key }) => key)), ...Object.keys(computed)];
  }

  /** The name of what callers know by this key. */
  nameOf(key: string): string | undefined {
    const { serializer, model } = this;
    return (
      serializer.nameOf(key) ??
      serializer.derived.find((each) => each.key === key)?.name ??
      // A computed field cannot be asked about, so a reverse side may share its key.
      model.reverse.find(({ name }) => serializer.keyOf(name) === key)?.name
    );
  }

  /** The field whose values a key shows, if it shows single values. */
  fieldAt(key: string): Field | undefined {
    const name = this.nameOf(key) ?? "";
    return this.derived.get(name)?.field ?? this.entries.get(name)?.column;
  }
}

/** A relation that callers may cross, and those that they may cross from there. */
export interface Hop {
  link: Link;
  view: View;
  next: Hops;
}

export type Hops = ReadonlyMap<string, Hop>;

export const NO_HOPS: Hops = new Map();
