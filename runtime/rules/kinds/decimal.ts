import {
  DECIMAL_CAST,
  decimalKey,
  decimalText,
  readDigits,
  roundDigits,
  writeDigits,
} from "../values/digits.ts";
import { sameText } from "../values/from-text.ts";
import { Invalid, type InvalidValue, NOT_COMPARABLE, tooLarge, tooSmall } from "../values/invalid.ts";
import { LongNumber } from "../values/json.ts";
import type { Rules, SampleSeed, ValueKind } from "../values/kind.ts";
import { describeRange, nthInRange, withinRange } from "../values/numbers.ts";
import { ORDERED } from "../values/operators.ts";
import { BOUNDED, type IndexOptions, isWholeIn, type Limits, type RangeOptions } from "../values/options.ts";

const MAX_PRECISION = 60;
const OPTIONS = [...BOUNDED, "precision", "scale"] as const;
const NOT_DECIMAL = new Invalid("type", 'Must be a decimal number, such as "10.50".');
const INEXACT = new Invalid("type", "Has too many digits for a JSON number. Send it as a string.");

interface DecimalOptions extends IndexOptions, RangeOptions<string | number> {
  /**
   * How many digits there are in all, at most 60.
   * @default 18
   */
  precision?: number;
  /**
   * How many of the digits follow the decimal point.
   * @default 2
   */
  scale?: number;
  /**
   * A value keeps the decimals that it is given, as in PostgreSQL's `numeric` with no precision.
   * @default false
   */
  anyScale?: boolean;
}

function boundCheck(bound: Limits["min"], direction: 1 | -1) {
  if (bound === undefined) return undefined;
  const [rough, exact] = [Number(bound), decimalKey(bound) ?? ""];
  return (text: string) => {
    const gap = Number(text) - rough;
    if (gap !== 0) return gap * direction > 0;
    const key = decimalKey(text) ?? "";
    return direction === 1 ? key > exact : key < exact;
  };
}

function decimalRules({ precision = 18, scale = 2, min, max }: Limits): Rules {
  const wholeDigits = precision - scale;
  const wholePattern = wholeDigits === 0 ? "0" : `(?:0|[1-9]\\d{0,${wholeDigits - 1}})`;
  const canonical = new RegExp(`^(?!-[0.]*$)-?${wholePattern}${scale === 0 ? "" : `\\.\\d{${scale}}`}$`);
  const tooWide = new Invalid(
    "precision",
    `Must have at most ${wholeDigits} digits before the decimal point.`,
  );
  const tooFine = new Invalid("scale", `Must have at most ${scale} digits after the decimal point.`);
  const [isBelow, isAbove] = [boundCheck(min, -1), boundCheck(max, 1)];
  const [small, large] = [tooSmall(min), tooLarge(max)];

  function respell(input: unknown): string | InvalidValue {
    if (input instanceof LongNumber) return INEXACT;
    const digits = readDigits(input);
    if (!digits) return NOT_DECIMAL;
    if (digits.whole.length > wholeDigits) return tooWide;
    if (digits.fraction.length > scale) return tooFine;
    if (typeof input === "number" && Number(input.toPrecision(15)) !== input) return INEXACT;
    return writeDigits(digits, scale);
  }

  function atScale(raw: unknown): unknown {
    if (typeof raw === "string" && canonical.test(raw)) return raw;
    const digits = readDigits(raw);
    if (!digits) return raw;
    return digits.fraction.length > scale ? roundDigits(digits, scale) : writeDigits(digits, scale);
  }

  return {
    parse(input) {
      const text = typeof input === "string" && canonical.test(input) ? input : respell(input);
      if (typeof text !== "string") return text;
      return isBelow?.(text) ? small : isAbove?.(text) ? large : text;
    },
    fromDatabase: atScale,
    toWire: atScale,
  };
}

function anyScaleRules({ min, max }: Limits): Rules {
  const [isBelow, isAbove] = [boundCheck(min, -1), boundCheck(max, 1)];
  return {
    parse(input) {
      if (input instanceof LongNumber) return INEXACT;
      const text = decimalText(
        input,
        /\.(\d*)$/.exec(typeof input === "string" ? input : "")?.[1]?.length ?? 0,
      );
      if (text === undefined || !readDigits(text)) return NOT_DECIMAL;
      if (typeof input === "number" && Number(input.toPrecision(15)) !== input) return INEXACT;
      return isBelow?.(text) ? tooSmall(min) : isAbove?.(text) ? tooLarge(max) : text;
    },
    fromDatabase: (raw) => (typeof raw === "string" ? raw : (decimalText(raw, 0) ?? raw)),
  };
}

function sample({ precision = 18, scale = 2, min, max }: Limits, { serial }: SampleSeed): string | undefined {
  const limit = 10n ** BigInt(precision) - 1n;
  const inUnits = (bound: unknown, inward: bigint) => {
    const [whole = "", fraction = ""] = (decimalText(bound, scale) ?? "").split(".");
    const units = BigInt(whole + fraction.slice(0, scale));
    return fraction.length > scale ? units + inward : units;
  };
  const least = min === undefined ? -limit : inUnits(min, 1n);
  const most = max === undefined ? limit : inUnits(max, -1n);
  const units = nthInRange(serial, least < -limit ? -limit : least, most > limit ? limit : most);
  return decimalText(`${units}e-${scale}`, scale);
}

/** An exact number, held as a string. It has 18 digits, 2 of them decimals, unless given. */
export const decimal: ValueKind<{ value: string; given: string | number; options: DecimalOptions }> = {
  family: "decimal",
  options: [...OPTIONS, "anyScale"],
  defaults: { precision: 18, scale: 2 },
  bounds: { measure: "value", expected: (bound) => (readDigits(bound) ? undefined : "a number") },
  *optionProblems(limits) {
    const { precision = 18, scale = 2, anyScale } = limits;
    if (anyScale && (limits.precision ?? limits.scale) !== undefined)
      yield "anyScale leaves no place for precision and scale. Keep one.";
    if (!isWholeIn(precision, 1, MAX_PRECISION)) yield `precision must be from 1 to ${MAX_PRECISION}.`;
    else if (!isWholeIn(scale, 0, precision)) yield `scale must be from 0 to the precision (${precision}).`;
  },
  computedDefault: undefined,

  rules: (limits) => (limits.anyScale ? anyScaleRules : decimalRules)(limits),
  fromText: sameText,
  jsonSchema({ precision = 18, scale = 2, anyScale, ...range }) {
    if (anyScale) return { type: "string", pattern: "^-?\\d+(\\.\\d+)?$", description: describeRange(range) };
    const whole = precision === scale ? "0" : `\\d{1,${precision - scale}}`;
    const pattern = `^-?${whole}${scale === 0 ? "" : `(\\.\\d{1,${scale}})?`}$`;
    return { type: "string", pattern, description: describeRange(range) };
  },

  operators: ORDERED,
  operand: (value, { scale = 0 }) => decimalText(value, scale) ?? NOT_COMPARABLE,
  filterOperand: (text, { scale = 0 }) => decimalText(text, scale) ?? NOT_DECIMAL,

  column: ({ precision, scale, anyScale }) => ({
    sqlite: "text",
    postgresql: anyScale ? "numeric" : `numeric(${precision}, ${scale})`,
  }),
  placeholder: ({ scale = 0 }) => (0).toFixed(scale),
  castPattern: DECIMAL_CAST,

  sample,
  example: (limits) => String(withinRange(limits.scale === 0 ? "1" : "0.5", limits)),
  syntax: {
    description: "Exact number, for money",
    aliases: ["numeric", "money"],
    modifiers: OPTIONS,
  },
};
