import type { Field } from "../../../db/models/field.ts";
import { type GridRow, MAX_COLUMNS } from "../../../formats/grid.ts";
import { MindoffError } from "../../../rules/errors.ts";
import { Invalid, REQUIRED } from "../../../rules/values/invalid.ts";
import type { Stored } from "../../../rules/values/kind.ts";
import { cellDecoder, jsonDecoder } from "../input/decoders.ts";
import type { GridReader } from "../input/grid-rows.ts";
import type { Reading } from "../input/reading.ts";
import { MAX_NESTING, type Slot, slotFinder } from "../input/slots.ts";
import type { Source } from "../input/source.ts";
import { Suspect } from "../input/suspect.ts";
import { NOT_OBJECT, noFieldOf, ruleOf, TWICE, type ValueReader } from "../input/values.ts";
import type { Target } from "../target.ts";
import type { Draft, Place } from "./draft.ts";
import { neededFields } from "./row-hooks.ts";
import type { Stage } from "./stage.ts";

const OTHER_PARENT = new Invalid(
  "conflict",
  "The row is nested in another row than the one that this names.",
);
const TOO_DEEP = new Invalid("depth", `Rows may be nested at most ${MAX_NESTING} levels deep.`);

/** A slot, with the way its values are read from one source. */
interface Inlet {
  slot: Slot;
  /** The place of a plain column's value in the row; -1 for the other slots. */
  index: number;
  read: ValueReader;
}

interface Parent {
  place: Place;
  id: Stored;
  link: Field;
  via: number;
  depth: number;
}

/** A row whose values are being gathered. `undefined` stands for a value that was not given. */
interface Open extends Place {
  values: (Stored | undefined)[];
  children: [Slot, unknown][] | undefined;
}

function defaultMaker(field: Field, now: string): () => Stored | undefined {
  if (typeof field.default === "function" || field.default === "random") return field.defaultValue;
  const fixed = field.kind === "datetime" && field.default === "now" ? now : field.defaultValue();
  return () => fixed;
}

/** Turns one source's rows for one table into stored values, by the rules that a row can break on its own. */
export class RowReader {
  readonly stage: Stage;
  readonly #draft: Draft;
  readonly #source: Source;
  readonly #reading: Reading | undefined;
  readonly #findSlot: ReturnType<typeof slotFinder>;
  readonly #inlets = new Map<string, Inlet | null>();
  readonly #readers = new Map<Target, RowReader>();
  readonly #defaults: (() => Stored | undefined)[];
  readonly #blank: undefined[];
  readonly #checksRequired: boolean;

  constructor(draft: Draft, source: Source, reading: Reading | undefined, target: Target = source.target) {
    this.stage = draft.stageOf(target);
    this.#draft = draft;
    this.#source = source;
    this.#reading = reading;
    this.#findSlot = slotFinder(target, target === source.target ? source.options.map : {});
    this.#defaults = target.columns.map((field) => defaultMaker(field, draft.now));
    this.#checksRequired =
      this.stage.operation === "create" && neededFields(target, draft.call.options).length > 0;
    this.#blank = target.columns.map(() => undefined);
  }

  /** Gives the reader of the rows of a CSV file or a sheet. */
  forGrid({ slots, enter, idOfBroken }: GridReader): (row: GridRow) => void {
    const inlets = slots.map((slot) => slot && this.#inletOf(slot, cellDecoder));
    return (given) => {
      const problem = enter(given);
      const row = this.#open(given.line, null);
      if (problem) {
        this.#draft.reject(this.stage, row, "", problem);
        const cell = idOfBroken(given);
        const id = cell === undefined ? undefined : inlets[0]?.read(cell);
        if (!(id instanceof Invalid)) row.values[0] = id;
        return this.#close(row, undefined, false);
      }
      const { cells } = given;
      for (let at = 0; at < inlets.length; at++) {
        const inlet = inlets[at];
        if (inlet) this.#take(row, inlet, cells[at] ?? null);
      }
      this.#close(row, undefined);
    };
  }

  read(object: unknown, line: number, path: string | null = null, parent?: Parent): void {
    if (typeof object !== "object" || object === null || Array.isArray(object)) {
      this.refuse(line, NOT_OBJECT, path, parent);
      return;
    }
    const row = this.#open(line, path);
    let fits: boolean | undefined;
    for (const key in object) {
      const inlet = this.#inlets.get(key) ?? this.#findInlet(key);
      const value = (object as Record<string, unknown>)[key];
      fits ||= inlet !== null;
      if (inlet && value !== undefined) this.#take(row, inlet, value);
    }
    if (fits === false) this.#draft.reject(this.stage, row, "", noFieldOf(this.stage.target));
    this.#close(row, parent, fits !== false);
  }

  /** Counts a row that has no values to read. */
  refuse(line: number, problem: Invalid, path: string | null = null, parent?: Parent): void {
    const row = this.#open(line, path);
    this.#draft.reject(this.stage, row, "", problem);
    this.#close(row, parent, false);
  }

  #inletOf(slot: Slot, decoderFor: typeof jsonDecoder): Inlet {
    if (slot.kind === "nested" && slot.link.relation?.to) {
      throw new MindoffError(
        `${slot.name} cannot be nested, because ${slot.child.label}.${slot.link.name} does not hold an id. Write those rows as a table of their own.`,
      );
    }
    if (slot.kind === "nested") return { slot, index: -1, read: (rows) => rows as Stored };
    const through = slot.field.relation?.through?.model.label;
    if (through) {
      throw new MindoffError(
        `${this.stage.target.label}.${slot.name} cannot be written in bulk, because its links are rows of ${through}. ` +
          "Write those, as a table of their own or nested, and leave this column out.",
      );
    }
    // A user whose name breaks its rules could never log in.
    const isName = this.stage.target.model?.uniqueInAnyCase.includes(slot.field) === true;
    const { options, database } = this.#draft.call;
    const rule = ruleOf(slot.field, isName || options.validation !== "none", database.strict);
    const index = slot.kind === "column" ? slot.index : -1;
    // An export has the column, and must load again.
    if (slot.field.generated) return { slot, index, read: () => undefined };
    if (!this.#reading) return { slot, index, read: rule };
    const decode = decoderFor(slot.field, this.#reading);
    const read: ValueReader = (raw) => {
      const value = decode(raw);
      if (value instanceof Suspect) {
        const stored = rule(value.value);
        return new Suspect(value, stored instanceof Invalid ? null : stored);
      }
      return value === undefined || value instanceof Invalid ? value : rule(value);
    };
    return { slot, index, read };
  }

  #findInlet(key: string): Inlet | null {
    if (this.#inlets.has(key)) return null;
    const slot = this.#findSlot(key);
    if (slot === undefined) this.#draft.noteUnknown(this.#source, this.stage.target, key);
    const inlet = slot ? this.#inletOf(slot, jsonDecoder) : null;
    if (this.#inlets.size < MAX_COLUMNS) this.#inlets.set(key, inlet);
    return inlet;
  }

  #open(line: number, path: string | null): Open {
    return { row: ++this.#draft.rows, line, path, values: this.#blank.slice(), children: undefined };
  }

  #take(row: Open, { slot, index, read }: Inlet, raw: unknown): void {
    const value = read(raw);
    if (value instanceof Invalid || (index >= 0 && row.values[index] !== undefined)) {
      const field = slot.kind === "nested" ? slot.name : slot.field;
      this.#draft.reject(this.stage, row, field, value instanceof Invalid ? value : TWICE, raw);
      if (index >= 0) row.values[index] = value instanceof Suspect ? (value.value as Stored) : null;
    } else if (index >= 0) row.values[index] = value;
    else if (value !== null) row.children = [...(row.children ?? []), [slot, value]];
  }

  #close(row: Open, parent: Parent | undefined, isReadable = true): void {
    const { stage } = this;
    const { values, children } = row;
    const { columns } = stage.target;
    const { isDirect } = this.#draft;
    if (parent) {
      const at = columns.indexOf(parent.link);
      if ((values[at] ?? parent.id) !== parent.id)
        this.#draft.reject(stage, row, parent.link, OTHER_PARENT, values[at]);
      values[at] = parent.id;
    }
    const given = stage.note(
      values,
      children?.flatMap(([slot]) => (slot.kind === "list" ? slot.index : [])),
    );
    for (let at = 0; at < columns.length; at++) {
      if (values[at] !== undefined) continue;
      const field = columns[at] as Field;
      values[at] = stage.operation === "update" ? null : (this.#defaults[at]?.() ?? null);
      if (field.required && this.#checksRequired && isReadable)
        this.#draft.reject(stage, row, field, REQUIRED);
      if (at === 0 && values[0] === null && field.auto && stage.operation !== "update") {
        stage.counted++;
        if (!isDirect) values[0] = -row.row;
      }
    }
    if (!isDirect) values.push(row.row, row.line, given);
    if (parent) values.push(parent.place.row, parent.via, row.path);
    (parent ? stage.nested : stage.flat).push(values as Stored[]);
    if (children)
      for (const [slot, value] of children) this.#readChildren(row, slot, value, parent?.depth ?? 0);
  }

  #readChildren(row: Open, slot: Slot, value: unknown, depth: number): void {
    if (slot.kind === "column") return;
    if (depth >= MAX_NESTING) {
      this.#draft.reject(this.stage, row, slot.name, TOO_DEEP);
      return;
    }
    const { child, link } = slot;
    const reading = slot.kind === "list" ? undefined : this.#reading;
    const reader = this.#readers.getOrInsertComputed(
      child,
      () => new RowReader(this.#draft, this.#source, reading, child),
    );
    const { nestings } = reader.stage;
    const known = nestings.findIndex((nesting) => nesting.link === link);
    const via = known >= 0 ? known : nestings.push({ parent: this.stage, link }) - 1;
    const parent = { place: row, id: row.values[0] ?? null, link, via, depth: depth + 1 };
    const path = row.path === null ? slot.name : `${row.path}.${slot.name}`;
    const isList = Array.isArray(value);
    for (const [at, item] of (isList ? value : [value]).entries()) {
      const object = slot.kind === "list" ? { [child.columns[1]?.name ?? ""]: item } : item;
      reader.read(object, row.line, isList ? `${path}.${at}` : path, parent);
    }
  }
}
