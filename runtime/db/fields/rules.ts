/** A value as both databases take it, ready to bind. */
export type Stored = string | number | boolean | null;

/** Why a value was refused. Rules return it and never throw, so that checking a million values stays cheap. */
export class Invalid {
  readonly code: string;
  readonly message: string;

  constructor(code: string, message: string) {
    this.code = code;
    this.message = message;
  }
}

export const REQUIRED = new Invalid("required", "This field is required.");
export const NOT_NULL = new Invalid("null", "This field may not be null.");
export const NOT_UNIQUE = new Invalid("unique", "Another row already has this value.");
export const NO_SUCH_ROW = new Invalid("does_not_exist", "No such row exists, or it may not be chosen.");

export function notUniqueTogether(names: readonly string[]): Invalid {
  return names.length === 1
    ? NOT_UNIQUE
    : new Invalid("unique", `Another row has the same ${names.join(" and ")}.`);
}

/** What one kind of field does with values that are not null. */
export interface Rules {
  parse(input: unknown): Stored | Invalid;
  /** Reads the text of a URL or a form as the wire value that it spells. */
  fromText?(text: string): unknown;
  fromDatabase?(raw: unknown): unknown;
  toWire?(value: unknown): unknown;
}

export interface Bounds<Bound = number> {
  min?: Bound | undefined;
  max?: Bound | undefined;
}

export const tooSmall = (min: unknown): Invalid => new Invalid("min", `Must be at least ${min}.`);
export const tooLarge = (max: unknown): Invalid => new Invalid("max", `Must be at most ${max}.`);
