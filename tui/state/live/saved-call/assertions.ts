import { literal, objectCode } from "../../../../generators/field-syntax/code.ts";
import { isRecord } from "../../../../runtime/rules/types.ts";
import { entryCode } from "./code.ts";
import type { Take } from "./rehearse.ts";

const MAX_DEPTH = 4;
const MAX_ITEMS = 5;
const MAX_TEXT_LENGTH = 200;
const MAX_ERRORS = 5;
const DAY_MS = 86_400_000;
const SECRET_KEY = /passw|secret|token|credential|api[-_]?key/i;

/** Today's date is the same in both takes, and wrong tomorrow. */
function followsClock(value: unknown, source: string): boolean {
  if (typeof value === "number")
    return [value, value * 1000].some((ms) => Math.abs(ms - Date.now()) < 366 * DAY_MS);
  const day = typeof value === "string" && /\d{4}-\d\d-\d\d/.exec(value)?.[0];
  return Boolean(day && (!source.includes(day) || Math.abs(Date.parse(day) - Date.now()) < 2 * DAY_MS));
}

/** Turns what a call answered twice into what a test can expect every time. */
class Expectation {
  readonly #takes: [Take, Take];
  readonly #source: string;

  constructor(takes: [Take, Take], source: string) {
    this.#takes = takes;
    this.#source = source;
  }

  code(first: unknown, second: unknown, key: string, depth: number): string {
    if (Array.isArray(first) && Array.isArray(second)) {
      if (first.length !== second.length || first.length > MAX_ITEMS || depth >= MAX_DEPTH)
        return "expect.any(Array)";
      return `[${first.map((item, at) => this.code(item, second[at], key, depth + 1)).join(", ")}]`;
    }
    if (isRecord(first) && isRecord(second)) {
      if (depth >= MAX_DEPTH) return "expect.any(Object)";
      const keys = Object.keys(first).filter(
        (name) => Object.hasOwn(second, name) && typeof first[name] === typeof second[name],
      );
      return objectCode(
        keys.map((name) => entryCode(name, this.code(first[name], second[name], name, depth + 1))),
      );
    }
    const made = this.#madeValue([first, second], key);
    if (made) return made;
    const isOwn = typeof first === "string" && this.#source.includes(literal(first));
    const isUnfit = typeof first === "string" && (first.length > MAX_TEXT_LENGTH || SECRET_KEY.test(key));
    if (first === second && (isOwn || !(isUnfit || followsClock(first, this.#source)))) return literal(first);
    const kind = { string: "String", number: "Number", boolean: "Boolean" }[typeof first as string];
    return kind && typeof first === typeof second ? `expect.any(${kind})` : "expect.anything()";
  }

  /** As in `post.id`, where the value is that of a row which the test made. */
  #madeValue(values: [unknown, unknown], key: string): string | undefined {
    const isText = typeof values[0] === "string";
    const isTelling = isText && `${values[0]}`.length > 8;
    for (const variable of Object.keys(this.#takes[0].made).toReversed()) {
      // Short texts and small numbers meet by chance, so they count only under a key that fits.
      const names = isText
        ? [key, "id", "username", ...(isTelling ? Object.keys(this.#takes[0].made[variable] ?? {}) : [])]
        : [variable, `${variable}_id`].includes(key)
          ? ["id"]
          : [];
      const holds = (name: string) =>
        this.#takes.every(({ made }, take) => made[variable]?.[name] === values[take]);
      const name = names.filter((each) => /^\w+$/.test(each)).find(holds);
      if (name) return `${variable}.${name}`;
    }
    return undefined;
  }
}

/** The statements that hold a call to its answer. `source` is the code that makes the call. */
export function assertionsOf(takes: [Take, Take], source: string): string[] {
  const [first, second] = takes;
  const { status, code, errors, data, type, text, gone } = first;
  const checks = [
    `assertStatus(${status})`,
    ...(code === undefined ? [] : [`assertCode(${literal(code)})`]),
    ...errors
      .slice(0, MAX_ERRORS)
      .map((error) => `assertError(${literal(error.path)}, ${literal(error.code)})`),
  ];
  const lines = [`response.${checks.join(".")};`];
  const expected = (one: unknown, other: unknown) => new Expectation(takes, source).code(one, other, "", 0);
  if (status >= 400) return lines;
  if (data !== undefined) {
    const wanted = expected(data, second.data);
    // Every object matches an empty one.
    const matcher = /^(?:\{ \S|\[.)(?<!\[\])/.test(wanted) ? "toMatchObject" : "toEqual";
    lines.push(
      `expect<unknown>(response.data).${matcher}(${wanted});`.replace(/<unknown>(?=.*toMatchObject)/, ""),
    );
  } else if (type) {
    lines.push(`expect(response.headers.get("content-type")).toBe(${literal(type)});`);
    const [line = ""] = text.split(/\r?\n/);
    const isFit =
      line !== "" &&
      !/[\0\uFFFD]/.test(text) &&
      expected(line, second.text.split(/\r?\n/)[0]) === literal(line);
    if (isFit) lines.push(`expect(response.text).toStartWith(${literal(line)});`);
  }
  return [...lines, ...gone.map((variable) => `expect(await kit.reload(${variable})).toBeNull();`)];
}
