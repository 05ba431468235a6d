import { type Bounds, Invalid, type Rules, tooLarge, tooSmall } from "./rules.ts";

export const INT_RANGE = { min: -(2 ** 31), max: 2 ** 31 - 1 };
export const BIGINT_RANGE = { min: -(2n ** 63n), max: 2n ** 63n - 1n };

const NOT_INTEGER = new Invalid("type", "Must be a whole number.");
const NOT_NUMBER = new Invalid("type", "Must be a number.");
const NOT_BIGINT = new Invalid("type", 'Must be a whole number, written as a string such as "42".');
const NOT_BOOLEAN = new Invalid("type", "Must be true or false.");

const NUMBER_TEXT = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const INTEGER_TEXT = /^[+-]?\d{1,40}$/;

function numberRules(min: number, max: number, isValid: (input: unknown) => boolean, wrong: Invalid) {
  const [small, large] = [tooSmall(min), tooLarge(max)];
  return (input: unknown) => {
    if (typeof input !== "number" || !isValid(input)) return wrong;
    // Adding zero turns -0, which SQLite does not keep, into 0.
    return input < min ? small : input > max ? large : input + 0;
  };
}

export function intRules({ min = INT_RANGE.min, max = INT_RANGE.max }: Bounds): Rules {
  return {
    parse: numberRules(min, max, Number.isInteger, NOT_INTEGER),
    fromText: (text) => (INTEGER_TEXT.test(text) ? Number(text) : text),
  };
}

export function floatRules({ min = -Number.MAX_VALUE, max = Number.MAX_VALUE }: Bounds): Rules {
  return {
    parse: numberRules(min, max, Number.isFinite, NOT_NUMBER),
    fromText: (text) => (NUMBER_TEXT.test(text) ? Number(text) : text),
  };
}

export function bigintRules(bounds: Bounds<number | string | bigint>): Rules {
  const min = BigInt(bounds.min ?? BIGINT_RANGE.min);
  const max = BigInt(bounds.max ?? BIGINT_RANGE.max);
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

const BOOLEAN_WORDS = new Map([
  ["true", true],
  ["1", true],
  ["on", true],
  ["false", false],
  ["0", false],
  ["off", false],
]);

export const booleanRules: Rules = {
  parse: (input) => (typeof input === "boolean" ? input : NOT_BOOLEAN),
  fromText: (text) => BOOLEAN_WORDS.get(text.toLowerCase()) ?? text,
  fromDatabase: Boolean,
};
