import type { Field } from "../../../db/models/field.ts";
import { withoutCurrency } from "../../../formats/currencies.ts";
import { type DateOrder, orderProvenBy, readDate } from "../../../formats/dates.ts";
import { type DecimalMark, markProvenBy } from "../../../formats/numbers.ts";
import { isPlainObject } from "../../../rules/values/json.ts";
import type { Target } from "../target.ts";
import { isDated, isNumber } from "./family.ts";
import { MAX_NESTING, slotFinder } from "./slots.ts";
import type { FileSource } from "./source.ts";

export interface Verdict<Style> {
  style: Style;
  /** The column proves it itself, with at least as many values as it leaves in doubt. */
  isFirm: boolean;
}

const TWO_READINGS = /[1-9]\d{0,2}[.,]\d{3}(?![\d.,])/;

/** The values that prove one way of writing, and those that could be either, counted by column. */
class Evidence<Style> {
  readonly #proofs = new Map<Field, Map<Style, number>>();
  readonly #doubts = new Map<Field, number>();

  add(field: Field, proven: Style | undefined): void {
    if (proven === undefined) return void this.#doubts.set(field, (this.#doubts.get(field) ?? 0) + 1);
    const counts = this.#proofs.getOrInsertComputed(field, () => new Map());
    counts.set(proven, (counts.get(proven) ?? 0) + 1);
  }

  /** Every style that some column proves. */
  get styles(): Set<Style> {
    return new Set(this.#proofs.values().flatMap((counts) => counts.keys()));
  }

  /** A column's own proof comes first, then that of the others. "mixed" when they disagree. */
  verdict(field: Field): Verdict<Style> | "mixed" | undefined {
    const own = this.#proofs.get(field);
    const [style, other] = own?.keys() ?? this.styles;
    if (style === undefined) return undefined;
    if (other !== undefined) return "mixed";
    return { style, isFirm: (own?.get(style) ?? 0) >= (this.#doubts.get(field) ?? 1) };
  }
}

/** Every text of a file, with the field that it is for. */
function* textsOf({ table, target, options }: FileSource): Generator<[Field, string]> {
  const findOwnSlot = slotFinder(target, options.map);
  if ("columns" in table) {
    const slots = table.columns.map(findOwnSlot);
    for (const { cells, problem } of table.rows()) {
      if (problem) continue;
      for (const [at, slot] of slots.entries()) {
        const cell = cells[at];
        if (typeof cell === "string" && slot?.kind === "column") yield [slot.field, cell];
      }
    }
    return;
  }
  const finders = new Map<Target, typeof findOwnSlot>([[target, findOwnSlot]]);
  function* textsIn(row: unknown, owner: Target, depth: number): Generator<[Field, string]> {
    if (!isPlainObject(row) || depth > MAX_NESTING) return;
    const findSlot = finders.getOrInsertComputed(owner, () => slotFinder(owner));
    for (const [key, value] of Object.entries(row)) {
      const slot = findSlot(key);
      if (slot?.kind === "column" && typeof value === "string") yield [slot.field, value];
      if (slot?.kind === "nested")
        for (const child of [value].flat()) yield* textsIn(child, slot.child, depth + 1);
    }
  }
  for (const { value } of table.rows()) yield* textsIn(value, target, 0);
}

/** What a file says about its values that can be read in two ways. */
export interface Clues {
  dateOrder: Evidence<DateOrder>;
  decimalMark: Evidence<DecimalMark>;
}

/** It consults the whole file, so that an answer does not depend on where in it the proof stands. */
export function gatherClues(source: FileSource): Clues {
  const clues: Clues = { dateOrder: new Evidence(), decimalMark: new Evidence() };
  const signs = [source.options.currency ?? []].flat();
  for (const [field, text] of textsOf(source)) {
    if (isNumber(field)) {
      const mark = markProvenBy(withoutCurrency(text, signs));
      if (mark || TWO_READINGS.test(text)) clues.decimalMark.add(field, mark);
    } else if (isDated(field) && !/^\d{4}/.test(text)) {
      const date = readDate(text);
      if (date?.needsOrder && date.parts[0] !== date.parts[1])
        clues.dateOrder.add(field, orderProvenBy(date));
    }
  }
  return clues;
}
