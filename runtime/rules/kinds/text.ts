import type { ValueKind } from "../values/kind.ts";
import type { AsTextOption, BlankOption, LengthOptions, SecretOptions } from "../values/options.ts";
import { exampleText, sampleWords } from "../values/sample-text.ts";
import { TEXT_PARTS, textRules, textSchema } from "../values/text.ts";

// PostgreSQL cannot index text of any length.
const MODIFIERS = ["null", "default", "min", "max", "blank"] as const;

type Options = AsTextOption & BlankOption & LengthOptions & SecretOptions;

/** Text of any length. */
export const text: ValueKind<{ value: string; given: string; options: Options }> = {
  ...TEXT_PARTS,
  options: [...MODIFIERS, "secret", "asText"],
  defaults: {},
  rules: textRules,
  jsonSchema: textSchema,
  column: () => ({ sqlite: "text", postgresql: "text" }),
  sample: sampleWords,
  example: exampleText,
  syntax: { description: "Text of any length", aliases: [], modifiers: MODIFIERS },
};
