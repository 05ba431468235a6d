import { GeneratorError } from "../errors.ts";

const MAX_PATTERN_LENGTH = 500;

// Each fits no narrower type, so that a request with it reaches its own route.
const SAMPLES = { int: 1, uuid: "0190a8c0-0000-7000-8000-000000000001", slug: "a-slug", str: "some.text" };

export interface UrlPattern {
  /** With a trailing slash and no leading one; empty for the app's own address. */
  text: string;
  /** Equal for two patterns that match the same addresses. */
  shape: string;
  /** A valid value for each parameter. */
  params: Record<string, string | number>;
}

/** Reads a URL pattern as the server will, or refuses it with the fix. */
export function parseUrlPattern(typed: string): UrlPattern {
  const refuse = (reason: string) =>
    new GeneratorError(`The URL ${JSON.stringify(typed.slice(0, 80))} ${reason}`);
  if (typed.length >= MAX_PATTERN_LENGTH)
    throw refuse(`is too long: the limit is ${MAX_PATTERN_LENGTH} characters.`);
  const pattern: UrlPattern = { text: "", shape: "", params: {} };
  const path = typed.replace(/^\/|\/$/g, "");
  for (const part of path === "" ? [] : path.split("/")) {
    const [, kind = "str", name] = /^<(\w+):([A-Za-z]\w*)>$/.exec(part.replace(/^:(.*)$/, "<str:$1>")) ?? [];
    const sample = Object.entries(SAMPLES).find(([known]) => known === kind)?.[1];
    if (name === undefined && (!/^[\w.~-]+$/.test(part) || /^\.+$/.test(part))) {
      throw refuse(
        `has the part ${JSON.stringify(part)}. A part is letters, digits and _ - . ~, or a parameter: :id or <int:id>.`,
      );
    }
    if (sample === undefined)
      throw refuse(`has the parameter type "${kind}". Use ${Object.keys(SAMPLES).join(", ")}.`);
    if (name !== undefined) {
      if (name in pattern.params)
        throw refuse(`cannot use the parameter name "${name}" there: it is taken. Rename it.`);
      pattern.params[name] = sample;
    }
    pattern.text += `${part}/`;
    pattern.shape += `${name === undefined ? part : `<${kind}>`}/`;
  }
  return pattern;
}
