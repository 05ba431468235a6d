import { type Field, isRelation, kindOf, type RelationField, storedAs } from "../../../db/models/field.ts";
import { every, type Sql, sql } from "../../../db/sql/sql.ts";
import { hasFixedDefault } from "../../../rules/fields.ts";
import { parseDate } from "../../../rules/values/calendar.ts";
import { Invalid } from "../../../rules/values/invalid.ts";
import { columnAt, Link } from "../../resources/index.ts";
import { addableFields, type Draft, holdsEmptyText } from "../data/draft.ts";
import { reverseName } from "../data/listing.ts";
import { targetNames } from "../data/names.ts";
import { countRows, countText, isLive, keysIn, NEWEST_FIRST, readIds, type Values } from "../data/rows.ts";
import type { AdminRequest, Id } from "../request.ts";
import { labelOf, type Section } from "../sections.ts";
import { attributes, type Content, html } from "./html.ts";
import { checkbox, hidden, labelled, select } from "./parts.ts";
import { picker } from "./picker.ts";
import { binMark, isNumber, showRelated, showValue } from "./values.ts";

const LINKS_SHOWN = 20;
const INPUT_MODES: Record<string, string> = { email: "email", url: "url" };

type Own = Parameters<typeof attributes>[0];
type Control = (own: Own) => Content;

export interface Editing {
  request: AdminRequest;
  section: Section;
  draft: Draft;
  row: Values | undefined;
}

/** A condition on a many-to-many field's target, for the rows that one row is linked to. */
export function linkedTo({ model }: Section, field: RelationField, id: Id): Sql {
  const link = new Link(field.name, field, model, true);
  return every([isLive(field.relation.target), link.reaches(0, sql`${columnAt(1, "id")} = ${id}`)]);
}

/** The first rows of a many-to-many field, and a way to all of them. */
export async function linksOf(request: AdminRequest, section: Section, field: RelationField, id: Id) {
  const { target } = field.relation;
  const where = linkedTo(section, field, id);
  const ids = await readIds(request, target, where, sql`${NEWEST_FIRST} limit ${LINKS_SHOWN}`);
  const total = ids.length < LINKS_SHOWN ? ids.length : await countRows(request, target, where);
  const list = request.sectionOf(target);
  const filter = { [`${reverseName({ source: section.model, field })}__exact`]: `${id}` };
  const more =
    total > ids.length &&
    html`<p class="help">${ids.length} of ${countText(total)}. ${list && html`<a href="${request.listUrl(list, "", filter)}">Show all</a>`}</p>`;
  return { ids, more };
}

async function manyControl(
  { request, section, draft, row }: Editing,
  field: RelationField,
): Promise<Control> {
  const { add, remove } = draft.links.get(field) ?? { add: [], remove: [] };
  const linked = row && (await linksOf(request, section, field, row.id));
  const shown = [...new Set([...(linked?.ids ?? []).map(String), ...remove])];
  const names = await targetNames(request, field, keysIn(storedAs(field), [...shown, ...add]));
  const item = (key: string, part: string, word: string, checked: boolean) =>
    html`<li><span>${showRelated(request, field, key, names)}</span>${checkbox(`${field.name}.${part}`, key, checked, [word, html`<span class="unseen"> ${names.get(key)?.name ?? key}</span>`])}</li>`;
  const remover = { name: `${field.name}.remove`, "aria-label": `Remove from ${labelOf(field)}` };
  const typed = (part: string) => draft.unmatched.get(`${field.name}.${part}`)?.text;
  return (own) => [
    html`<ul class="links">${shown.map((key) => item(key, "remove", "Remove", remove.includes(key)))}${add.map((key) => item(key, "add", "Add", true))}</ul>`,
    linked?.more,
    picker(request, {
      section,
      field,
      own: { ...own, name: `${field.name}.add` },
      typed: typed("add"),
      collects: "Add",
    }),
    (linked?.more || typed("remove")) &&
      picker(request, {
        section,
        field,
        own: remover,
        query: { linked: `${row?.id}` },
        typed: typed("remove"),
        collects: "Remove",
      }),
  ];
}

async function oneControl({ request, section, draft }: Editing, field: RelationField): Promise<Control> {
  const typed = draft.unmatched.get(field.name)?.text;
  const key = typed ? null : draft.texts.get(field);
  const [named] = (await targetNames(request, field, keysIn(storedAs(field), key ? [key] : []))).values();
  const target = request.sectionOf(field.relation.target);
  return (own) =>
    html`<div class="beside">${picker(request, { section, field, own, key, typed, name: named?.name })}${binMark(named)}
    ${named && target && html`<a href="${request.rowUrl(target, named.id)}" aria-label="Open ${named.name}">Open</a>`}</div>`;
}

function fileControl({ request, section, draft, row }: Editing, field: Field): Control {
  const stored = row?.[field.name] ? row : undefined;
  const pending = draft.pendingFile(field);
  const accept = field.content === "image" ? "image/*" : field.types?.join(",");
  return (own) => [
    stored &&
      html`<div class="beside stored">${showValue(request, field, { section, row: stored, related: new Map() })}
      ${field.null && checkbox(`${field.name}.null`, "true", draft.files.get(field) === null, "Remove")}</div>`,
    html`<input type="file"${attributes({ ...own, accept, "aria-required": false })}>`,
    pending && [
      hidden(`${field.name}.lost`, pending),
      checkbox(`${field.name}.decline`, "true", false, "Save without the new file"),
    ],
  ];
}

function choiceControl(field: Field, text: string | null, isNew: boolean): Control {
  // A box would turn any other stored value into false.
  if (field.kind === "boolean" && !field.null && (isNew || text === "true" || text === "false")) {
    return (own) => [
      hidden(field.name, "false"),
      html`<input type="checkbox"${attributes({ ...own, value: "true", checked: text === "true", "aria-required": false })}>`,
    ];
  }
  const options = field.values?.map((value) => [value, value] as const) ?? [
    ["true", "Yes"],
    ["false", "No"],
  ];
  // A stored value that is no longer on offer must not turn into the first one.
  const stray = text === null || options.some(([value]) => value === text) ? [] : [[text, text] as const];
  const none = field.null || text === null ? [["", field.null ? "null" : "Choose…"] as const] : [];
  return (own) => select(own, [...none, ...options, ...stray], text);
}

/** A date input drops what it cannot read, so such text gets a plain one. */
function inputOf(field: Field, text: string): Own {
  if (field.secret) return { type: "password", autocomplete: "new-password" };
  const isReal = text === "" || !(parseDate(text.slice(0, 10)) instanceof Invalid);
  if (field.kind === "date" && isReal && text.length <= 10) return { type: "date", value: text };
  if (field.kind === "datetime" && isReal && /^(?:\d{4}-\d\d-\d\dT[\d:.]+Z?)?$/.test(text))
    return { type: "datetime-local", step: "any", value: text.replace(/(?:\.000)?Z$/, "") };
  const isShort = isNumber(field) || kindOf(field).family === "formatted";
  return { value: text, inputmode: INPUT_MODES[field.kind], class: isShort && "short" };
}

function textControl(field: Field, text: string | null): Control {
  const isJson = field.kind === "json";
  const hasLines =
    !field.secret && (isJson || ["text", "bytes"].includes(field.kind) || /[\r\n]/.test(text ?? ""));
  const box =
    field.null &&
    holdsEmptyText(field) &&
    checkbox(`${field.name}.null`, "true", text === null, [
      html`<span class="unseen">${labelOf(field)} is </span>`,
      "null",
    ]);
  return (own) => {
    // A browser drops the first line end of a textarea, so it gets one to drop.
    const control = hasLines
      ? html`<textarea${attributes({ ...own, class: isJson && "code", spellcheck: isJson && "false" })}>${"\n"}${text}</textarea>`
      : html`<input${attributes({ ...own, ...inputOf(field, text ?? "") })}>`;
    return html`<div class="beside">${control}${box}</div>`;
  };
}

function controlOf(editing: Editing, field: Field): Control | Promise<Control> {
  if (isRelation(field)) return (field.kind === "m2m" ? manyControl : oneControl)(editing, field);
  if (field.kind === "file") return fileControl(editing, field);
  const text = editing.draft.texts.get(field) ?? null;
  return field.kind === "boolean" || field.values
    ? choiceControl(field, text, editing.draft.isNew)
    : textControl(field, text);
}

/** The labelled control that suits a field's kind. */
export async function fieldInput(
  editing: Editing,
  field: Field,
  errors: readonly string[],
): Promise<Content> {
  const { draft, section } = editing;
  const isSetOnce = addableFields(section).includes(field) && !section.editable.includes(field);
  const isFilledIn =
    draft.isNew &&
    (Boolean(field.databaseDefault) || (field.default !== undefined && !hasFixedDefault(field)));
  const help = [
    field.description,
    field.kind === "datetime" && "In UTC.",
    field.kind === "bytes" && "In base64.",
    field.secret && "Secret: it is never shown again.",
    isFilledIn && "Leave it empty for the default.",
    isSetOnce && "It cannot be changed here later.",
    isSetOnce && section.model.beforeSave && "Leave it empty if the model fills it in.",
  ];
  const isRequired = field.required && field.kind !== "boolean";
  return labelled(
    { name: field.name, label: labelOf(field), help: help.filter(Boolean).join(" "), errors, isRequired },
    await controlOf(editing, field),
  );
}
