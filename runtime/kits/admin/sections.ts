import { UserModel } from "../../core/permissions/user.ts";
import type { Runtime } from "../../core/runtime.ts";
import { type AnyRow, describeModel, type ModelDescription } from "../../db/models/description.ts";
import { displayFields } from "../../db/models/display.ts";
import type { Field } from "../../db/models/field.ts";
import { whyListIsReadOnly } from "../../db/models/through.ts";
import { sentenceCase, snakeCase } from "../../rules/names.ts";
import { pluralOf } from "../../rules/plurals.ts";
import { GroupModel } from "../auth/index.ts";
import { type AdminAction, isSearchable, type ModelAdmin } from "./settings.ts";

export const USERS = describeModel(UserModel);
export const GROUPS = describeModel(GroupModel);

const MAX_DEFAULT_COLUMNS = 6;
const LONG_KINDS = ["text", "json", "bytes", "uuid"];

export const labelOf = ({ name, label }: Field): string =>
  label ?? (name === "id" ? "ID" : sentenceCase(name) || name);
export const titleOf = ({ name }: ModelDescription): string => sentenceCase(name);
export const pluralTitleOf = ({ name }: ModelDescription): string => sentenceCase(pluralOf(name));

/** As in "1 invoice line" and "2,240 invoice lines". */
export function counted(model: ModelDescription, count: number): string {
  return `${count.toLocaleString("en")} ${(count === 1 ? titleOf : pluralTitleOf)(model).toLowerCase()}`;
}

/** The field that names a model's rows, where one does. */
export const nameFieldOf = (model: ModelDescription): Field | undefined => {
  const [first, second] = typeof model.display === "function" ? [] : displayFields(model);
  return second ? undefined : first;
};

/** One model as the site shows it, with its settings filled in. */
export class Section {
  readonly model: ModelDescription;
  /** As in `sales/invoice_line`. */
  readonly path: string;
  readonly title: string;
  readonly plural: string;
  /** Every field that may be shown. */
  readonly fields: readonly Field[];
  readonly editable: readonly Field[];
  /** "name" stands for the row's own name. */
  readonly columns: readonly (Field | "name")[];
  readonly filters: readonly Field[];
  readonly search: readonly Field[];
  readonly ordering: string;
  readonly actions: ReadonlyMap<string, AdminAction<AnyRow> & { label: string }>;
  /** A file could set what the forms guard: read-only fields, passwords and rights. */
  readonly takesImports: boolean;

  constructor(model: ModelDescription, options: Partial<ModelAdmin> = {}) {
    const named = (names: readonly string[] | undefined) => names?.flatMap((name) => model.field(name) ?? []);
    this.model = model;
    this.path = `${model.app}/${snakeCase(model.name)}`;
    this.title = titleOf(model);
    this.plural = pluralTitleOf(model);
    this.fields = model.fields.filter(({ secret }) => !secret);
    this.editable = this.fields.filter(
      (field) => !field.auto && !options.readOnly?.includes(field.name) && !whyListIsReadOnly(field),
    );
    this.columns = named(options.columns) ?? this.#usualColumns();
    this.filters =
      named(options.filters) ?? this.fields.filter(({ name }) => name !== "id" && name !== "deleted_at");
    this.search = named(options.search) ?? this.fields.filter(isSearchable);
    this.ordering = options.ordering ?? "-id";
    this.actions = new Map(
      Object.entries(options.actions ?? {}).map(([key, action]) => [
        key,
        { label: sentenceCase(key), ...action },
      ]),
    );
    this.takesImports = model !== USERS && model !== GROUPS && !options.readOnly?.length;
  }

  #usualColumns(): (Field | "name")[] {
    const { model } = this;
    const naming = typeof model.display === "function" ? [] : displayFields(model);
    const short = model.columns.filter(
      (field) =>
        !field.secret &&
        !naming.includes(field) &&
        !LONG_KINDS.includes(field.kind) &&
        !field.auto &&
        field !== model.id,
    );
    const id = naming.length > 0 && model.idKind !== "uuid" ? [model.id] : [];
    // A field that every row has says more than one that is often null.
    const wanted = [...id, ...short.filter((field) => !field.null), ...short.filter((field) => field.null)];
    const chosen = wanted.slice(0, MAX_DEFAULT_COLUMNS);
    const updated =
      model.timestamps && chosen.length < MAX_DEFAULT_COLUMNS ? [model.field("updated_at") as Field] : [];
    return ["name", ...model.columns.filter((field) => chosen.includes(field)), ...updated];
  }
}

/** The project's models, then users and groups. */
export function sectionsOf({ apps, settings }: Runtime): Map<ModelDescription, Section> {
  const models = [...apps.flatMap((app) => (app.models ?? []).map(describeModel)), USERS, GROUPS];
  return new Map(
    models.flatMap((model) => {
      const options = settings.admin?.models.find((each) => each.model === model.model);
      return options?.hidden ? [] : [[model, new Section(model, options)]];
    }),
  );
}
