import { sameText } from "../values/from-text.ts";
import { Invalid, type InvalidValue, NOT_COMPARABLE } from "../values/invalid.ts";
import type { ValueKind } from "../values/kind.ts";
import type { SecretOptions } from "../values/options.ts";

const NOT_BASE64 = new Invalid("format", 'Must be bytes in base64, such as "aGVsbG8=".');

function parse(input: unknown): Uint8Array | InvalidValue {
  if (input instanceof Uint8Array) return Buffer.from(input.buffer, input.byteOffset, input.length);
  if (typeof input !== "string") return NOT_BASE64;
  // Decoding passes over what it cannot read, so the text must be the one that these bytes have.
  const bytes = Buffer.from(input, "base64");
  return bytes.toString("base64") === input ? bytes : NOT_BASE64;
}

const asBase64 = (value: unknown) => (value instanceof Uint8Array ? value.toBase64() : value);

/** Bytes that are kept in the row, and held as base64 text. Uploads belong in a `file` field. */
export const bytes: ValueKind<{ value: string; given: string; options: SecretOptions }> = {
  family: "bytes",
  options: ["null", "default", "secret"],
  defaults: {},
  bounds: undefined,
  computedDefault: undefined,

  rules: () => ({ parse, fromDatabase: asBase64, toWire: asBase64 }),
  fromText: sameText,
  jsonSchema: () => ({ type: "string", contentEncoding: "base64" }),

  operators: ["isnull"],
  operand: (value) => (parse(value) instanceof Invalid ? NOT_COMPARABLE : parse(value)),

  column: () => ({ sqlite: "blob", postgresql: "bytea" }),
  placeholder: () => new Uint8Array(),

  sample: (_, { noise }) => Uint8Array.fromHex(noise).toBase64(),
  example: () => "aGVsbG8=",
  syntax: {
    description: "Bytes, as base64",
    aliases: ["blob", "bytea"],
    modifiers: ["null", "default"],
    defaultHelp: "Base64, such as aGVsbG8=.",
  },
};
