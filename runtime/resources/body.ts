import type { Call } from "../api/call.ts";
import { inspectPayload } from "../api/inspect-payload.ts";
import { bodyFormat } from "../api/parse-body.ts";
import { readTextFields } from "../api/text-fields.ts";
import { isRecord, type JsonSchema } from "../shared/types.ts";
import type { Resource } from "./resource.ts";

/** A body with a form's text read as the values that a schema asks for. */
export function bodyOf({ body = {}, request }: Call, schemaOf: () => JsonSchema): unknown {
  if (!isRecord(body) || bodyFormat(request.headers.get("content-type") ?? "") !== "form") return body;
  const entries = Object.entries(body).flatMap(([name, value]) =>
    [value].flat().map((item): [string, string | File] => [name, item as string | File]),
  );
  return readTextFields(entries, schemaOf());
}

/** Text that is no JSON is a string, unless it was plainly meant as JSON. The field refuses NaN. */
function jsonIn(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return /^\s*[[{]/.test(text) ? Number.NaN : text;
  }
}

/** What a call sent for a row. In a form, a JSON field and a file that is sent back are JSON text. */
export function rowInput({ serializer, writable }: Resource, call: Call): unknown {
  const input = bodyOf(call, () => serializer.jsonSchema("partial"));
  if (input === call.body || !isRecord(input)) return input;
  for (const { name, kind, null: nullable } of writable) {
    const text = input[name];
    if (typeof text !== "string" || (kind !== "json" && kind !== "file")) continue;
    input[name] = text === "" && nullable ? null : jsonIn(text);
  }
  inspectPayload(input, call.endpoint.maxDepth);
  return input;
}
