import { pasteable, shellWord } from "../../../generators/answers.ts";
import type { BulkSettled } from "../../../runtime/kits/bulk/index.ts";

type Flags = Record<string, string | readonly string[] | boolean | undefined>;

/** Those that say what the rows mean. A file of rejected rows has its own encoding, and only one sheet. */
const KEPT_FLAGS = [
  "upsert",
  "update",
  "map",
  "partial",
  "validation",
  "delimiter",
  "date-order",
  "decimal-mark",
  "first-year",
  "time-zone",
  "currency",
  "null",
  "literal",
  "empty",
];

function wordsOf(name: string, value: Flags[string]): string[] {
  if (value === undefined || value === false) return [];
  const values = value === true ? [] : [value].flat();
  // Otherwise such a value would be taken for a flag.
  if (values.some((each) => each.startsWith("-"))) return values.map((each) => `--${name}=${each}`);
  return [`--${name}`, ...values];
}

const SETTLING_FLAGS = { dateOrder: "date-order", decimalMark: "decimal-mark" };

/** The flags of a retry command that repeat a guess, of which the retry itself gives no warning. */
export function guessedFlags(
  settled: BulkSettled = {},
  guessed: readonly (keyof BulkSettled)[] = [],
): string[] {
  return guessed.filter((name) => settled[name]).map((name) => `--${SETTLING_FLAGS[name]} ${settled[name]}`);
}

/** The command that reads a file of rejected rows as the first import read them, without the other rows' clues. */
export function retryCommand(model: string, path: string, given: Flags, settled: BulkSettled = {}): string {
  const flags: Flags = { ...given, "date-order": settled.dateOrder, "decimal-mark": settled.decimalMark };
  const file = path.startsWith("-") ? `./${path}` : path;
  const words = [model, file, ...KEPT_FLAGS.flatMap((name) => wordsOf(name, flags[name]))];
  return `${pasteable("mindoff import")} ${words.map(shellWord).join(" ")}`;
}
