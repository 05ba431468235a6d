import { mediaTypeOf } from "../../../../runtime/core/request/parse-body.ts";
import { isRecord } from "../../../../runtime/rules/types.ts";
import { tryJson } from "../input-text.ts";
import type { Answer } from "../protocol.ts";

const MAX_BYTES = 2 ** 19;

/** Reads as much of a body as a screen can use. One that breaks off, or is stopped, gives what had come. */
export async function readAnswer(response: Response): Promise<Answer> {
  const { status, statusText, headers } = response;
  const chunks: Uint8Array[] = [];
  let [bytes, isCut] = [0, false];
  try {
    for await (const chunk of response.body ?? []) {
      chunks.push(chunk);
      bytes += chunk.length;
      isCut = bytes > MAX_BYTES;
      if (isCut) break;
    }
  } catch {
    isCut = true;
  }
  const text = Buffer.concat(chunks).subarray(0, MAX_BYTES).toString();
  const answer = { status, statusText, headers: [...headers], code: undefined, bytes, isCut };
  const json = /[/+]json$/.test(mediaTypeOf(headers.get("content-type") ?? "")) ? tryJson(text) : undefined;
  if (json !== undefined) {
    const code = isRecord(json) && isRecord(json["message"]) ? json["message"]["code"] : undefined;
    const indented = JSON.stringify(json, null, 2);
    return { ...answer, kind: "json", text: indented, code: typeof code === "string" ? code : undefined };
  }
  // The cut may fall inside the last character.
  const isBinary = /[\0\uFFFD]/.test(isCut ? text.slice(0, -1) : text);
  return { ...answer, kind: isBinary ? "binary" : "text", text: isBinary ? "" : text };
}
