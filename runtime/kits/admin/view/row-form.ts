import { type Field, isRelation, storedAs } from "../../../db/models/field.ts";
import type { FieldError } from "../../../rules/errors.ts";
import type { Draft } from "../data/draft.ts";
import { relatedNames, targetNames } from "../data/names.ts";
import { keysIn, type Values } from "../data/rows.ts";
import type { AdminRequest } from "../request.ts";
import { labelOf, type Section } from "../sections.ts";
import { type Content, type Html, html } from "./html.ts";
import { type Editing, fieldInput, linksOf } from "./inputs.ts";
import { alert, table } from "./parts.ts";
import { showRelated, showText, showValue } from "./values.ts";

/** `tags.3` belongs to `tags`. */
const fieldNameIn = ({ path }: FieldError) => path.split(".", 1)[0];

export const messagesFor = (errors: readonly FieldError[], name: string): string[] => [
  ...new Set(errors.filter((error) => fieldNameIn(error) === name).map(({ message }) => message)),
];

/** Every error, with a link to its field where the form has one. */
export function errorSummary(errors: readonly FieldError[], fields: readonly Field[]): Content {
  const items = errors.map((error) => {
    const field = fields.find(({ name }) => name === fieldNameIn(error));
    const subject = field ? html`<a href="#field-${field.name}">${labelOf(field)}</a>` : error.path;
    return html`<li>${subject}${subject && ": "}${error.message}</li>`;
  });
  return errors.length > 0 && alert(html`<p><strong>Nothing was saved.</strong></p><ul>${items}</ul>`);
}

async function storedValue(
  request: AdminRequest,
  section: Section,
  row: Values,
  field: Field,
): Promise<Content> {
  if (!isRelation(field) || field.kind !== "m2m")
    return showValue(request, field, { section, row, related: await relatedNames(request, [field], [row]) });
  const { ids, more } = await linksOf(request, section, field, row.id);
  const names = await targetNames(request, field, ids);
  return [ids.map((id, at) => [at > 0 && ", ", showRelated(request, field, id, names)]), more];
}

/** A row's own fields: a control for each of the draft's, and the value of each other. */
export async function fieldRows(
  editing: Editing,
  errors: readonly FieldError[],
  isLocked: boolean,
): Promise<Content> {
  const { request, section, draft, row } = editing;
  const rows: Content[] = [];
  for (const field of section.model.fields) {
    if (!isLocked && draft.fields.includes(field)) {
      rows.push(await fieldInput(editing, field, messagesFor(errors, field.name)));
    } else if (row && (!field.auto || field.generated) && !field.secret) {
      const value = await storedValue(request, section, row, field);
      rows.push(
        html`<div class="field"><span>${labelOf(field)}</span><div class="value">${value}</div></div>`,
      );
    }
  }
  return rows;
}

async function typedValue(request: AdminRequest, draft: Draft, field: Field): Promise<Content> {
  if (!draft.isEdited(field)) return html`<span class="none">not edited</span>`;
  if (field.kind === "file") return showText(draft.files.get(field)?.name ?? null);
  const text = draft.texts.get(field) ?? null;
  if (!isRelation(field) || text === null) return showText(text);
  return showRelated(
    request,
    field,
    text,
    await targetNames(request, field, keysIn(storedAs(field), [text])),
  );
}

/** Both sides of a refused save: the row as it is now, and what was typed. */
export async function conflictReport(
  request: AdminRequest,
  section: Section,
  draft: Draft,
  row: Values,
): Promise<Html> {
  const theirs = draft.changedIn(row);
  const lines: Content[][] = [];
  for (const field of draft.fields.filter(
    (each) => theirs.includes(each) || (each.kind !== "m2m" && draft.isEdited(each)),
  )) {
    const stored = await storedValue(request, section, row, field);
    lines.push([
      labelOf(field),
      theirs.includes(field) ? html`<mark>${stored}</mark>` : stored,
      await typedValue(request, draft, field),
    ]);
  }
  return alert(html`<p><strong>Nothing was saved: someone changed this ${section.title.toLowerCase()} after you opened it.</strong>
    The form now has your edits on top of theirs. Save again to keep it so.</p>
    ${table("Both versions", ["Field", "Saved now", "Yours"], lines)}`);
}
