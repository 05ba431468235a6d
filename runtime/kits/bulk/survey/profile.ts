import { currencyOf, withoutCurrency } from "../../../formats/currencies.ts";
import { type DateOrder, orderProvenBy, readDate } from "../../../formats/dates.ts";
import { type DecimalMark, readNumber } from "../../../formats/numbers.ts";
import { SheetDate, SheetError, SheetNumber } from "../../../formats/sheet.ts";
import { cellText, SHEET_DIGITS } from "../../../formats/sheet-cells.ts";
import { LongNumber } from "../../../rules/values/json.ts";

export const MARKS: readonly DecimalMark[] = [".", ","];

/** What people type for "no value", and an import reads so only when told. */
const PLACEHOLDER = /^(?:#?n\/a|na|nan|none|[-–—?])$/i;
const NULL_WORD = /^(?:null|\\N)$/i;
/** Digits that would not come back as they were written: 007, +4930123, 12E3. */
const CODE = /^(?:0\d|\+\d[\d ]{6,}$|\d+e\d+$)/i;
/** 1.2.10 is a version, and no day in 2010. */
const VERSION = /^(?:\d\.\d\d?|\d\d\.\d)\.\d\d$/;
const PATTERNS = {
  boolean: /^(?:true|false|yes|no|y|n)$/i,
  uuid: /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i,
  time: /^\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?$/i,
  email: /^[^\s@]+@[^\s@]+$/,
  url: /^https?:\/\/\S+$/i,
  json: /^(?:\{.*\}|\[.*\])$/s,
};
const PATTERN_LIST = Object.entries(PATTERNS) as [Shape, RegExp][];

/** With more cells of plain text than this, a column is text, and the rest of it needs no closer look. */
const MAX_STRAYS = 20;

export type Shape = keyof typeof PATTERNS | "number" | "date" | "code" | "text";

/** What the values of one column have in common. It keeps no list of them, so a file may be of any size. */
export class Profile {
  /** How many cells are not blank. */
  filled = 0;
  longest = 0;
  hasLines = false;
  hasNullWord = false;
  readonly placeholders = new Set<string>();
  readonly shapes = new Set<Shape>();
  /** The most digits before and after the point, under each mark that reads all of its numbers. */
  readonly digits = new Map(MARKS.map((mark) => [mark, { whole: 0, scale: 0 }]));
  /** It has a number such as 1,234, which each mark reads differently. */
  hasTwoWayNumber = false;
  /** A sheet shows it with a currency or with cents. */
  isShownAsMoney = false;
  /** The signs of its amounts, such as `$`. */
  readonly currencies = new Set<string>();
  readonly provenOrders = new Set<DateOrder>();
  hasTwoWayDate = false;
  hasShortYear = false;
  hasTime = false;
  #numbersAndDates = 0;
  #texts = 0;
  #firstText: string | undefined;
  readonly #nulls: readonly string[];

  /** `nulls` are the texts that count as an empty cell. */
  constructor(nulls: readonly string[]) {
    this.#nulls = nulls;
  }

  /** The first of a few texts among numbers or dates, such as "Total". */
  get stray(): string | undefined {
    return this.#texts <= MAX_STRAYS && this.#texts < this.#numbersAndDates ? this.#firstText : undefined;
  }

  /** Takes a cell, or a JSON file's value. */
  add(value: unknown): void {
    if (value === null || value === undefined || value instanceof SheetError) return;
    if (typeof value === "string") this.#addText(value);
    else if (typeof value === "boolean") this.#note("boolean", cellText(value));
    else if (typeof value === "number") this.#addNumber(`${value}`);
    else if (value instanceof LongNumber) this.#addNumber(value.digits);
    else if (value instanceof SheetNumber) this.#addNumberCell(value);
    else if (value instanceof SheetDate) {
      this.hasTime ||= /[1-9]/.test(value.time ?? "") || value.isUtc;
      this.#note(value.day ? "date" : "time", cellText(value));
    } else this.#note("json", "");
  }

  #note(shape: Shape | undefined, text: string): void {
    this.filled++;
    this.longest = Math.max(this.longest, text.length);
    if (shape) this.shapes.add(shape);
    if (shape === "number" || shape === "date") this.#numbersAndDates++;
    if (shape === "text" && this.#texts++ === 0) this.#firstText = text;
  }

  #widen(mark: DecimalMark, plain: string | undefined): void {
    const most = this.digits.get(mark);
    if (plain === undefined) this.digits.delete(mark);
    if (plain === undefined || !most) return;
    const [whole = "", fraction = ""] = plain.replace("-", "").split(".");
    most.whole = Math.max(most.whole, whole.length);
    most.scale = Math.max(most.scale, fraction.length);
  }

  #addNumber(text: string): void {
    const plain = readNumber(text, ".");
    for (const mark of MARKS) this.#widen(mark, plain);
    this.#note("number", plain ?? text);
  }

  #addNumberCell({ value, format = "" }: SheetNumber): void {
    const padded = /^0+$/.test(format) && format.length > `${value}`.length;
    this.isShownAsMoney ||= /\p{Sc}(?!-)|0\.00(?![0%E])/u.test(format);
    if (padded) this.#note("code", format);
    else this.#addNumber(Number.isInteger(value) ? `${value}` : value.toPrecision(SHEET_DIGITS));
  }

  #addText(typed: string): void {
    const text = typed.trim();
    if (text === "" || this.#nulls.includes(text)) {
      this.longest = Math.max(this.longest, typed.length);
      return;
    }
    this.hasLines ||= /[\r\n]/.test(text);
    const [isNull, isPlaceholder] = [NULL_WORD.test(text), PLACEHOLDER.test(text)];
    this.hasNullWord ||= isNull;
    if (isPlaceholder) this.placeholders.add(text);
    this.#note(isNull || isPlaceholder || this.#texts > MAX_STRAYS ? undefined : this.#shapeOf(text), typed);
  }

  #shapeOf(text: string): Shape {
    const currency = currencyOf(text);
    if (currency) this.currencies.add(currency);
    const amount = currency ? withoutCurrency(text, [currency]) : text;
    const readings = MARKS.map((mark) => readNumber(amount, mark));
    const [withPoint, withComma] = readings;
    if (withPoint !== undefined || withComma !== undefined) {
      if (!currency && CODE.test(text)) return "code";
      for (const [at, mark] of MARKS.entries()) this.#widen(mark, readings[at]);
      this.hasTwoWayNumber ||= withPoint !== withComma && !readings.includes(undefined);
      return "number";
    }
    const date = VERSION.test(text) ? undefined : readDate(text);
    if (!date) return PATTERN_LIST.find(([, pattern]) => pattern.test(text))?.[0] ?? "text";
    const order = orderProvenBy(date);
    if (order) this.provenOrders.add(order);
    else this.hasTwoWayDate ||= date.needsOrder && date.parts[0] !== date.parts[1];
    this.hasShortYear ||= date.year.length === 2;
    this.hasTime ||= /[1-9]/.test(date.time ?? "") || date.offset !== undefined;
    return "date";
  }
}
