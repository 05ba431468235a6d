import { KINDS, kindOfColumnType } from "../../rules/fields.ts";
import type { Family } from "../../rules/values/kind.ts";
import type { SchemaColumn } from "./schema.ts";

const BECOMES: Record<Family, readonly Family[]> = {
  text: ["integer", "float", "decimal", "boolean", "date", "datetime", "uuid", "json", "formatted"],
  integer: ["text", "float", "decimal", "boolean"],
  float: ["text", "integer", "decimal"],
  decimal: ["text", "integer", "float"],
  boolean: ["text", "integer"],
  date: ["text", "datetime"],
  datetime: ["text", "date"],
  uuid: ["text"],
  formatted: ["text"],
  json: ["text"],
  bytes: [],
  file: [],
};

/** PostgreSQL's type names stand for both dialects. */
export const familyOfType = (type: string): Family => kindOfColumnType(type).family;

export const familyOf = ({ kind }: SchemaColumn): Family => KINDS[kind].family;

/** The precision and scale of `numeric(p, s)`; zeros for any other type. */
export function digitsOf(type: string): { precision: number; scale: number } {
  const [, precision = 0, scale = 0] = /^numeric\((\d+), ?(\d+)\)$/.exec(type) ?? [];
  return { precision: Number(precision), scale: Number(scale) };
}

export function canConvert(from: SchemaColumn, to: SchemaColumn): boolean {
  const [source, target] = [familyOf(from), familyOf(to)];
  if (source !== target) return BECOMES[source].includes(target);
  return source !== "formatted" || from.kind === to.kind;
}

const LOST_FROM_DIGITS = 'drops leading zeros, plus signs and spaces ("007" becomes 7)';

/** What text holds beyond the value that it is read as. */
const LOST_FROM_TEXT: Partial<Record<Family, string>> = {
  integer: LOST_FROM_DIGITS,
  float: LOST_FROM_DIGITS,
  decimal: LOST_FROM_DIGITS,
  datetime: "keeps each instant to the millisecond, and drops its time zone",
};

/** What a conversion takes from values without an error; undefined when it keeps or refuses each one. */
export function conversionLoss(from: SchemaColumn, to: SchemaColumn): string | undefined {
  const spelling = familyOf(from) === "text" && LOST_FROM_TEXT[familyOf(to)];
  return [spelling, precisionLoss(from, to)].filter(Boolean).join(", and ") || undefined;
}

const scaleOf = ({ type: { postgresql } }: SchemaColumn) =>
  postgresql === "numeric" ? Number.POSITIVE_INFINITY : digitsOf(postgresql).scale;

function precisionLoss(from: SchemaColumn, to: SchemaColumn): string | undefined {
  const [source, target] = [familyOf(from), familyOf(to)];
  const [oldScale, scale] = [scaleOf(from), scaleOf(to)];
  if (source === "datetime" && target === "date") return "drops the time of day";
  if (source === "integer" && target === "boolean") return "turns every number but 0 into true";
  if (target === "float" && source !== "float" && from.type.postgresql !== "integer") {
    return "keeps about 15 digits";
  }
  if (target === "integer" && (source === "float" || oldScale > 0)) return "rounds to whole numbers";
  if (
    target === "decimal" &&
    Number.isFinite(scale) &&
    (source === "float" || source === "text" || oldScale > scale)
  ) {
    return `rounds to ${scale} decimal ${scale === 1 ? "place" : "places"}`;
  }
  return undefined;
}
