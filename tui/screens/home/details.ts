import { basename } from "node:path";
import { formatField } from "../../../generators/field-syntax/format.ts";
import {
  type FieldSpec,
  isRelation,
  type PayloadField,
  typeOf,
} from "../../../generators/field-syntax/types.ts";
import { camelCase } from "../../../generators/names.ts";
import type { ApiDefinition } from "../../../generators/project/definitions.ts";
import type { JobInfo } from "../../../generators/project/jobs.ts";
import type { ModelInfo } from "../../../generators/project/models.ts";
import type { ApiInfo, AppInfo, ResourceInfo } from "../../../generators/project/read.ts";
import { DEFAULT_TIME_ZONE } from "../../../runtime/rules/schedule.ts";
import { findingLines, migrationLines } from "../../components/health.ts";
import { count, section, table, wrap } from "../../state/display/text.ts";
import { paintMethod, theme } from "../../state/display/theme.ts";
import { type Item, nounOf } from "../../state/items.ts";
import type { Workspace } from "../../state/workspace.ts";
import { curlParts } from "./curl.ts";
import { payloadField, shapeOf } from "./payload-field.ts";
import { routeLines } from "./routes.ts";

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
  const tryIt = section(`Try it ${theme.faint("(x calls it, c copies this)")}`, curl);
  if (item.kind === "project") return projectLines(workspace, width);
  if (item.kind === "app") return appLines(item.info, width);
  if (item.kind === "api") return apiLines(item.info, tryIt, width);
  if (item.kind === "resource") return resourceLines(workspace, item.info, tryIt, width);
  if (item.kind === "model") return modelLines(workspace, item.info, width);
  if (item.kind === "field") return fieldLines(item, width);
  if (item.kind === "job") return jobLines(item.info, item.target, width);
  const file = facts([["File", item.file]], width);
  if (item.kind === "broken") {
    const advice = `Press ${key("e")} to edit it. What it defines is missing here until it can be read.`;
    return [...file, "", ...wrap(item.problem, width, `${theme.bad("✗")} `), "", ...wrap(advice, width)];
  }
  const use = theme.accent(`permissions: [${camelCase(item.name)}]`);
  return [...file, ...section("In an API or a resource", wrap(use, width, "  "))];
}

function projectLines(workspace: Workspace, width: number): string[] {
  const { items, servedAt, server, isServerDown, project } = workspace;
  const totals = (["app", "api", "resource", "model"] as const).map((kind) =>
    count(items.filter((item) => item.kind === kind).length, nounOf(kind)),
  );
  const summary =
    items.length > 1 ? totals.join(theme.faint(" · ")) : `No apps yet. Press ${key("n")} to add the first.`;
  const running = isServerDown
    ? `${theme.bad("✗")} It failed, and starts again when you save a file. ${key("o")} shows why.`
    : `${theme.good("●")} ${servedAt ?? "Starting…"}`;
  const serving = server?.isRunning ? running : `${theme.faint("○")} Stopped. Press ${key("s")} to start it.`;
  const admin =
    servedAt && project?.hasAdmin ? wrap(`Admin site: ${servedAt}/mindoff/admin/`, width, "  ") : [];
  return [
    ...wrap(summary, width),
    ...section("Dev server", [...wrap(serving, width, "  "), ...admin]),
    ...section(`Migrations ${theme.faint("(m)")}`, migrationLines(workspace, width)),
    ...section(`Doctor ${theme.faint("(D)")}`, findingLines(workspace, width)),
    ...section("Routes", project?.apps.flatMap((app) => routeLines(app, width)) ?? []),
  ];
}

function appLines(app: AppInfo, width: number): string[] {
  const { file, models } = app;
  const routes = routeLines(app, width);
  const tables = models.map((model) => [model.name, theme.faint(count(model.fields.length, "field"))]);
  const isEmpty = routes.length + tables.length + app.jobs.length === 0;
  return [
    ...facts(
      [
        ["Prefix", `${app.prefix}/`],
        ["File", file],
      ],
      width,
    ),
    ...(isEmpty
      ? ["", ...wrap(`Nothing here yet. Press ${key("n")} to add an API, a resource or a model.`, width)]
      : []),
    ...section("Routes", routes),
    ...section("Models", indented(tables, width)),
    ...section(
      "Jobs",
      indented(
        app.jobs.map((job) => [job.name, theme.faint(job.schedule ?? "")]),
        width,
      ),
    ),
  ];
}

function keyRows(field: PayloadField, prefix = ""): Row[] {
  const name = prefix + field.name;
  return [
    [field.null || field.default !== undefined ? `${name}?` : name, fieldRow(field).slice(1).join(" ")],
    ...(field.fields ?? []).flatMap((key) => keyRows(key, `${name}.`)),
  ];
}

/** ArkType's string syntax reads well as it is. The code that the generator writes for some types does not. */
function payloadRows({ name, definition, optional, field: known }: ApiDefinition["payload"][number]): Row[] {
  if (known) return keyRows(known);
  const field = payloadField(name, definition);
  const isCode =
    ["enum", "decimal", "slug"].includes(field.type) || /expected: "at (least|most)/.test(definition);
  const text =
    isCode && !shapeOf(definition) ? fieldRow(field).slice(1).join(" ") : theme.special(definition);
  return [[optional ? `${name}?` : name, text]];
}

function apiLines(api: ApiInfo, tryIt: string[], width: number): string[] {
  const latest = api.versions.at(-1);
  if (!latest) return [];
  const versions = api.versions.map(({ version, method, file }) => [
    `v${version}`,
    paintMethod(method),
    basename(file),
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
    ...section("Payload", indented(latest.payload.flatMap(payloadRows), width)),
    ...tryIt,
    ...section("Versions", versions.length > 1 ? indented(versions, width) : []),
  ];
}

function jobLines(
  { schedule, timeZone, queue, file, payload }: JobInfo,
  target: string,
  width: number,
): string[] {
  const command = `mindoff jobs run ${target}${payload.every(({ optional }) => optional) ? "" : " --payload JSON"}`;
  return [
    ...facts(
      [
        ["Schedule", schedule && `${schedule}${theme.faint(` · ${timeZone ?? DEFAULT_TIME_ZONE}`)}`],
        ["Queue", queue],
        ["File", file],
      ],
      width,
    ),
    ...section("Payload", indented(payload.flatMap(payloadRows), width)),
    ...section(`Run it ${theme.faint("(x; v shows its runs)")}`, wrap(theme.accent(command), width, "  ")),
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
    ...routes.flatMap(([path = "", allowed]) =>
      wrap(`${theme.strong(path.padEnd(url.length + "<id>/".length))}  ${allowed}`, width),
    ),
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
    formatField({ ...field, name: "", type: "string", isObject: false }).match(
      /(?:"(?:[^"\\]|\\.)*"|[^:])+/g,
    ) ?? [];
  const detail = isRelation(field) ? `→ ${field.target}` : field.values?.join(" | ");
  const notes = [detail, theme.faint(modifiers.slice(1).join(" "))].filter(Boolean).join(" ");
  return [field.name, theme.special(typeOf(field)), notes];
}

function fieldLines({ info, model, file }: Extract<Item, { kind: "field" }>, width: number): string[] {
  const [, type, notes] = fieldRow(info);
  return [
    ...facts(
      [
        ["Type", type],
        ["Rules", notes],
        ["Model", model],
        ["File", file],
      ],
      width,
    ),
    "",
    ...wrap(`${key("R")} renames it and ${key("C")} changes it, each with its migration.`, width),
  ];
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
    ...section(
      `Fields ${theme.faint("(→ selects, v shows the rows)")}`,
      indented(model.fields.filter((field) => !isRelation(field)).map(fieldRow), width),
    ),
    ...section("Relations", indented(model.fields.filter(isRelation).map(fieldRow), width)),
    ...section("Pointed to by", indented(incoming, width)),
  ];
}
