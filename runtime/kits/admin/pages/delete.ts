import { deleteRows, restoreRows } from "../../../db/deletion/delete.ts";
import { transaction } from "../../../db/transaction.ts";
import { entriesOf, record, recording } from "../data/history.ts";
import { type Counts, countImpact, type Effect, examplesOf } from "../data/impact.ts";
import { nameOf } from "../data/names.ts";
import { hasIdIn, readRows, type Values } from "../data/rows.ts";
import { type AdminRequest, denied, type Id, notFound } from "../request.ts";
import { counted, labelOf, type Section, USERS } from "../sections.ts";
import { type Content, html } from "../view/html.ts";
import { crumbOf, page } from "../view/layout.ts";
import { alert, hidden, linkButton, panel, postForm } from "../view/parts.ts";
import { listQueryOf } from "./return-url.ts";

const TITLES: Record<Effect, string> = {
  blocking: "In the way",
  deleted: "Will be deleted for good",
  updated: "Will be kept, but no longer point here",
};

export interface Deletion {
  section: Section;
  ids: readonly Id[];
  /** The rows are in the bin, and go for good. */
  isPurge: boolean;
  /** That of the list to go back to. */
  listQuery: URLSearchParams;
}

const goesToBin = ({ section, isPurge }: Deletion) => section.model.softDelete && !isPurge;

const rowsOf = (table: string, count: number) =>
  `${count.toLocaleString("en")} ${count === 1 ? "row" : "rows"} of ${table}`;

async function impactLine(
  request: AdminRequest,
  deletion: Deletion,
  effect: Effect,
  [label, count]: [string, number],
) {
  const [modelLabel, fieldName] = label.split(".");
  const model = request.runtime.descriptions.find((each) => each.label === modelLabel);
  const field = fieldName && model?.field(fieldName);
  if (!model)
    return html`<li><strong>${rowsOf(label, count)}</strong><span class="muted">a table that this site does not show</span></li>`;
  if (field) {
    const where = `${labelOf(field).toLowerCase()} of ${counted(model, 2).slice(2)}`;
    return html`<li><strong>${count.toLocaleString("en")} ${count === 1 ? "link" : "links"}</strong><span class="muted">among the ${where}</span></li>`;
  }
  const section = request.sectionOf(model);
  const deleting = {
    model: deletion.section.model,
    ids: deletion.ids,
    reachesChildren: !goesToBin(deletion),
  };
  const examples = section ? await examplesOf(request, deleting, model, effect) : [];
  const links =
    section &&
    examples.map(
      ({ id, name }, at) => html`${at > 0 && ", "}<a href="${request.rowUrl(section, id)}">${name}</a>`,
    );
  const rest =
    examples.length > 0 &&
    count > examples.length &&
    ` and ${(count - examples.length).toLocaleString("en")} more`;
  const skipsBin =
    effect === "deleted" &&
    model.softDelete &&
    !goesToBin(deletion) &&
    !(deletion.isPurge && model === deleting.model && count === deleting.ids.length) &&
    html`<p class="error">Skips the bin, and cannot be restored.</p>`;
  return html`<li><strong>${counted(model, count)}</strong><div>${links}${rest}${skipsBin}</div></li>`;
}

/** As in "1 author, 3 books, and 2 loans". */
function deletedText({ runtime }: AdminRequest, { section }: Deletion, { deleted }: Counts): string {
  const models = [...new Set([section.model, ...runtime.descriptions])].filter(
    ({ label }) => label in deleted,
  );
  const parts = models.map((model) => counted(model, deleted[model.label] ?? 0));
  const outside = Object.entries(deleted)
    .filter(([label]) => !runtime.descriptions.some((model) => model.label === label.split(".")[0]))
    .map(([table, count]) => rowsOf(table, count));
  return new Intl.ListFormat("en").format([...parts, ...outside]) || "nothing";
}

/** Why this user may not go on, whatever the models' rules say. */
function refusalOf(
  request: AdminRequest,
  { section, ids }: Deletion,
  { deleted }: Counts,
): string | undefined {
  if (section.model === USERS && ids.includes(request.user.id)) return "You cannot delete yourself.";
  // mindoff's own rows, such as a user's tokens, go with their owner.
  const own = new Set(request.runtime.apps.flatMap(({ models }) => models ?? []).map(({ label }) => label));
  const barred = request.runtime.descriptions.filter(
    (model) => own.has(model.label) && model.label in deleted && !request.may(model, "delete"),
  );
  return barred.length > 0
    ? `None of your groups may delete ${barred.map(({ label }) => label).join(" or ")}.`
    : undefined;
}

export async function confirmationPage(
  request: AdminRequest,
  deletion: Deletion,
  warning?: string,
): Promise<Response> {
  const { section, ids, isPurge, listQuery } = deletion;
  const counts = await countImpact(request, section.model, ids, isPurge);
  const isBlocked = Object.keys(counts.blocking).length > 0;
  const refusal = isBlocked
    ? "This cannot be deleted while other rows depend on it. Delete those first, or point them elsewhere."
    : refusalOf(request, deletion, counts);

  const panels: Content[] = [];
  for (const effect of ["blocking", "deleted", "updated"] as const) {
    const lines: Content[] = [];
    for (const entry of Object.entries(counts[effect]))
      lines.push(await impactLine(request, deletion, effect, entry));
    const title = effect === "deleted" && goesToBin(deletion) ? "Will move to the bin" : TITLES[effect];
    if (lines.length > 0) panels.push(panel(title, html`<ul class="impact">${lines}</ul>`));
  }
  const confirm = [
    hidden("action", isPurge ? "purge" : "delete"),
    hidden("ids", JSON.stringify(ids.map(String))),
    hidden("confirmed", JSON.stringify(counts)),
    html`<button class="primary danger">${goesToBin(deletion) ? "Move to the bin" : "Delete for good"}</button>`,
  ];
  const back = linkButton(
    refusal ? "Back" : "Cancel",
    request.listUrl(section, isPurge ? "bin" : "", listQuery),
  );
  const subject =
    ids.length === 1
      ? `“${await nameOf(request, section.model, ids[0] as Id)}”`
      : counted(section.model, ids.length);
  return page(request, {
    title: `Delete ${subject}?`,
    crumbs: [crumbOf(request, section)],
    status: warning ? 409 : 200,
    body: html`<div class="narrow">${(refusal ?? warning) && alert(refusal ?? warning)}${panels}
      ${postForm(request, request.listUrl(section, "batch", listQuery), [!refusal && confirm, back], { class: "tools" })}</div>`,
  });
}

/** Deletes only what was shown: if more would go by now, it asks again. */
export async function deleteConfirmed(
  request: AdminRequest,
  deletion: Deletion,
  confirmed: string,
): Promise<Response> {
  const { section, ids, isPurge, listQuery } = deletion;
  const { model } = section;
  const done = await transaction(request.em, async (em) => {
    const rows = await readRows(request, model, hasIdIn(request, ids), request.database.adapter.lockRows());
    const counts = await countImpact(request, model, ids, isPurge);
    if (JSON.stringify(counts) !== confirmed) return undefined;
    const refusal = refusalOf(request, deletion, counts);
    if (refusal) throw denied(refusal);
    const entries = await entriesOf(request, section, rows, goesToBin(deletion) ? rows : []);
    await deleteRows(em, model.model, { id: { $in: ids } } as never, { hard: isPurge });
    await record(request, model.label, goesToBin(deletion) ? "Moved to the bin" : "Deleted", entries);
    return counts;
  });
  if (!done)
    return confirmationPage(
      request,
      deletion,
      "Nothing was deleted, because the rows have changed. Check them again.",
    );
  const rows = deletedText(request, deletion, done);
  listQuery.delete("page");
  const notice = goesToBin(deletion) ? `Moved ${rows} to the bin.` : `Deleted ${rows}.`;
  return request.redirect(request.listUrl(section, isPurge ? "bin" : "", listQuery), notice);
}

export function deleteRowPage(request: AdminRequest, section: Section, row: Values): Promise<Response> {
  request.require(section, "delete");
  return confirmationPage(request, {
    section,
    ids: [row.id],
    isPurge: Boolean(row["deleted_at"]),
    listQuery: listQueryOf(request),
  });
}

/** Gives what to tell the user. */
export async function restore(request: AdminRequest, section: Section, ids: readonly Id[]): Promise<string> {
  const { model } = section;
  const count = await transaction(request.em, (em) =>
    recording(request, section, "Restored", ids, () =>
      restoreRows(em, model.model, { id: { $in: ids } } as never),
    ),
  );
  return `Restored ${counted(model, count)}.`;
}

export async function restoreRowPage(
  request: AdminRequest,
  section: Section,
  row: Values,
): Promise<Response> {
  request.require(section, "delete");
  if (!row["deleted_at"]) throw notFound(`This ${section.title.toLowerCase()} is not in the bin.`);
  return request.redirect(request.rowUrl(section, row.id), await restore(request, section, [row.id]));
}
