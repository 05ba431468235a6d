import { basename } from "node:path";
import type { FieldSpec } from "../../generators/field-syntax/types.ts";
import { testOf } from "../../generators/project/app-index.ts";
import type { JobInfo } from "../../generators/project/jobs.ts";
import { mailTest } from "../../generators/project/mails.ts";
import type { ModelInfo } from "../../generators/project/models.ts";
import type { ApiInfo, AppInfo, ProjectInfo, ResourceInfo } from "../../generators/project/read.ts";
import { SETTINGS_FILE } from "../../generators/project/root.ts";

/** One row of the project's tree. */
export type Item = {
  id: string;
  name: string;
  /** How a command names it: `blog`, `blog/Post`. */
  target: string;
  /** Empty for the project itself. */
  app: string;
  file: string;
  /** Where its tests are or would be. None means all. */
  tests: string[];
} & (
  | { kind: "project" }
  | { kind: "app"; info: AppInfo }
  | { kind: "api"; info: ApiInfo }
  | { kind: "resource"; info: ResourceInfo }
  | { kind: "model"; info: ModelInfo }
  | { kind: "field"; info: FieldSpec; model: string }
  | { kind: "permission" }
  | { kind: "job"; info: JobInfo }
  | { kind: "mail" }
  | { kind: "broken"; problem: string }
);

export function nounOf(kind: Item["kind"]): string {
  if (kind === "broken") return "file";
  return kind === "api" ? "API" : kind;
}

export type ModelItem = Extract<Item, { kind: "model" }>;

/** The model that an item is, serves, or is a field of. */
export function modelOf(items: readonly Item[], item: Item): ModelItem | undefined {
  if (item.kind === "model") return item;
  const label = item.kind === "field" ? item.model : item.kind === "resource" && item.info.model;
  return label
    ? items.find((each): each is ModelItem => each.kind === "model" && each.target === label)
    : undefined;
}

/** They are not among the project's items: the tree shows them when their model is unfolded. */
export function fieldsOf(model: ModelItem): Item[] {
  return model.info.fields.map((info) => ({
    ...model,
    kind: "field",
    id: `${model.id} ${info.name}`,
    name: info.name,
    target: `${model.target}.${info.name}`,
    model: model.target,
    info,
  }));
}

function itemsOfApp(info: AppInfo, problems: ProjectInfo["problems"]): Item[] {
  const app = info.name;
  const member = <Kind extends string>(kind: Kind, name: string, files: string[]) => {
    const file = files.at(-1) ?? info.file;
    return {
      kind,
      id: `${kind} ${file} ${name}`,
      name,
      target: `${app}/${name}`,
      app,
      file,
      tests: files.map(testOf),
    };
  };
  return [
    {
      kind: "app",
      id: `app ${app}`,
      name: app,
      target: app,
      app,
      file: info.file,
      tests: [`apps/${app}/`],
      info,
    },
    ...info.apis.map((api) => ({
      ...member(
        "api",
        api.name,
        api.versions.map(({ file }) => file),
      ),
      info: api,
    })),
    ...info.resources.map((resource) => ({
      ...member("resource", resource.name, [resource.file]),
      info: resource,
    })),
    ...info.models.map((model) => ({ ...member("model", model.name, [model.file]), info: model })),
    ...info.permissions.map(({ name, file }) => member("permission", name, [file])),
    ...info.jobs.map((job) => ({ ...member("job", job.name, [job.file]), info: job })),
    ...info.mails.map(({ name, files }) => ({
      ...member("mail", name, files),
      tests: [mailTest(app, name)],
    })),
    ...problems
      .filter(({ file }) => file.startsWith(`apps/${app}/`))
      .map(({ file, message }) => ({ ...member("broken", basename(file), [file]), problem: message })),
  ];
}

export function itemsOf({ name, apps, problems }: ProjectInfo): Item[] {
  const project: Item = {
    kind: "project",
    id: "project",
    name,
    target: name,
    app: "",
    file: SETTINGS_FILE,
    tests: [],
  };
  return [project, ...apps.flatMap((app) => itemsOfApp(app, problems))];
}
