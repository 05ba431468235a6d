import { type Field, jsonSchemaOf } from "../../../db/models/field.ts";
import { nestedSchema, outwardSchema } from "../../../db/serializers/schemas.ts";
import { withBlankRule } from "../../../rules/new-values.ts";
import type { JsonSchema } from "../../../rules/types.ts";
import type { Link } from "../link.ts";
import type { Resource } from "../resource.ts";
import { type Hops, NO_HOPS, type View } from "../view.ts";

/** A relation is ids or rows: it may be expanded, and a foreign key to a hidden row stays an id. */
function relationSchema(link: Link, by: Field, nullable: boolean, row: JsonSchema | undefined): JsonSchema {
  const id = jsonSchemaOf(by, "output");
  const choices = [id, ...(row ? [row] : []), ...(nullable ? [{ type: "null" }] : [])];
  const one = choices.length === 1 ? id : { anyOf: choices };
  return link.many ? { type: "array", items: one } : one;
}

function viewSchema(resource: Resource, view: View, hops: Hops, above: readonly View[]): JsonSchema {
  if (above.includes(view)) return { type: "object" };
  const { serializer } = view;
  const properties: Record<string, JsonSchema> = {};
  for (const name of new Set([...view.entries.keys(), ...hops.keys()])) {
    const { column, link = hops.get(name)?.link, nested, natural } = view.entries.get(name) ?? {};
    const key = serializer.keyOf(name);
    const hop = hops.get(name);
    const row = hop
      ? viewSchema(resource, hop.view, hop.next, [])
      : nested && viewSchema(resource, resource.viewOf(nested), NO_HOPS, [...above, view]);
    if (column && !row) properties[key] = outwardSchema(serializer, column, "output");
    else if (link)
      properties[key] = relationSchema(
        link,
        natural?.by ?? column?.relation?.to ?? link.target.id,
        column?.null ?? !link.many,
        row,
      );
  }
  for (const { key, field } of serializer.derived) properties[key] = jsonSchemaOf(field, "output");
  for (const key of Object.keys(serializer.computed)) properties[key] = {};
  const required = [...serializer.entries, ...serializer.derived].map(({ key }) => key);
  return { type: "object", properties, required };
}

const titleOf = ({ model }: Resource) =>
  model.app.replace(/(?:^|_)(.)/g, (_, first) => first.toUpperCase()) + model.name;

export function rowSchema(resource: Resource): JsonSchema {
  const { model, view, serializer, hops } = resource;
  const { display } = model;
  const isShown = Array.isArray(display) && display.every((name) => view.entries.has(name));
  return {
    title: titleOf(resource),
    ...(isShown && { "x-display": display.map((name) => serializer.keyOf(name)) }),
    ...viewSchema(resource, view, hops, []),
  };
}

/** What a write takes. A row keeps its id and the files that are left out, and defaults are for new rows. */
export function inputSchema(
  resource: Resource,
  action: "create" | "update" | "partial_update",
  { files }: { files: boolean },
) {
  const { serializer } = resource;
  const isNew = action === "create";
  const fields = resource.writable.filter(({ name }) => isNew || name !== "id");
  const properties = fields.flatMap((field) => {
    const taken = withBlankRule(
      outwardSchema(serializer, field, "input"),
      field,
      resource.runtime.strict.isOn,
    );
    const { default: fallback, ...schema } = taken;
    const key = serializer.keyOf(field.name);
    if (field.kind === "file" && !files) return field.null ? [[key, { type: "null" }]] : [];
    return [[key, isNew && fallback !== undefined ? { ...schema, default: fallback } : schema]];
  });
  const nested = serializer.nestedWrites.map((each) => {
    const owner = resource.guardOf(each.side.source)?.owner;
    const form = { partial: action === "partial_update", isNew, omit: owner ? [owner.name] : [] };
    return [serializer.keyOf(each.side.name), nestedSchema(each, form, [serializer])];
  });
  const needed = fields.filter(
    ({ required, kind }) => required && action !== "partial_update" && (isNew || kind !== "file"),
  );
  return {
    type: "object",
    properties: Object.fromEntries([...properties, ...nested]),
    ...(needed.length > 0 ? { required: needed.map(({ name }) => serializer.keyOf(name)) } : {}),
  };
}
