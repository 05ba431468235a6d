import { typesOf } from "../../../../runtime/kits/openapi/shapes.ts";
import { KINDS, limitsOf, type ScalarKind } from "../../../../runtime/rules/fields.ts";
import type { JsonSchema } from "../../../../runtime/rules/types.ts";
import type { Limits } from "../../../../runtime/rules/values/options.ts";
import { patternSample } from "./pattern-sample.ts";

const FORMATS: Record<string, ScalarKind> = {
  date: "date",
  "date-time": "datetime",
  time: "time",
  uuid: "uuid",
  email: "email",
  "idn-email": "email",
  uri: "url",
  iri: "url",
};

/** The kinds whose examples are tried against a pattern, in this order. */
const PATTERNED: ScalarKind[] = ["string", "bigint", "time", "date", "datetime", "uuid", "email", "url"];

const numberIn = (value: unknown) => (typeof value === "number" ? value : undefined);
const example = (kind: ScalarKind, limits: Limits) => KINDS[kind].example(limitsOf(kind, limits));

function numberSample(schema: JsonSchema, isWhole: boolean): number {
  const [above, below] = [numberIn(schema["exclusiveMinimum"]), numberIn(schema["exclusiveMaximum"])];
  const [min, max] = [numberIn(schema["minimum"]) ?? above, numberIn(schema["maximum"]) ?? below];
  const step = numberIn(schema["multipleOf"]) ?? (isWhole ? 1 : undefined);
  const near = Math.min(
    Math.max(example(isWhole ? "int" : "float", {}) as number, min ?? -Infinity),
    max ?? Infinity,
  );
  const middle = ((min ?? near) + (max ?? near)) / 2;
  const onStep = step ? Math.ceil(near / step) * step : near;
  const tried = step ? [onStep, onStep + step, onStep - step] : [near, near + 1, near - 1, middle];
  const isAllowed = (value: number) =>
    value >= (min ?? value) && value <= (max ?? value) && value !== above && value !== below;
  return tried.find(isAllowed) ?? near;
}

function textSample(schema: JsonSchema): unknown {
  const { format, pattern, description = "" } = schema;
  if (format === "binary") return example(/image/.test(`${description}`) ? "image" : "file", {});
  const length = { min: numberIn(schema["minLength"]), max: numberIn(schema["maxLength"]) };
  // A number that travels as text has its bounds only in words.
  const bound = (word: string) => new RegExp(`At ${word} (-?[\\d.]*\\d)`).exec(`${description}`)?.[1];
  const bounds = { min: bound("least"), max: bound("most") };
  const isDecimal = /^\^-\?\\d/.test(`${pattern}`) && `${pattern}`.includes("\\.");
  const of = (kind: ScalarKind) =>
    kind === "bigint"
      ? example(isDecimal ? "decimal" : kind, bounds)
      : example(kind, KINDS[kind].family === "text" ? length : {});
  const known = FORMATS[`${format}`];
  if (typeof pattern !== "string") return of(known ?? "string");
  const tried = [...(known ? [known] : []), ...PATTERNED].map((kind) => `${of(kind)}`);
  const fits = (text: string) =>
    new RegExp(pattern).test(text) &&
    text.length >= (length.min ?? 0) &&
    text.length <= (length.max ?? Infinity);
  const made = patternSample(pattern) ?? "";
  return (
    [...tried, made, made.padEnd(length.min ?? 0, made.at(-1))].find((text) => text && fits(text)) ?? tried[0]
  );
}

/** A value for a schema that is no list and has no keys: the example of the kind of field that it describes. */
export function valueSample(schema: JsonSchema): unknown {
  if ("const" in schema) return schema["const"];
  if (Array.isArray(schema["enum"])) return schema["enum"].find((value) => value !== null) ?? null;
  const types = typesOf(schema).filter((type) => type !== "null");
  if (types.length === 0 && typesOf(schema).length > 0) return null;
  if (types[0] === "integer" || types[0] === "number") return numberSample(schema, types[0] === "integer");
  if (types[0] === "boolean") return example("boolean", {});
  return types[0] === "string" ? textSample(schema) : example("json", {});
}
