import { parseExactJson } from "../../../runtime/rules/values/json.ts";
import { asText } from "../display/text.ts";
import type { Input } from "./protocol.ts";

/** In the place of a file's path, it asks for a small file that is made up. */
export const SAMPLE_FILE = "(sample)";

type Reading = Pick<Input, "takes" | "isNullable">;

export function tryJson(text: string): unknown {
  try {
    return parseExactJson(text);
  } catch {
    return undefined;
  }
}

/** What a typed text stands for. Text that is not JSON is sent as text, so that a refusal can be tried too. */
export function valueOfText({ takes, isNullable }: Reading, text: string): unknown {
  if (text === "") return undefined;
  const json = tryJson(text);
  if (takes === "json") return json === undefined ? text : json;
  return typeof json === "string" || (json === null && isNullable) ? json : text;
}

/** The text that stands for a value. */
export function textOfValue(input: Reading, value: unknown): string {
  if (value === undefined) return "";
  if (value instanceof File) return SAMPLE_FILE;
  const isPlain = typeof value === "string" && asText(value) === value && valueOfText(input, value) === value;
  return isPlain ? value : asText(JSON.stringify(value));
}
