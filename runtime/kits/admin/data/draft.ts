import { type Field, storedAs } from "../../../db/models/field.ts";
import { hasFixedDefault } from "../../../rules/fields.ts";
import { StoredFile } from "../../../rules/stored-file.ts";
import { Invalid } from "../../../rules/values/invalid.ts";
import { damagedForm, type Form } from "../form.ts";
import type { Section } from "../sections.ts";
import { textOf, type Values } from "./rows.ts";

export const SEEN_FIELD = "_seen";
/** After a picker's name: the text in it that was not chosen from its suggestions. */
export const TYPED_SUFFIX = ".typed";
const NULL_STAMP = "null";

/** Empty text is a value of these kinds, so only they need another way to say null. */
export const holdsEmptyText = ({ kind }: Field): boolean => ["string", "text", "bytes"].includes(kind);

/** The editable fields, and the read-only ones without which no row can be made. */
export const addableFields = ({ fields, editable }: Section): Field[] =>
  fields.filter(
    (field) => editable.includes(field) || (field.required && !field.auto && field.kind !== "m2m"),
  );

// A browser sends every line end as CRLF.
const withPlainLineEnds = (text: string) => text.replace(/\r\n?/g, "\n");

/** The same for two spellings of one value, such as a time with and without its seconds. */
function stampOf(field: Field, text: string | null): string {
  if (text === null) return NULL_STAMP;
  // HTML has no NUL, which SQLite's text may hold.
  const plain = withPlainLineEnds(text).replaceAll("\0", "\uFFFD");
  const parsed = holdsEmptyText(field) || field.kind === "file" ? plain : storedAs(field).parseText(plain);
  const isSpelled = parsed instanceof Invalid || parsed instanceof Uint8Array;
  return Bun.SHA256.hash(`${isSpelled ? plain : parsed}`, "base64url").slice(0, 16);
}

function rowStamp(field: Field, row: Values): string {
  const value = row[field.name];
  return stampOf(field, value instanceof StoredFile ? value.key : textOf(field, value));
}

/** A default that is made anew for each row, such as "now", is left for the save to fill in. */
function defaultText(field: Field): string | null {
  if (!hasFixedDefault(field) || field.secret) return holdsEmptyText(field) && !field.null ? "" : null;
  const stored = storedAs(field);
  const value = field.defaultValue();
  return value === null ? null : textOf(field, stored.toWire(stored.fromDatabase(value)));
}

/** What a row's form holds: first the stored values, then what was typed over them. */
export class Draft {
  readonly fields: readonly Field[];
  readonly isNew: boolean;
  readonly texts = new Map<Field, string | null>();
  /** A new upload, or null to remove the stored one. */
  readonly files = new Map<Field, File | null>();
  /** The names of uploads that an earlier refusal dropped, until each is chosen again or declined. */
  readonly lostFiles = new Map<Field, string>();
  /** By each picker's name: the text in it that names no single row. */
  readonly unmatched = new Map<string, { field: Field; text: string; reason: Invalid }>();
  /** A many-to-many field is changed by its differences, since it may hold thousands of rows. */
  readonly links = new Map<Field, { add: string[]; remove: string[] }>();
  /** A stamp of each value as the form first showed it. It tells what was edited here, and what elsewhere. */
  readonly #seen = new Map<Field, string>();

  constructor(section: Section, row: Values | undefined) {
    const { model, editable } = section;
    const addable = addableFields(section);
    // A row cannot be made without its required secrets, so those are asked for once.
    const isAsked = (field: Field) =>
      row
        ? editable.includes(field) && field !== model.id
        : addable.includes(field) || (field.secret && field.required);
    this.fields = model.fields.filter(isAsked);
    this.isNew = !row;
    for (const field of this.#columns) {
      if (field.kind !== "file")
        this.texts.set(field, row ? textOf(field, row[field.name]) : defaultText(field));
      this.#seen.set(field, row ? rowStamp(field, row) : stampOf(field, this.texts.get(field) ?? null));
    }
  }

  get #columns(): Field[] {
    return this.fields.filter(({ kind }) => kind !== "m2m");
  }

  get seen(): string {
    return JSON.stringify([...this.#seen.values()]);
  }

  /** Starts a new row from a link, such as the one that adds a child. */
  prefill(query: URLSearchParams): void {
    for (const field of this.fields.filter(({ name, secret }) => query.has(name) && !secret)) {
      if (field.kind === "m2m") this.links.set(field, { add: query.getAll(field.name), remove: [] });
      else if (field.kind !== "file") this.texts.set(field, query.get(field.name));
    }
  }

  read(form: Form): void {
    const seen = form.list(SEEN_FIELD);
    if (seen.length !== this.#seen.size) throw damagedForm();
    for (const [at, field] of this.#columns.entries()) this.#seen.set(field, seen[at] as string);
    for (const field of this.fields) {
      const { name, kind } = field;
      if (kind === "m2m") {
        const keys = (part: string) => [...new Set(form.all(`${name}.${part}`).filter(Boolean))];
        this.links.set(field, { add: keys("add"), remove: keys("remove") });
      } else if (kind === "file") {
        const upload = form.file(name);
        const lost = !form.text(`${name}.decline`) && form.text(`${name}.lost`);
        if (upload || form.text(`${name}.null`)) this.files.set(field, upload ?? null);
        else if (lost) this.lostFiles.set(field, lost);
      } else {
        const text = form.text(name);
        if (text !== undefined) this.texts.set(field, this.#typed(field, text, form));
      }
    }
  }

  #typed(field: Field, text: string, form: Form): string | null {
    if (!holdsEmptyText(field)) {
      // A stored or listed value may be empty or padded, as the key of a char(n) is.
      const isExact =
        stampOf(field, text) === this.#seen.get(field) || (text && field.values?.includes(text));
      return isExact ? text : text.trim() || null;
    }
    // Text that is typed into a null field wins over the box that was ticked from the start.
    const isNull = form.text(`${field.name}.null`) && (text === "" || this.#seen.get(field) !== NULL_STAMP);
    if (isNull) return null;
    return field.kind === "bytes" ? text.trim() : withPlainLineEnds(text);
  }

  /** The name of the file that must be chosen again if this draft is refused. */
  pendingFile(field: Field): string | undefined {
    return this.files.get(field)?.name ?? this.lostFiles.get(field);
  }

  isEdited(field: Field): boolean {
    if (field.kind === "file") return this.files.has(field);
    return stampOf(field, this.texts.get(field) ?? null) !== this.#seen.get(field);
  }

  /** The fields that someone else has changed since the form was shown. */
  changedIn(row: Values): Field[] {
    return this.#columns.filter((field) => rowStamp(field, row) !== this.#seen.get(field));
  }

  /** Takes the newer row's values wherever nothing was edited here, so that a second save overwrites knowingly. */
  rebase(row: Values): void {
    for (const field of this.#columns) {
      if (field.kind !== "file" && !this.isEdited(field))
        this.texts.set(field, textOf(field, row[field.name]));
      this.#seen.set(field, rowStamp(field, row));
    }
  }
}
