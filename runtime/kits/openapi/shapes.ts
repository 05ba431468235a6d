import { isRecord, type JsonSchema } from "../../rules/types.ts";

/** One schema for any of these. */
export function anyOf(schemas: readonly JsonSchema[]): JsonSchema {
  const distinct = schemas.filter(
    (schema, at) => schemas.findIndex((other) => Bun.deepEquals(schema, other)) === at,
  );
  if (distinct.some((schema) => Object.keys(schema).length === 0)) return {};
  return distinct.length > 1 ? { anyOf: distinct } : (distinct[0] ?? {});
}

/** The alternatives of a schema, with a reference into `$defs` followed. */
export function branchesOf(schema: JsonSchema, root: JsonSchema = schema): JsonSchema[] {
  const { $ref, anyOf, oneOf } = schema;
  const branches = anyOf ?? oneOf;
  if (Array.isArray(branches)) return branches.flatMap((branch) => branchesOf(branch, root));
  const target =
    typeof $ref === "string" && isRecord(root["$defs"]) && root["$defs"][$ref.replace("#/$defs/", "")];
  return isRecord(target) ? branchesOf(target, root) : [schema];
}

export function propertiesOf({ properties }: JsonSchema): Record<string, JsonSchema> {
  return isRecord(properties) ? (properties as Record<string, JsonSchema>) : {};
}

export function requiredOf({ required }: JsonSchema): string[] {
  return Array.isArray(required) ? required : [];
}

/** Whether a value, or each item of a list, may be what `matches` looks for. */
export function mayHold(schema: JsonSchema, matches: (branch: JsonSchema) => boolean): boolean {
  return branchesOf(schema).some(
    (branch) => matches(branch) || (isRecord(branch["items"]) && mayHold(branch["items"], matches)),
  );
}

/** ArkType's schema of an input has lost the defaults, which that of the whole type still has. */
export function withDefaults(input: JsonSchema, whole: unknown): JsonSchema {
  if (!isRecord(whole)) return input;
  const merged = "default" in whole ? { ...input, default: whole["default"] } : { ...input };
  const properties = Object.entries(propertiesOf(input));
  const nested = properties.map(([name, schema]) => [name, withDefaults(schema, propertiesOf(whole)[name])]);
  return {
    ...merged,
    ...(nested.length > 0 ? { properties: Object.fromEntries(nested) } : {}),
    ...(isRecord(input["items"]) ? { items: withDefaults(input["items"], whole["items"]) } : {}),
  };
}

export const typesOf = ({ type }: JsonSchema): unknown[] => [type ?? []].flat();
