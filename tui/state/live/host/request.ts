import { statSync } from "node:fs";
import { basename, resolve } from "node:path";
import { propertiesOf } from "../../../../runtime/kits/openapi/shapes.ts";
import { MindoffError } from "../../../../runtime/rules/errors.ts";
import { formatPath } from "../../../../runtime/rules/url-pattern.ts";
import { sampleValue } from "../../../../runtime/testing/factory-values.ts";
import { SAMPLE_FILE, valueOfText } from "../input-text.ts";
import type { CallRequest, Input } from "../protocol.ts";
import { itemSchema, mainBranch } from "./payload-sample.ts";
import type { Subject } from "./subject.ts";
import { valueSample } from "./value-sample.ts";

/** What the texts of a form stand for. */
export interface Filled {
  params: Record<string, string>;
  query: URLSearchParams;
  /** Without the key that a resource may want it under. */
  payload: unknown;
  headers: Record<string, string>;
  path: string;
}

export function sampleFile(subject: Subject, key: string): File {
  const field = subject.fieldAt(key);
  const schema = mainBranch(propertiesOf(mainBranch(subject.body ?? {}))[key] ?? {});
  return (field ? sampleValue(field, 1, 1) : valueSample(itemSchema(schema) ?? schema)) as File;
}

async function fileAt(root: string, typed: string): Promise<File> {
  const path = resolve(root, typed);
  if (!statSync(path, { throwIfNoEntry: false })?.isFile())
    throw new MindoffError(
      `There is no file ${typed}. Give its path from the project's folder, or ${SAMPLE_FILE}.`,
    );
  const file = Bun.file(path);
  if (file.size > MAX_UPLOAD_MB * 2 ** 20)
    throw new MindoffError(`${typed} is over ${MAX_UPLOAD_MB} MB. Send a smaller file, or use curl.`);
  return new File([await file.bytes()], basename(path), { type: file.type });
}

const MAX_UPLOAD_MB = 100;

async function keyValue(subject: Subject, input: Input, text: string): Promise<unknown> {
  const value = valueOfText(input, text);
  if (input.takes !== "file" || typeof value !== "string") return value;
  const file =
    value === SAMPLE_FILE ? sampleFile(subject, input.name) : await fileAt(subject.runtime.root, value);
  const schema = propertiesOf(mainBranch(subject.body ?? {}))[input.name] ?? {};
  return itemSchema(mainBranch(schema)) ? [file] : file;
}

export async function fillRequest(subject: Subject, { inputs, texts }: CallRequest): Promise<Filled> {
  const filled: Filled = {
    params: {},
    query: new URLSearchParams(),
    payload: undefined,
    headers: {},
    path: "",
  };
  const keys: [string, unknown][] = [];
  for (const input of inputs) {
    const text = texts[input.id] ?? "";
    if (input.place === "key") keys.push([input.name, await keyValue(subject, input, text)]);
    else if (input.place === "param") filled.params[input.name] = `${valueOfText(input, text) ?? ""}`;
    else if (input.place === "body") filled.payload = valueOfText(input, text);
    else if (input.place === "query") filled.query = new URLSearchParams(text);
    else if (text) filled.headers = { [text.replace(/:.*/, "").trim()]: text.replace(/^[^:]*:/, "").trim() };
  }
  if (keys.length > 0) filled.payload = Object.fromEntries(keys.filter(([, value]) => value !== undefined));
  const path = formatPath(subject.pattern, ({ name }) => {
    const value = filled.params[name] ?? "";
    // These would lead the call, with its token, to another route.
    if (/^\.{0,2}$/.test(value))
      throw new MindoffError(`The URL's ${name} cannot be "${value}". Give another.`);
    return encodeURIComponent(value.toWellFormed());
  });
  return { ...filled, path: filled.query.size > 0 ? `${path}?${filled.query}` : path };
}
