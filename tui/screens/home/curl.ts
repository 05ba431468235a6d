import { shellWord } from "../../../generators/answers.ts";
import { sampleValue } from "../../../generators/api/samples.ts";
import { parseUrlPattern } from "../../../generators/api/url-pattern.ts";
import { problemOf } from "../../../generators/errors.ts";
import { isFile, MAX_LEAST_ITEMS, type PayloadField } from "../../../generators/field-syntax/types.ts";
import type { ApiDefinition } from "../../../generators/project/definitions.ts";
import type { Item } from "../../state/items.ts";
import { payloadField, shapeOf } from "./payload-field.ts";

type Key = ApiDefinition["payload"][number];

const fieldOf = ({ name, definition, field }: Key) => field ?? payloadField(name, definition);

function fieldSample(field: PayloadField): unknown {
  const needed = field.fields?.filter((key) => !key.null && key.default === undefined);
  const item = needed
    ? Object.fromEntries(needed.map((key) => [key.name, fieldSample(key)]))
    : (sampleValue(field) ?? "");
  return field.list && !isFile(field)
    ? Array(Math.min(Number(field.min_items) || 1, MAX_LEAST_ITEMS)).fill(item)
    : item;
}

function sampleOf(key: Key): unknown {
  const shape = !key.field && shapeOf(key.definition);
  if (shape) return shape === "list" ? [] : {};
  return fieldSample(fieldOf(key));
}

/** A payload's required keys, as JSON. Empty if it has none. */
export function payloadSample(payload: readonly Key[]): string {
  const needed = payload.filter(({ optional }) => !optional);
  return needed.length === 0
    ? ""
    : JSON.stringify(Object.fromEntries(needed.map((key) => [key.name, sampleOf(key)])));
}

function bodyOptions(payload: readonly Key[]): string[] {
  const needed = payload.filter(({ optional }) => !optional);
  if (payload.length === 0) return [];
  if (needed.map(fieldOf).some(isFile)) {
    return needed.map((key) => {
      const sample = sampleOf(key);
      if (sample instanceof File) return `-F ${shellWord(`${key.name}=@${sample.name}`)}`;
      // Unlike -F, this never takes a leading @ or < as the name of a file to send.
      return `--form-string ${shellWord(`${key.name}=${typeof sample === "string" ? sample : JSON.stringify(sample)}`)}`;
    });
  }
  return ["-H 'content-type: application/json'", `-d ${shellWord(payloadSample(payload) || "{}")}`];
}

function parts(method: string, url: string, access: string, body: string[]): string[] {
  const isImplied = method === (body.length > 0 ? "post" : "get");
  const isOpen = access === "public" || (access === "read" && method === "get");
  return [
    `curl ${isImplied ? "" : `-X ${shellWord(method.toUpperCase())} `}${shellWord(url)}`,
    ...(isOpen ? [] : ['-H "authorization: Bearer $TOKEN"']),
    ...body,
  ];
}

/** A request that an API's latest version or a resource accepts, an option a part. Other items have none. */
export function curlParts(item: Item, address: string): string[] {
  const origin = address.replace(/^http:\/\//, "");
  if (item.kind === "resource")
    return parts(
      "get",
      origin + item.info.url.replace(/:(\w+)/g, (_, name) => `${name.toUpperCase()}_KEY`),
      item.info.access,
      [],
    );
  const latest = item.kind === "api" ? item.info.versions.at(-1) : undefined;
  if (!latest) return [];
  const [pattern = ""] = latest.paths;
  const params = problemOf(() => parseUrlPattern(pattern)) ? {} : parseUrlPattern(pattern).params;
  const path = pattern.replace(/<?\w*:(\w+)>?/g, (whole, name) => String(params[name] ?? whole));
  return parts(latest.method, origin + path, latest.access, bodyOptions(latest.payload));
}
