import { INTEGER_CAST } from "../values/digits.ts";
import { sameText } from "../values/from-text.ts";
import { Invalid, tooLarge, tooSmall } from "../values/invalid.ts";
import type { Rules, ValueKind } from "../values/kind.ts";
import {
  BIGINT_RANGE,
  describeRange,
  INTEGER_TEXT,
  NOT_INTEGER,
  nthInRange,
  wholeOperand,
  withinRange,
} from "../values/numbers.ts";
import { ORDERED } from "../values/operators.ts";
import { BOUNDED, type IndexOptions, type Limits, type RangeOptions } from "../values/options.ts";

type Given = bigint | number | string;

const NOT_BIGINT = new Invalid("type", 'Must be a whole number, written as a string such as "42".');

const rangeOf = ({ min = BIGINT_RANGE.min, max = BIGINT_RANGE.max }: Limits) =>
  [BigInt(min), BigInt(max)] as const;

function rules(limits: Limits): Rules {
  const [min, max] = rangeOf(limits);
  const [small, large] = [tooSmall(min), tooLarge(max)];
  return {
    parse(input) {
      // A larger JSON number has lost digits before it gets here.
      const isExact =
        typeof input === "string"
          ? INTEGER_TEXT.test(input)
          : typeof input === "bigint" || Number.isSafeInteger(input);
      if (!isExact) return NOT_BIGINT;
      const value = BigInt(input as string);
      return value < min ? small : value > max ? large : value.toString();
    },
    fromDatabase: (raw) => BigInt(raw as string),
    toWire: String,
  };
}

const anyBigint = rules({});

/** A 64-bit whole number: a bigint in a row, a string on the wire. */
export const bigint: ValueKind<{ value: bigint; given: Given; options: IndexOptions & RangeOptions<Given> }> =
  {
    family: "integer",
    options: BOUNDED,
    defaults: {},
    bounds: {
      measure: "value",
      expected: (bound) =>
        anyBigint.parse(String(bound)) instanceof Invalid ? "a 64-bit whole number" : undefined,
    },
    computedDefault: undefined,

    rules,
    fromText: sameText,
    jsonSchema: (limits) => ({
      type: "string",
      pattern: "^-?\\d{1,19}$",
      description: describeRange(limits),
    }),

    operators: ORDERED,
    operand: anyBigint.parse,
    filterOperand: (text) => (INTEGER_TEXT.test(text) ? wholeOperand(text) : NOT_INTEGER),

    column: () => ({ sqlite: "integer", postgresql: "bigint" }),
    placeholder: () => 0,
    castPattern: INTEGER_CAST,

    sample: (limits, { serial }) => String(nthInRange(serial, ...rangeOf(limits))),
    example: (limits) => String(BigInt(withinRange(1, limits))),
    syntax: { description: "64-bit whole number", aliases: [], modifiers: BOUNDED },
  };
