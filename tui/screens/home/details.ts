import { formatField } from "../../../generators/fields/format.ts";
import { type FieldSpec, isRelation } from "../../../generators/fields/types.ts";
import type { ModelInfo } from "../../../generators/model/read.ts";
import type { ApiInfo, AppInfo, ResourceInfo } from "../../../generators/project/read.ts";
import { findingLines, migrationLines } from "../../components/health.ts";
import { count, section, table, wrap } from "../../components/text.ts";
import { paintMethod, theme } from "../../components/theme.ts";
import { type Item, nounOf } from "../../state/items.ts";
import type { Workspace } from "../../state/workspace.ts";
import { curlParts } from "./curl.ts";

type Row = string[];

const ACCESS: Record<string, string> = {
  public: "anyone",
  read: "anyone reads, users write",
  authenticated: "signed-in users",
  admin: "staff only",
};

const key = theme.title;
const indented = (rows: Row[], width: number) => table(rows, width - 2).map((line) => `  ${line}`);
const accessOf = (access: string) => `${access}${ACCESS[access] ? theme.faint(` · ${ACCESS[access]}`) : ""}`;

function facts(rows: [string, string | undefined | false][], width: number): string[] {
  return table(
    rows.flatMap(([name, value]) => (value ? [[theme.faint(name), value]] : [])),
    width,
  );
}

/** Everything about the selected item, for a pane of this width. */
export function detailLines(workspace: Workspace, item: Item, width: number): string[] {
  const curl = curlParts(item, workspace.address).flatMap((part, position, all) => {
    const continued = position < all.length - 1 ? `${part} \\` : part;
    return wrap(theme.accent(continued), width, position === 0 ? "  " : "    ");
  });
  const tryIt = section(`Try it ${theme.faint("(c copies)")}`, curl);
  if (item.kind === "project") return projectLines(workspace, width);
  if (item.kind === "app") return appLines(item.info, width);
  if (item.kind === "api") return apiLines(item.info, tryIt, width);
  if (item.kind === "resource") return resourceLines(workspace, item.info, tryIt, width);
  if (item.kind === "model") return modelLines(workspace, item.info, width);
  return facts([["File", item.file]], width);
}

function projectLines(workspace: Workspace, width: number): string[] {
  const { items, servedAt, server } = workspace;
  const totals = (["app", "api", "resource", "model"] as const).map((kind) =>
    count(items.filter((item) => item.kind === kind).length, nounOf(kind)),
  );
  const summary =
    items.length > 1 ? totals.join(theme.faint(" · ")) : `No apps yet. Press ${key("n")} to add the first.`;
  const serving = server?.isRunning
    ? `${theme.good("●")} ${servedAt ?? "Starting…"}`
    : `${theme.faint("○")} Stopped. Press ${key("s")} to start it.`;
  return [
    ...wrap(summary, width),
    ...section("Dev server", wrap(serving, width, "  ")),
    ...section(`Migrations ${theme.faint("(m)")}`, migrationLines(workspace, width)),
    ...section(`Doctor ${theme.faint("(D)")}`, findingLines(workspace, width)),
  ];
}

function routeRows({ versions }: ApiInfo): Row[] {
  return versions.flatMap(({ method, paths }) => paths.map((path) => [paintMethod(method), path]));
}

function appLines({ name, file, apis, resources, models }: AppInfo, width: number): string[] {
  const routes = [...apis.flatMap(routeRows), ...resources.map(({ url }) => [theme.special("REST"), url])];
  const tables = models.map((model) => [model.name, theme.faint(count(model.fields.length, "field"))]);
  const isEmpty = routes.length + tables.length === 0;
  return [
    ...facts(
      [
        ["Prefix", `/v<N>/${name}/`],
        ["File", file],
      ],
      width,
    ),
    ...(isEmpty
      ? ["", ...wrap(`Nothing here yet. Press ${key("n")} to add an API, a resource or a model.`, width)]
      : []),
    ...section("Routes", indented(routes, width)),
    ...section("Models", indented(tables, width)),
  ];
}

function apiLines(api: ApiInfo, tryIt: string[], width: number): string[] {
  const latest = api.versions.at(-1);
  if (!latest) return [];
  const payload = latest.payload.map(({ name, definition, optional }) => [
    optional ? `${name}?` : name,
    theme.special(definition),
  ]);
  const versions = api.versions.map(({ version, method, file }) => [
    `v${version}`,
    paintMethod(method),
    file,
  ]);
  return [
    ...latest.paths.flatMap((path) =>
      wrap(theme.strong(path), width, `${theme.strong(paintMethod(latest.method))} `),
    ),
    ...(latest.description ? wrap(theme.faint(latest.description), width) : []),
    "",
    ...facts(
      [
        ["Access", accessOf(latest.access)],
        ["Mode", latest.mode === "queue" && `queue${theme.faint(" · runs as a background job")}`],
        ["Route", `${api.app}__${api.name}`],
        ["File", latest.file],
      ],
      width,
    ),
    ...section("Payload", indented(payload, width)),
    ...tryIt,
    ...section("Versions", versions.length > 1 ? indented(versions, width) : []),
  ];
}

function resourceLines(
  workspace: Workspace,
  resource: ResourceInfo,
  tryIt: string[],
  width: number,
): string[] {
  const { url, model: label, access, owner, file } = resource;
  const model = modelsOf(workspace).find((each) => each.label === label);
  const methods = (names: string) => names.split(" ").map(paintMethod).join(" ");
  const routes = [
    [url, methods("get post")],
    [`${url}<id>/`, methods("get put patch delete")],
  ];
  return [
    ...routes.flatMap(([path = "", allowed]) => wrap(`${theme.strong(path)}  ${allowed}`, width)),
    "",
    ...facts(
      [
        ["Access", accessOf(access)],
        ["Owner", owner],
        ["Model", label],
        ["File", file],
      ],
      width,
    ),
    ...section("Fields", indented(model?.fields.map(fieldRow) ?? [], width)),
    ...tryIt,
  ];
}

function modelsOf({ project }: Workspace): ModelInfo[] {
  return project?.apps.flatMap(({ models }) => models) ?? [];
}

function fieldRow(field: FieldSpec): Row {
  const modifiers =
    formatField({ ...field, name: "", type: "string" }).match(/(?:"(?:[^"\\]|\\.)*"|[^:])+/g) ?? [];
  const detail = isRelation(field) ? `→ ${field.target}` : field.values?.join(" | ");
  const notes = [detail, theme.faint(modifiers.slice(1).join(" "))].filter(Boolean).join(" ");
  return [field.name, theme.special(field.type), notes];
}

function modelLines(workspace: Workspace, model: ModelInfo, width: number): string[] {
  const incoming = modelsOf(workspace).flatMap(({ label, fields }) =>
    fields
      .filter(({ target }) => target === model.label)
      .map(({ name, type, related }) => [
        `${label}.${name}`,
        theme.special(type),
        related ? `as ${related}` : "",
      ]),
  );
  const served = workspace.project?.apps
    .flatMap(({ resources }) => resources)
    .filter((each) => each.model === model.label);
  return [
    ...facts(
      [
        ["Table", model.table],
        ["Id", model.id],
        ["Delete", model.softDelete && "soft"],
        ["Served", served?.map(({ url }) => url).join(" ")],
        ["File", model.file],
      ],
      width,
    ),
    ...section("Fields", indented(model.fields.filter((field) => !isRelation(field)).map(fieldRow), width)),
    ...section("Relations", indented(model.fields.filter(isRelation).map(fieldRow), width)),
    ...section("Pointed to by", indented(incoming, width)),
  ];
}
