import { INTEGER_CAST } from "../values/digits.ts";
import { numberFromText } from "../values/from-text.ts";
import type { ValueKind } from "../values/kind.ts";
import {
  INT_RANGE,
  INTEGER_TEXT,
  NOT_INTEGER,
  nthInRange,
  numberOperand,
  numberRules,
  wholeOperand,
  withinRange,
} from "../values/numbers.ts";
import { ORDERED } from "../values/operators.ts";
import { BOUNDED, type IndexOptions, isWholeIn, type RangeOptions } from "../values/options.ts";

const { min: LEAST, max: MOST } = INT_RANGE;

/** A 32-bit whole number. */
export const int: ValueKind<{ value: number; given: number; options: IndexOptions & RangeOptions<number> }> =
  {
    family: "integer",
    options: BOUNDED,
    defaults: {},
    bounds: {
      measure: "value",
      expected: (bound) =>
        isWholeIn(bound, LEAST, MOST) ? undefined : "a 32-bit whole number; use bigint for more",
    },
    computedDefault: undefined,

    rules: ({ min = LEAST, max = MOST }) =>
      numberRules(Number(min), Number(max), Number.isInteger, NOT_INTEGER),
    fromText: numberFromText,
    jsonSchema: ({ min = LEAST, max = MOST }) => ({ type: "integer", minimum: min, maximum: max }),

    operators: ORDERED,
    operand: numberOperand,
    // A row has one address, so 1e0 is no id.
    filterOperand: (text, { name }) =>
      name === "id" && !INTEGER_TEXT.test(text) ? NOT_INTEGER : wholeOperand(text),

    column: ({ name }) =>
      // An id counts up for as long as the table lives, so it gets 64 bits.
      name === "id"
        ? { sqlite: "integer", postgresql: "bigint" }
        : {
            sqlite: "integer",
            postgresql: "integer",
            check: (column) => ({ sqlite: `${column} between ${LEAST} and ${MOST}`, postgresql: null }),
          },
    placeholder: () => 0,
    castPattern: INTEGER_CAST,

    sample: ({ min = LEAST, max = MOST }, { serial }) => Number(nthInRange(serial, BigInt(min), BigInt(max))),
    example: (limits) => withinRange(1, limits),
    syntax: { description: "32-bit whole number", aliases: ["integer"], modifiers: BOUNDED },
  };
