import { propertyValue } from "../edit/literals.ts";
import { readSource } from "../edit/source.ts";
import type { Tree } from "../edit/tree.ts";
import type { MigrationRequest, Statements } from "../migration/stage.ts";
import type { ModelNames } from "../project/model-names.ts";
import { type ModelInfo, modelOptions } from "../project/models.ts";
import { labelSpelling, type Spelling, tableSpelling } from "./rewrite.ts";
import { type JobMove, jobStatements } from "./stored-jobs.ts";

export interface ModelMove {
  from: ModelInfo;
  to: ModelNames;
}

/** A model that names its own table keeps it. */
const hasOwnTable = (tree: Tree, { file, label }: ModelInfo) =>
  propertyValue(modelOptions(readSource(tree, file), label), "table") !== undefined;

/** The model's label, and its tables in the project's own SQL. */
export function modelSpellings(tree: Tree, { from, to }: ModelMove): Spelling[] {
  const lists = from.fields.filter(({ type }) => type === "m2m").map(({ name }) => `_${name.toLowerCase()}`);
  const endings = hasOwnTable(tree, from) ? [] : ["", ...lists];
  return [
    labelSpelling(from.label, to.label),
    ...endings.map((end) => tableSpelling(from.table + end, to.table + end)),
  ];
}

/** How each database spells the label of a related row's model in the history's JSON, and rewrites that. */
const RELATED_LABEL = {
  sqlite: { text: '"differences"', key: '"model":', cast: "" },
  postgresql: { text: '"differences"::text', key: '"model": ', cast: "::jsonb" },
};

/** Updates mindoff's own rows that hold a label, as `blog/Post.view` does. Labels hold only letters, digits, `_` and `/`. */
function moveLabel(from: string, to: string, dialect: keyof Statements): string {
  const { text, key, cast } = RELATED_LABEL[dialect];
  const moved = `'${to}.' || substr("tbl_auth_grant"."permission", ${from.length + 2})`;
  return [
    `-- Keep the groups' permissions on ${from} as ${to}`,
    `update "tbl_auth_grant" set "permission" = ${moved}`,
    `where substr("permission", 1, ${from.length + 1}) = '${from}.' and not exists (`,
    `  select 1 from "tbl_auth_grant" as "held"`,
    `  where "held"."group_id" = "tbl_auth_grant"."group_id" and "held"."permission" = ${moved}`,
    ");",
    "",
    `-- Keep the admin site's history of ${from} as ${to}`,
    `update "tbl_mindoff_admin_change" set "model" = '${to}' where "model" = '${from}';`,
    "",
    `-- Keep the history of the links to ${from}`,
    `update "tbl_mindoff_admin_change"`,
    `set "differences" = replace(${text}, '${key}"${from}"', '${key}"${to}"')${cast}`,
    `where ${text} like '%${key}"${from}"%';`,
  ].join("\n");
}

function labelStatements({ from, to }: ModelMove): Statements {
  const on = (dialect: keyof Statements) => ({
    up: moveLabel(from.label, to.label, dialect),
    down: moveLabel(to.label, from.label, dialect),
  });
  return { sqlite: on("sqlite"), postgresql: on("postgresql") };
}

/** The migration that keeps what is stored under the old names: rows, permissions, history, jobs and schedules. */
export function renameMigration(
  tree: Tree,
  title: string,
  models: readonly ModelMove[],
  jobs: readonly JobMove[],
): MigrationRequest | undefined {
  const sql = [...models.map(labelStatements), ...jobStatements(jobs)];
  if (models.length === 0) return sql.length > 0 ? { title, sql } : undefined;
  const renames = models
    .filter(({ from }) => !hasOwnTable(tree, from))
    .map(({ from, to }) => `${from.label}=${to.label}`);
  return { title, flags: renames.length > 0 ? ["--rename", ...renames] : [], sql };
}
