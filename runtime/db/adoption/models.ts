import type { AdoptedField, AdoptedModel } from "../../rules/adoption.ts";
import { isIndexable } from "../../rules/fields.ts";
import { pascalCase, snakeCase } from "../../rules/names.ts";
import { pluralOf, singularOf } from "../../rules/plurals.ts";
import type { ColumnReading, FoundColumn, FoundForeignKey, FoundTable } from "../dialects/catalog.ts";
import { storedNameProblem } from "../models/check-field.ts";
import type { IdKind } from "../models/row.ts";
import { fieldNamer, fillingOf, isUnique, readingOf, valueField } from "./fields.ts";

const ID_KINDS: Record<string, IdKind> = {
  int: "int",
  bigint: "int",
  uuid: "uuid",
  string: "string",
  text: "string",
};
const DELETE_RULES: Record<string, string> = { cascade: "cascade", "set null": "set_null" };

interface Draft extends AdoptedModel {
  table: FoundTable;
  id: FoundColumn;
  nameField(wanted: string, column?: string): string;
}

const familyOf = (column: FoundColumn | undefined) => {
  const reading = column && readingOf(column);
  return typeof reading === "object" && !reading.options?.["asText"] ? ID_KINDS[reading.kind] : undefined;
};

function nameClashOf({ columns, primaryKey }: FoundTable, column: FoundColumn): string | undefined {
  const name = column.name.toLowerCase();
  // Rows are read with their id under that name.
  if (name === "id") return "it is called id, and is not the primary key";
  const first = [...primaryKey, ...columns.map((each) => each.name)].find(
    (each) => each.toLowerCase() === name,
  );
  return first === column.name ? undefined : `only letter case tells it from ${first}`;
}

const isToId = ({ id }: Draft, { to }: FoundForeignKey) => (to[0] ?? id.name) === id.name;

/** The column, if it becomes a field that a foreign key's `to` can name. */
function keyColumnOf(table: FoundTable, name: string | undefined): FoundColumn | undefined {
  const column = table.columns.find((each) => each.name === name);
  if (!column || column.null || column.isComputed || !familyOf(column) || nameClashOf(table, column))
    return undefined;
  const isPlain = !table.foreignKeys.some(({ columns }) => `${columns}` === name);
  const { kind } = column.reading as ColumnReading;
  return isPlain && kind !== "bigint" && isUnique(table, column.name) ? column : undefined;
}

/** The column that can be a table's id, or why there is none. */
function idOf(table: FoundTable): FoundColumn | string {
  const problem = storedNameProblem(table.name);
  if (table.obstacle) return table.obstacle;
  if (problem) return `a table's name ${problem.slice(0, -1)}`;
  if (table.primaryKey.length === 0) return "it has no primary key";
  if (table.primaryKey.length > 1)
    return `its primary key has several columns (${table.primaryKey.join(", ")})`;
  const id = table.columns.find(({ name }) => name === table.primaryKey[0]);
  return id && familyOf(id) ? id : "its primary key is not a whole number, text or a UUID";
}

/** Decides what each table becomes. `isTaken` knows the models that the app has already. */
export class Modeller {
  readonly remarks: string[] = [];
  readonly #drafts = new Map<string, Draft>();
  readonly #circular = new Set<FoundForeignKey>();
  /** The foreign keys that hold another column than the id, whose field may not have its name yet. */
  readonly #keyed: { options: Record<string, unknown>; target: Draft; column: string | undefined }[] = [];

  constructor(tables: readonly FoundTable[], isTaken: (name: string) => boolean) {
    const others = tables.flatMap((table) => {
      const id = idOf(table);
      if (typeof id === "string") return { table, reason: id };
      this.#start(table, id, isTaken);
      return [];
    });
    const visited = new Set<Draft>();
    for (const draft of this.#drafts.values()) this.#breakCircles([draft], visited);
    for (const draft of this.#drafts.values()) this.#fill(draft);
    for (const { options, target, column } of this.#keyed)
      options["to"] = target.fields.find((field) => field.options["column"] === column)?.name;
    // Taking a link out of a list is no deletion, and would not show what goes with it.
    const pointedTo = new Set(tables.flatMap(({ foreignKeys }) => foreignKeys.map(({ table }) => table)));
    for (const { table, reason } of others)
      if (pointedTo.has(table.name) || !this.#addList(table)) this.#leaveOut(table.name, reason);
  }

  get models(): AdoptedModel[] {
    return Array.from(this.#drafts.values(), ({ name, options, fields }) => ({ name, options, fields }));
  }

  #leaveOut(subject: string, reason: string): void {
    this.remarks.push(`${subject} is not modelled: ${reason}.`);
  }

  #start(table: FoundTable, id: FoundColumn, isTaken: (name: string) => boolean): void {
    const plain = fieldNamer()(`${table.name}_table`).replace(/_table$/, "");
    const base = pascalCase(singularOf(plain.replace(/^column(?=_\d)/, "table")));
    const isUsed = (name: string) =>
      isTaken(name) || this.models.some((other) => other.name.toLowerCase() === name.toLowerCase());
    let name = base;
    for (let count = 2; isUsed(name); count++) name = `${base}${count}`;
    const [kind, limits] = [familyOf(id), (id.reading as ColumnReading).options];
    const pointsAway = table.foreignKeys.some(({ columns }) => columns.includes(id.name));
    const givenIds = kind !== "string" && (pointsAway || (kind === "int" && !id.countsUp));
    if (givenIds)
      this.remarks.push(
        `${table.name}.${id.name} ${pointsAway ? "points to another table" : "does not count up"}, so a new row must be given its id.`,
      );
    if (kind === "string" && id.default !== null)
      this.#leaveOut(
        `The default of ${table.name}.${id.name}`,
        "an id that is text must be given to a new row",
      );
    const options = {
      table: table.name,
      ...(kind !== "uuid" && { id: kind }),
      ...(id.name !== "id" && { idColumn: id.name }),
      ...(givenIds && { givenIds }),
      ...(limits?.["padded"] === true && { paddedId: Math.min(Number(limits["max"]), 255) }),
      timestamps: false,
    };
    this.#drafts.set(table.name, {
      name,
      options,
      fields: [],
      table,
      id,
      nameField: fieldNamer(table.columns.map((column) => column.name)),
    });
  }

  /** Required relations in a circle would leave tests no way to make a first row, so one of them stays a plain value. */
  #breakCircles([draft, ...above]: [Draft, ...Draft[]], visited: Set<Draft>): void {
    if (visited.has(draft)) return;
    visited.add(draft);
    for (const key of draft.table.foreignKeys) {
      const column = draft.table.columns.find(({ name }) => name === key.columns[0]);
      const target = column !== draft.id && !column?.null && this.#targetOf(draft.table, key);
      if (target && [draft, ...above].includes(target)) this.#circular.add(key);
      else if (target) this.#breakCircles([target, draft, ...above], visited);
    }
  }

  /** The model that a foreign key points to, if a field can stand for that key. */
  #targetOf({ columns }: FoundTable, key: FoundForeignKey): Draft | undefined {
    const target = this.#drafts.get(key.table);
    const own = columns.find(({ name }) => name === key.columns[0]);
    if (!target || key.columns.length > 1 || own?.isComputed || this.#circular.has(key)) return undefined;
    const held = isToId(target, key) ? target.id : keyColumnOf(target.table, key.to[0]);
    return held && familyOf(own) === familyOf(held) ? target : undefined;
  }

  #fill(draft: Draft): void {
    const { table, id, fields, options } = draft;
    for (const column of table.columns) {
      const field = column === id ? undefined : this.#fieldOf(draft, column);
      if (field) fields.push(field);
    }
    for (const key of table.foreignKeys.filter((each) => !this.#targetOf(table, each))) {
      this.#leaveOut(
        `The foreign key from ${table.name} (${key.columns.join(", ")}) to ${key.table}`,
        this.#circular.has(key)
          ? "it closes a circle of required relations"
          : "a field holds one id or one unique value of a table that is adopted with it",
      );
    }
    const nameOf = (column: string) =>
      column === id.name
        ? "id"
        : fields.find((field) => field.options["column"] === column && isIndexable(field.kind))?.name;
    for (const { name, columns, unique, isPlain } of table.indexes) {
      const names = columns.map(nameOf);
      const option = unique ? "unique" : "indexes";
      if (!isPlain || !names.every(Boolean))
        this.#leaveOut(`The index ${name}`, "it is partial, or not on fields that can be indexed");
      else if (names.length > 1) options[option] = [...((options[option] as unknown[]) ?? []), names];
    }
  }

  #fieldOf({ table, nameField }: Draft, column: FoundColumn): AdoptedField | undefined {
    const subject = `${table.name}.${column.name}`;
    const reading = nameClashOf(table, column) ?? readingOf(column);
    if (typeof reading === "string") {
      const isNeeded = !column.null && column.default === null && !column.isComputed;
      this.#leaveOut(
        subject,
        `${reading}${isNeeded ? ". It needs a value, so mindoff cannot add rows to the table" : ""}`,
      );
      return undefined;
    }
    if (/passw|secret|token/i.test(column.name))
      this.remarks.push(
        `${subject} looks like a secret, and staff will see it. To hide it, give it secret: true, and make it writeOnly in its serializer.`,
      );
    if (reading.remark) this.remarks.push(`${subject} is a ${reading.kind} field: ${reading.remark}.`);
    const key = table.foreignKeys.find(
      (each) => `${each.columns}` === column.name && this.#targetOf(table, each),
    );
    const target = key && this.#targetOf(table, key);
    const onDelete = key && (column.null || key.onDelete === "cascade") && DELETE_RULES[key.onDelete];
    const field: AdoptedField = target
      ? {
          name: nameField(
            column.name.replace(/(?<=[a-z\d])(?:Id|ID)$|(?<=.)[_ ](?:id|Id|ID)$/, ""),
            column.name,
          ),
          kind: isUnique(table, column.name) ? "one" : "fk",
          target: target.name,
          options: onDelete ? { onDelete } : {},
        }
      : valueField(table, column, reading, nameField(column.name, column.name));
    const options = {
      column: column.name,
      // A field's name keeps only Latin letters.
      ...(/\P{ASCII}/u.test(column.name) && { label: column.name }),
      ...field.options,
      ...(column.null && { null: true }),
      ...fillingOf(column, reading),
    };
    if (target && !isToId(target, key)) this.#keyed.push({ options, target, column: key.to[0] });
    return { ...field, options };
  }

  /** A table of nothing but two foreign keys, unique together, is a many-to-many field of the first one's target. */
  #addList(table: FoundTable): boolean {
    const { name, columns, primaryKey, indexes, foreignKeys } = table;
    const isKeyed =
      primaryKey.length === 2 ||
      indexes.some((index) => index.unique && index.isPlain && index.columns.length === 2);
    const [source, target] = columns.map((column) => {
      const key = foreignKeys.find((each) => `${each.columns}` === column.name);
      const model = key && !column.null ? this.#targetOf(table, key) : undefined;
      return key && model && isToId(model, key) ? model : undefined;
    });
    if (columns.length !== 2 || !isKeyed || !source || !target || storedNameProblem(name)) return false;
    const join = { table: name, sourceColumn: columns[0]?.name, targetColumn: columns[1]?.name };
    source.fields.push({
      name: source.nameField(pluralOf(snakeCase(target.name))),
      kind: "m2m",
      target: target.name,
      options: { join },
    });
    return true;
  }
}
