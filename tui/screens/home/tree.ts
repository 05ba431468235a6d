import { fit, listRow, spread } from "../../state/display/text.ts";
import { paintMethod, theme } from "../../state/display/theme.ts";
import { Filter } from "../../state/filter.ts";
import { fieldsOf, type Item, modelOf } from "../../state/items.ts";
import { ListCursor } from "../../state/scroll.ts";
import type { Workspace } from "../../state/workspace.ts";

function badgeOf(item: Item): string {
  if (item.kind === "api") return paintMethod(item.info.versions.at(-1)?.method ?? "");
  if (item.kind === "resource") return theme.special("REST");
  if (item.kind === "job" || item.kind === "mail") return theme.special(item.kind);
  if (item.kind === "broken") return theme.bad("broken");
  return item.kind === "model" ? theme.accent("model") : theme.faint("permit");
}

function searchText(item: Item): string {
  const paths = item.kind === "api" ? item.info.versions.flatMap(({ paths }) => paths) : [];
  return [item.kind, item.target, item.name, ...wordsBeside(item), ...paths].join(" ");
}

/** What a row shows beside its name. */
function wordsBeside(item: Item): string[] {
  if (item.kind === "project" || item.kind === "app") return [];
  if (item.kind === "field") return [item.info.type];
  const versions = item.kind === "api" ? item.info.versions.map(({ version }) => `v${version}`) : [];
  return [Bun.stripANSI(badgeOf(item)), ...versions];
}

/** The project's items as rows that fold and filter. The selection stays on its item as they change. */
export class ProjectTree {
  readonly filter = new Filter(() => this.#applyFilter());
  readonly cursor = new ListCursor(() => this.#currentRows());
  readonly #workspace: Workspace;
  readonly #folded = new Set<string>();
  /** The ids of the models whose fields are shown. */
  readonly #unfolded = new Set<string>();
  #items: readonly Item[] = [];
  #rows: Item[] = [];

  constructor(workspace: Workspace) {
    this.#workspace = workspace;
  }

  fold(isFolded: boolean): void {
    const { selected } = this.cursor;
    const model = selected?.kind === "resource" ? undefined : selected && modelOf(this.#items, selected);
    if (model && (isFolded ? this.#unfolded.delete(model.id) : this.#unfolded.add(model.id))) {
      this.#rebuild(isFolded ? model.id : undefined);
      return;
    }
    const { app = "" } = selected ?? {};
    if (isFolded) this.#folded.add(app);
    else this.#folded.delete(app);
    this.#rebuild(isFolded ? `app ${app}` : undefined);
  }

  lines(width: number, height: number, isFocused: boolean): string[] {
    const filter = this.filter.lines(width);
    const rows = this.cursor.window(Math.max(1, height - filter.length), (item, isSelected) =>
      listRow(this.#label(item, width - 2), width, isSelected, isFocused),
    );
    return [...filter, ...(rows.length > 0 ? rows : [theme.faint("  Nothing matches.")])];
  }

  #label(item: Item, width: number): string {
    if (item.kind === "project") return theme.strong(item.name);
    if (item.kind === "app") {
      const { apis, resources, models, permissions, jobs, mails } = item.info;
      const total =
        apis.length + resources.length + models.length + permissions.length + jobs.length + mails.length;
      const isFolded = this.#folded.has(item.app) && !this.filter.query;
      return spread(
        `${theme.faint(isFolded ? "▸" : "▾")} ${theme.strong(item.name)}`,
        isFolded ? theme.faint(`${total}`) : "",
        width,
      );
    }
    if (item.kind === "field")
      return spread(`    ${theme.faint("·")} ${item.name}`, theme.faint(item.info.type), width);
    const versions = item.kind === "api" ? item.info.versions.map(({ version }) => version) : [];
    const tag = versions.length > 3 ? `v${versions[0]}…${versions.at(-1)}` : `v${versions.join()}`;
    const label = `  ${fit(badgeOf(item), 6)} ${item.name}`;
    if (item.kind === "model" && item.info.fields.length > 0)
      return spread(label, theme.faint(this.#unfolded.has(item.id) ? "▾" : "▸"), width);
    // A lone v1 gives way to a long name. Any other version is worth a cut.
    if (tag === "v1") return spread(label, theme.faint(tag), width);
    return versions.length > 0 ? `${fit(label, width - tag.length - 1)} ${theme.faint(tag)}` : label;
  }

  #currentRows(): Item[] {
    const { items, revealed } = this.#workspace;
    if (items === this.#items) return this.#rows;
    this.#items = items;
    this.#workspace.revealed = undefined;
    const wanted = items.find(({ id }) => id === revealed);
    if (wanted) {
      this.#folded.delete(wanted.app);
      this.filter.clear();
    }
    this.#rebuild(wanted?.id);
    // The last match has just been removed.
    if (this.#rows.length === 0 && !this.filter.isTyping) this.filter.clear();
    return this.#rows;
  }

  #matches(item: Item): boolean {
    return item.kind !== "project" && this.filter.matches(searchText(item));
  }

  #rebuild(selectedId = this.#rows[this.cursor.index]?.id): void {
    const { query } = this.filter;
    // A dot, as in Post.title, asks for fields.
    const showsFields = ({ id }: Item) => this.#unfolded.has(id) || query.includes(".");
    const items = this.#items.flatMap((item) =>
      item.kind === "model" && showsFields(item) ? [item, ...fieldsOf(item)] : item,
    );
    if (query) {
      const found = new Set(items.filter((item) => this.#matches(item)));
      const above = new Set(
        [...found].flatMap((item) => (item.kind === "field" ? [item.app, item.model] : item.app)),
      );
      this.#rows = items.filter(
        (item) => found.has(item) || (["app", "model"].includes(item.kind) && above.has(item.target)),
      );
    } else {
      this.#rows = items.filter(
        ({ kind, app }) => kind === "project" || kind === "app" || !this.#folded.has(app),
      );
    }
    this.cursor.select(({ id }) => id === selectedId);
  }

  #applyFilter(): void {
    const { query } = this.filter;
    // What was found stays selected once the filter is cleared, even in a folded app.
    const selected = this.#rows[this.cursor.index];
    if (!query && selected && selected.kind !== "app") this.#folded.delete(selected.app);
    const model = !query && selected?.kind === "field" && modelOf(this.#items, selected);
    if (model) this.#unfolded.add(model.id);
    this.#rebuild();
    if (query && !this.cursor.select(({ name }) => name === query))
      this.cursor.select((item) => this.#matches(item));
  }
}
