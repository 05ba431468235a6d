export interface IndexOptions {
  /**
   * No two rows may share a value. Any number of rows may be null.
   * @default false
   */
  unique?: boolean;
  /**
   * Adds an index, for filters and ordering.
   * @default false, but true for a foreign key
   */
  index?: boolean;
}

export interface CaselessOption {
  /**
   * The text is unique, and is looked up, in any letter case. It keeps the spelling that it was given.
   * @default false
   */
  caseless?: boolean;
}

export interface SecretOptions {
  /**
   * No serializer may list it, and it is left out of a row's JSON and of `console.log`.
   * @default false
   */
  secret?: boolean;
}

export interface AsTextOption {
  /**
   * The column of an existing table has another type, such as `inet` or `json`, and is read as PostgreSQL prints it.
   * @default false
   */
  asText?: boolean;
}

export interface BlankOption {
  /**
   * Takes text that is empty, or only white space.
   * @default true beside `null` or a default. Otherwise false under `strict`, and true with a warning without it
   */
  blank?: boolean;
}

export interface LengthOptions {
  /**
   * The fewest characters.
   * @default 0
   */
  min?: number;
  /**
   * The most characters.
   * @default 255 for a string or a slug, 254 for an email, 2000 for a URL, and no limit for text
   */
  max?: number;
}

export interface RangeOptions<Bound> {
  /**
   * The least value, itself allowed.
   * @default the least that the kind holds
   */
  min?: Bound;
  /**
   * The greatest value, itself allowed.
   * @default the greatest that the kind holds
   */
  max?: Bound;
}

export type ArrayItems = "string" | "number" | "boolean";

/** The options that narrow a field's values, with the kind's defaults filled in. */
export interface Limits {
  readonly min?: number | string | bigint | undefined;
  readonly max?: number | string | bigint | undefined;
  readonly precision?: number | undefined;
  readonly scale?: number | undefined;
  readonly values?: readonly string[] | undefined;
  readonly maxSize?: number | undefined;
  readonly types?: readonly string[] | undefined;
  /** An instant is stored as UTC with no offset. */
  readonly zoneless?: boolean | undefined;
  /** Text is filled up to `max` with spaces. */
  readonly padded?: boolean | undefined;
  /** A decimal keeps the decimals that it is given, and has no `precision` or `scale`. */
  readonly anyScale?: boolean | undefined;
  /** JSON is a list of these, and is stored as an array. */
  readonly arrayOf?: ArrayItems | undefined;
  /** What the bytes of a file must be. */
  readonly content?: "image" | undefined;
}

/** The same with every key present. */
export type AllLimits = { readonly [Name in keyof Required<Limits>]: Limits[Name] };

export const PLAIN = ["null", "unique", "index", "default"] as const;
export const BOUNDED = [...PLAIN, "min", "max"] as const;

/** What every field takes, be it a relation. */
export const WORDING = ["label", "description"] as const;

/** What makes a list of a payload's field. */
export const LISTING = ["list", "min_items", "max_items"] as const;

/** What may follow the type in a FIELD. */
export const MODIFIER_NAMES = [
  ...BOUNDED,
  "caseless",
  "blank",
  "precision",
  "scale",
  "to",
  "related",
  "on_delete",
  "through",
  ...LISTING,
  ...WORDING,
] as const;
export type ModifierName = (typeof MODIFIER_NAMES)[number];

export const DELETE_RULES = [
  "cascade",
  "protect",
  "restrict",
  "set_null",
  "set_default",
  "do_nothing",
] as const;
export type DeleteRule = (typeof DELETE_RULES)[number];

export const isWholeIn = (value: unknown, least: number, most: number): boolean =>
  Number.isInteger(value) && (value as number) >= least && (value as number) <= most;
