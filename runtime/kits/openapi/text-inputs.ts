import { isJsonField } from "../../core/request/shapes.ts";
import { JSON_FIELD } from "../../rules/query-string.ts";
import type { JsonSchema } from "../../rules/types.ts";
import { anyOf, branchesOf, mayHold, propertiesOf, requiredOf, typesOf } from "./shapes.ts";

// Forms and query strings are text. Clients leave a null and an empty list out of them, and send a list item by
// item, so these schemas promise only what then arrives as it was meant.

const JSON_TEXT = { type: "string", contentMediaType: "application/json" };
const JSON_NOTE = "A list or a string goes as JSON text, with its brackets or quotes.";
const EXACT_NOTE =
  "Optional values, as JSON. Only here do null, an empty list and a line's end arrive as they are.";

const isStructure = (schema: JsonSchema) =>
  typesOf(schema).some((type) => type === "object" || type === "array");

const takesNull = (schema: JsonSchema) =>
  branchesOf(schema).some((branch) => typesOf(branch).includes("null"));

export const isUpload = (schema: JsonSchema) => mayHold(schema, ({ format }) => format === "binary");

function withoutNull(schema: JsonSchema): JsonSchema {
  const { anyOf: branches, enum: listed, default: fallback, ...rest } = schema;
  const kept = fallback === undefined || fallback === null ? rest : { ...rest, default: fallback };
  if (Array.isArray(branches)) {
    const others = branches.filter(({ type }) => type !== "null").map(withoutNull);
    return { ...kept, ...anyOf(others) };
  }
  const types = typesOf(schema).filter((type) => type !== "null");
  return {
    ...kept,
    ...(types.length > 0 ? { type: types.length === 1 ? types[0] : types } : {}),
    ...(Array.isArray(listed) ? { enum: listed.filter((value) => value !== null) } : {}),
  };
}

/** Leaving a value out is not the same as a null, nor as an empty list. */
function whenOptional(schema: JsonSchema): JsonSchema {
  const present = withoutNull(schema);
  return present["type"] === "array" ? { minItems: 1, ...present } : present;
}

const holdsLists = (schema: JsonSchema) =>
  branchesOf(schema).some(
    ({ items }) => items && mayHold(items as JsonSchema, (item) => typesOf(item).includes("array")),
  );

function noting(schema: JsonSchema, note: string): JsonSchema {
  return { ...schema, description: [schema["description"], note].filter(Boolean).join(" ") };
}

function asJsonText({ description, $defs, ...schema }: JsonSchema): JsonSchema {
  return noting(
    { ...JSON_TEXT, description, contentSchema: schema, ...($defs ? { $defs } : {}) },
    "As JSON text.",
  );
}

function formField(schema: JsonSchema, isRequired: boolean): JsonSchema {
  if (isJsonField(schema)) {
    const { default: _, ...rest } = schema;
    return noting({ ...rest, type: ["object", "string", "number", "boolean"] }, JSON_NOTE);
  }
  if (holdsLists(schema)) return asJsonText(schema);
  const isNullable = takesNull(schema) && !isUpload(schema);
  const field = isRequired ? schema : whenOptional(schema);
  return isNullable && typesOf(schema).includes("string") ? noting(field, "A blank value is null.") : field;
}

/** A payload's schema as a multipart form takes it. `isUpdate` says that what is left out is kept. */
export function formSchema(schema: JsonSchema, isUpdate: boolean): JsonSchema {
  const branches = schema["anyOf"];
  if (Array.isArray(branches))
    return { ...schema, anyOf: branches.map((each) => formSchema(each, isUpdate)) };
  const properties: Record<string, JsonSchema> = {};
  const exact: Record<string, JsonSchema> = {};
  for (const [name, field] of Object.entries(propertiesOf(schema))) {
    const isRequired = requiredOf(schema).includes(name);
    if (!isRequired && !isUpload(field)) exact[name] = field;
    else if (!isRequired && takesNull(field)) exact[name] = { type: "null" };
    // No client's types rule out an empty list, which would keep the old one or bring in the default.
    const isEmptyLost =
      field["type"] === "array" && exact[name] === field && (isUpdate || "default" in field);
    if (!isEmptyLost) properties[name] = formField(field, isRequired);
  }
  if (Object.keys(exact).length > 0)
    properties[JSON_FIELD] = { type: "object", description: EXACT_NOTE, properties: exact };
  return "properties" in schema ? { ...schema, properties } : schema;
}

/** Says that a list in a form repeats its name. Some tools would join it with commas. */
export function formEncoding(schema: JsonSchema): object {
  const isPlainList = ([, property]: [string, JsonSchema]) =>
    property["type"] === "array" &&
    !mayHold(property, ({ type, format }) => type === "object" || format === "binary");
  const lists = Object.entries(propertiesOf(schema)).filter(isPlainList);
  const encodings = lists.map(([name]) => [name, { style: "form", explode: true }]);
  return lists.length > 0 ? { encoding: Object.fromEntries(encodings) } : {};
}

interface QueryParameter {
  style?: "form" | "deepObject";
  explode?: boolean;
  schema: JsonSchema;
}

/** A query parameter's schema and style. `explode: false` in a schema says that commas may join the items. */
export function queryParameter({ explode, ...given }: JsonSchema, isRequired: boolean): QueryParameter {
  if (explode === false) return { style: "form", explode, schema: given };
  const schema = isRequired ? given : whenOptional(given);
  const members = Object.values(propertiesOf(schema));
  const isFlat =
    schema["type"] === "object" &&
    members.length > 0 &&
    !members.some((member) => branchesOf(member).some(isStructure));
  if (isFlat) return { style: "deepObject", explode: true, schema };
  const isNested = mayHold(schema, (branch) => typesOf(branch).includes("object")) || holdsLists(schema);
  return { schema: isNested ? asJsonText(given) : schema };
}
