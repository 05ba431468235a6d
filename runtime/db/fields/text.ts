import { type Bounds, Invalid, type Rules } from "./rules.ts";

const NOT_TEXT = new Invalid("type", "Must be a string.");
const NOT_UUID = new Invalid("format", "Must be a UUID.");
export const UNSTORABLE_TEXT = new Invalid("format", "May not contain a NUL character or a lone surrogate.");

const UUID = /^[0-9a-f]{8}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{12}$/;
const EMAIL = /^[^\s\p{Cc}@<>(),;:"[\]\\]+@(?:[\p{L}\p{M}\p{N}-]+\.)+[\p{L}\p{M}\p{N}-]{2,}$/u;
const WEB_URL = /^https?:\/\/[^\s\p{Cc}/\\][^\s\p{Cc}]*$/iu;
export const SLUG = /^[A-Za-z0-9_-]+$/;

/** PostgreSQL refuses NUL, and UTF-8 cannot hold half a surrogate pair. */
export function isStorableText(text: string): boolean {
  return !text.includes("\0") && text.isWellFormed();
}

// Both databases count code points, where `length` counts UTF-16 units.
function countCharacters(text: string): number {
  let count = 0;
  for (const _ of text) count++;
  return count;
}

const characters = (count: number) => (count === 1 ? "1 character" : `${count} characters`);

export function textRules({ min = 0, max = Number.POSITIVE_INFINITY }: Bounds): Rules {
  const tooShort = new Invalid("min_length", `Must have at least ${characters(min)}.`);
  const tooLong = new Invalid("max_length", `Must have at most ${characters(max)}.`);
  return {
    parse(input) {
      if (typeof input !== "string") return NOT_TEXT;
      const { length } = input;
      if (length > max && (length > 2 * max || countCharacters(input) > max)) return tooLong;
      if (length < 2 * min && countCharacters(input) < min) return tooShort;
      return isStorableText(input) ? input : UNSTORABLE_TEXT;
    },
  };
}

function formattedText(matches: (text: string) => boolean, message: string) {
  const malformed = new Invalid("format", message);
  return (bounds: Bounds): Rules => {
    const { parse } = textRules(bounds);
    return {
      parse(input) {
        const text = parse(input);
        return typeof text !== "string" || matches(text) ? text : malformed;
      },
    };
  };
}

export const emailRules = formattedText((text) => EMAIL.test(text), "Must be an email address.");

export const urlRules = formattedText(
  (text) => WEB_URL.test(text) && URL.canParse(text),
  "Must be a URL that starts with http:// or https://.",
);

export const slugRules = formattedText(
  (text) => SLUG.test(text),
  "Must be made of letters, digits, hyphens and underscores.",
);

export const uuidRules: Rules = {
  parse(input) {
    if (typeof input !== "string" || input.length !== 36) return NOT_UUID;
    if (UUID.test(input)) return input;
    const lowered = input.toLowerCase();
    return UUID.test(lowered) ? lowered : NOT_UUID;
  },
};

export function enumRules(values: readonly string[]): Rules {
  const allowed = new Set(values);
  const unknown = new Invalid("enum", `Must be one of ${values.map((value) => `"${value}"`).join(", ")}.`);
  return { parse: (input) => (typeof input === "string" && allowed.has(input) ? input : unknown) };
}
