import { Invalid, type Rules } from "./rules.ts";
import { isStorableText, UNSTORABLE_TEXT } from "./text.ts";

const MAX_JSON_DEPTH = 100;
const NOT_JSON = new Invalid(
  "type",
  "Must hold only objects, arrays, strings, finite numbers, booleans and null.",
);
const TOO_DEEP = new Invalid("depth", `Must be nested at most ${MAX_JSON_DEPTH} levels deep.`);

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

function findProblem(value: unknown, depth: number): Invalid | undefined {
  if (typeof value === "string") return isStorableText(value) ? undefined : UNSTORABLE_TEXT;
  if (value === null || typeof value === "boolean" || Number.isFinite(value)) return undefined;
  if (value instanceof Date) return undefined;
  if (depth >= MAX_JSON_DEPTH) return TOO_DEEP;
  const isList = Array.isArray(value);
  if (!isList && !isPlainObject(value)) return NOT_JSON;
  if (!isList && !Object.keys(value).every(isStorableText)) return UNSTORABLE_TEXT;
  for (const item of isList ? value : Object.values(value)) {
    const problem = item === undefined && !isList ? undefined : findProblem(item, depth + 1);
    if (problem) return problem;
  }
  return undefined;
}

export const jsonRules: Rules = {
  parse: (input) => findProblem(input, 0) ?? JSON.stringify(input),
  fromText(text) {
    try {
      return JSON.parse(text);
    } catch {
      return undefined;
    }
  },
  fromDatabase: (raw) => (typeof raw === "string" ? JSON.parse(raw) : raw),
};
