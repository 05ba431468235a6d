import { Invalid, type InvalidValue } from "./invalid.ts";
import { LongNumber, parseExactJson } from "./json.ts";
import type { Rules } from "./kind.ts";
import type { ArrayItems } from "./options.ts";
import { isStorableText, UNSTORABLE_TEXT } from "./text.ts";

// A list is stored as PostgreSQL writes an array, such as {1,NULL} or {a,"b c"}.

const MAX_DIMENSIONS = 6;
const PART = /[{}]|"((?:[^"\\]|\\[\s\S])*)"|[^{},"]+/g;
const NO_JSON_NUMBER = /^(?:NaN|-?Infinity)$/;
const RAGGED = new Invalid(
  "type",
  `Lists inside it must be alike in length, not empty, and at most ${MAX_DIMENSIONS} deep.`,
);

interface ItemRules {
  readonly plural: string;
  /** Undefined for a value of another type. */
  write(value: unknown): string | undefined;
  read(text: string): unknown;
}

const ITEMS: Record<ArrayItems, ItemRules> = {
  string: {
    plural: "strings",
    write: (value) => (typeof value === "string" ? `"${value.replace(/["\\]/g, "\\$&")}"` : undefined),
    read: (text) => text,
  },
  number: {
    plural: "numbers",
    write: (value) =>
      Number.isFinite(value) ||
      value instanceof LongNumber ||
      (typeof value === "string" && NO_JSON_NUMBER.test(value))
        ? String(value)
        : undefined,
    read: (text) => (NO_JSON_NUMBER.test(text) ? text : parseExactJson(text)),
  },
  boolean: {
    plural: "booleans",
    write: (value) => (typeof value === "boolean" ? (value ? "t" : "f") : undefined),
    read: (text) => text === "t",
  },
};

export const ARRAY_ITEMS = Object.keys(ITEMS);

/** The length of the first list at each depth, which every other list there must have. */
function sizesOf(list: unknown): number[] {
  const sizes = [];
  for (let part = list; Array.isArray(part) && sizes.length <= MAX_DIMENSIONS; part = part[0])
    sizes.push(part.length);
  return sizes;
}

function readArray(text: string, { read }: ItemRules): unknown {
  const open: unknown[][] = [[]];
  // Bounds may come first, as in [0:1]={a,b}.
  for (const [part, quoted] of text.slice(text.indexOf("{")).matchAll(PART)) {
    if (part === "{") open.push([]);
    else {
      const item =
        part === "}"
          ? open.pop()
          : part === "NULL"
            ? null
            : read(quoted?.replace(/\\([\s\S])/g, "$1") ?? part);
      open.at(-1)?.push(item);
    }
  }
  return open[0]?.[0];
}

export function arrayRules(of: ArrayItems): Rules {
  const items = ITEMS[of];
  const notList = new Invalid("type", `Must be a list of ${items.plural}.`);

  function write(value: unknown, [size, ...inner]: readonly number[]): string | InvalidValue {
    if (size === undefined) return value === null ? "NULL" : (items.write(value) ?? notList);
    if (!Array.isArray(value) || value.length !== size) return RAGGED;
    const parts = Array.from(value, (item) => write(item, inner));
    return parts.find((part) => typeof part !== "string") ?? `{${parts.join(",")}}`;
  }

  return {
    parse(input) {
      const sizes = sizesOf(input);
      if (sizes.length === 0) return notList;
      if (sizes.length > MAX_DIMENSIONS || sizes.lastIndexOf(0) > 0) return RAGGED;
      const text = write(input, sizes);
      return typeof text !== "string" || isStorableText(text) ? text : UNSTORABLE_TEXT;
    },
    fromDatabase: (raw) => (typeof raw === "string" ? readArray(raw, items) : raw),
  };
}
