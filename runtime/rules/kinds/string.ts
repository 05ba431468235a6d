import type { ValueKind } from "../values/kind.ts";
import {
  type BlankOption,
  BOUNDED,
  type CaselessOption,
  type IndexOptions,
  type LengthOptions,
  type Limits,
  type SecretOptions,
} from "../values/options.ts";
import { exampleText, sampleWords } from "../values/sample-text.ts";
import { TEXT_PARTS, textOperand, textRules, textSchema, varchar } from "../values/text.ts";

interface PaddedOption {
  /**
   * The column of an existing table is PostgreSQL's `char(n)`, which fills text up to `max` with spaces.
   * @default false
   */
  padded?: boolean;
}

const pad = <Value>(value: Value, { padded, max }: Limits) =>
  padded && typeof value === "string"
    ? value + " ".repeat(Math.max(0, Number(max) - [...value].length))
    : value;

type Options = PaddedOption & BlankOption & CaselessOption & IndexOptions & LengthOptions & SecretOptions;

/** Text of up to `max` characters, 255 unless given. */
export const string: ValueKind<{ value: string; given: string; options: Options }> = {
  ...TEXT_PARTS,
  options: [...BOUNDED, "blank", "caseless", "secret", "padded"],
  defaults: { max: 255 },
  rules(limits) {
    const rules = textRules(limits);
    return limits.padded ? { parse: (input) => pad(rules.parse(input), limits) } : rules;
  },
  operand: (value, limits) => pad(textOperand(value), limits),
  jsonSchema: textSchema,
  column: varchar,
  sample: (limits, seed) => pad(sampleWords(limits, seed), limits),
  example: exampleText,
  syntax: {
    description: "Short text, up to 255 characters by default",
    aliases: ["str", "char", "varchar"],
    modifiers: [...BOUNDED, "caseless", "blank"],
  },
};
