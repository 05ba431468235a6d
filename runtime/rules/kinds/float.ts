import { DECIMAL_CAST } from "../values/digits.ts";
import { numberFromText } from "../values/from-text.ts";
import { Invalid } from "../values/invalid.ts";
import type { Rules, ValueKind } from "../values/kind.ts";
import { numberOperand, numberRules, withinRange } from "../values/numbers.ts";
import { ORDERED } from "../values/operators.ts";
import { BOUNDED, type IndexOptions, type Limits, type RangeOptions } from "../values/options.ts";

const NOT_NUMBER = new Invalid("type", "Must be a number.");

/** Another program may store NaN or infinity, which JSON would show as null. */
const toWire = (value: unknown) =>
  typeof value === "number" && !Number.isFinite(value) ? `${value}` : value;

function rules({ min = -Number.MAX_VALUE, max = Number.MAX_VALUE }: Limits): Rules {
  return { ...numberRules(Number(min), Number(max), Number.isFinite, NOT_NUMBER), toWire };
}

const anyFloat = rules({});

/** A double: about 15 digits of a number are kept. Use a decimal for money. */
export const float: ValueKind<{
  value: number;
  given: number;
  options: IndexOptions & RangeOptions<number>;
}> = {
  family: "float",
  options: BOUNDED,
  defaults: {},
  bounds: { measure: "value", expected: (bound) => (Number.isFinite(bound) ? undefined : "a number") },
  computedDefault: undefined,

  rules,
  fromText: numberFromText,
  jsonSchema: ({ min, max }) => ({ type: "number", minimum: min, maximum: max }),

  operators: ORDERED,
  operand: numberOperand,
  filterOperand: (text) => anyFloat.parse(numberFromText(text)),

  column: () => ({ sqlite: "real", postgresql: "double precision" }),
  placeholder: () => 0,
  castPattern: DECIMAL_CAST,

  sample({ min, max }, { serial }) {
    if (min === undefined) return max === undefined ? serial + 0.5 : Number(max) - serial;
    return max === undefined
      ? Number(min) + serial
      : Number(max) - (Number(max) - Number(min)) / (serial + 1);
  },
  example: (limits) => withinRange(1.5, limits),
  syntax: {
    description: "Floating-point number",
    aliases: ["number", "double"],
    modifiers: BOUNDED,
  },
};
