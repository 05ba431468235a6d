import { releaseAfterCommit } from "../../../db/files/lifecycle.ts";
import type { Field } from "../../../db/models/field.ts";
import { storedColumn } from "../../../db/models/stored-names.ts";
import { EMPTY, identifier, list, Sql, sql, TRUE } from "../../../db/sql/sql.ts";
import { joinTarget } from "../target.ts";
import { advanceIds } from "./ids.ts";
import { relink } from "./match.ts";
import { parentsFirst, refersTo } from "./order.ts";
import { columnOf, constant, sameKey } from "./pieces.ts";
import { runsHooks } from "./row-hooks.ts";
import { saveRows } from "./save-rows.ts";
import type { Stage } from "./stage.ts";
import type { Workspace } from "./workspace.ts";

const parentsOfNested = (space: Workspace) =>
  new Set(space.stages.flatMap((stage) => stage.nestings).map(({ parent }) => parent));

/** Gives real ids to the rows that have others nested in them, since those need the ids before the insert. */
async function numberParents(space: Workspace): Promise<void> {
  const parents = [...parentsOfNested(space)].filter((stage) => stage.counted > 0);
  for (const { table, name, target } of parents) {
    const next = space.dialect.reservedId(
      { table: target.table, idColumn: target.model?.idColumn ?? "id" },
      name,
      sql`__row`,
    );
    await space.run(
      sql`update ${table} as s set id = fresh.id
        from (select __row, ${next} as id from ${table} where id < 0 order by __row) fresh where fresh.__row = s.__row`,
    );
  }
  if (parents.length > 0) await relink(space);
}

/** A many-to-many list replaces the links that its row had. */
async function dropOldLinks(space: Workspace, stage: Stage): Promise<void> {
  const { model, lists } = stage.target;
  for (const field of lists) {
    if (!model || !stage.isEverGiven(field)) continue;
    const join = joinTarget(model, field);
    const links = space.stages.find(({ target }) => target === join);
    if (links) await space.index(links, ...join.columns.map(({ column }) => column));
    const isDropped = links
      ? sql`not exists (select 1 from ${links.table} l where ${sameKey(join.columns, "l", "t")})`
      : TRUE;
    await space.run(
      sql`delete from ${identifier(join.table)} as t where ${isDropped}
        and ${columnOf("t", join.columns[0] as Field)} in (select s.id from ${stage.table} s where ${stage.given(field)})`,
    );
  }
}

async function updateRows(space: Workspace, stage: Stage): Promise<void> {
  const { target, table, match } = stage;
  if (!target.model) return;
  const isChanged = (field: Field) =>
    field.name !== "id" && !match.includes(field) && stage.isEverGiven(field);
  const changed = target.columns.filter((field) => isChanged(field) || field.name === "updated_at");
  for (const field of changed.filter(({ kind }) => kind === "file")) {
    const old = columnOf("t", field);
    const replaced = await space.database.query<{ file: unknown }>(
      sql`select ${old} as file from ${table} s join ${stage.stored("t")} on t.id = s.id
        where ${stage.given(field)} and ${old} is distinct from ${columnOf("s", field)}`,
    );
    releaseAfterCommit(
      space.database,
      replaced.map(({ file }) => file),
    );
  }
  const settings = changed.map((field) => {
    const otherwise = field.name === "updated_at" ? constant(space.draft.now) : columnOf("t", field);
    const value = sql`case when ${stage.given(field)} then ${columnOf("s", field)} else ${otherwise} end`;
    return sql`${identifier(field.column)} = ${stage.isAlwaysGiven(field) ? columnOf("s", field) : value}`;
  });
  if (settings.length === 0) return;
  const id = identifier("t", target.model.idColumn);
  await space.run(
    sql`update ${identifier(target.table)} as t set ${list(settings)} from ${table} s where ${id} = s.id`,
  );
}

async function insertRows(space: Workspace, stage: Stage): Promise<void> {
  const { target, table, counted } = stage;
  const { dialect } = space;
  // With the id left out, the insert needs no right but to the table itself.
  const isAllCounted = counted === stage.rows && !parentsOfNested(space).has(stage);
  const isLeftOut = (field: Field) => field.generated || (field.databaseDefault && !stage.isEverGiven(field));
  const written = target.columns.slice(isAllCounted ? 1 : 0).filter((field) => !isLeftOut(field));
  const fields = written.length > 0 ? written : target.primaryKey;
  const isSometimesGiven = (field: Field) => field.databaseDefault && !stage.isAlwaysGiven(field);
  const stored = fields.some(isSometimesGiven) ? await space.storedColumns(target) : [];
  const values = fields.map((field) => {
    if (field.name === "id" && counted > 0)
      return sql`case when s.id < 0 then ${dialect.countedId(target.table)} else s.id end`;
    const fallback = isSometimesGiven(field) && stored.find(({ name }) => name === field.column)?.default;
    return fallback
      ? sql`case when ${stage.given(field)} then ${columnOf("s", field)} else (${new Sql(fallback)}) end`
      : columnOf("s", field);
  });
  const first = dialect.countsFromHighestId && counted < stage.rows ? sql`s.id < 0,` : EMPTY;
  await space.run(
    sql`insert into ${identifier(target.table)} (${list(fields.map((field) => identifier(storedColumn(target.model, field))))})
      select ${list(values)} from ${table} s where not ${stage.found} ${counted === 0 ? EMPTY : sql`order by ${first} s.__row`}`,
  );
}

/** Writes the staged rows, from which the rejected ones have been removed, with a statement or two a table. */
export async function merge(space: Workspace): Promise<void> {
  const { database, dialect, draft } = space;
  const stages = parentsFirst(space.stages);
  // One insert may refer to its own rows. Anything else that refers ahead is checked at the end.
  const refersAhead = stages.some(({ target, operation }, at) =>
    stages.slice(operation === "upsert" ? at : at + 1).some((later) => refersTo(target, later.target)),
  );
  if (refersAhead) await database.deferForeignKeys();
  for (const stage of stages) {
    if (stage.operation !== "update") await advanceIds(database, stage, stage.table);
  }
  await numberParents(space);
  for (const stage of stages) {
    if (runsHooks(stage.target, draft.call.options)) {
      if (stage.operation !== "create") await dropOldLinks(space, stage);
      await saveRows(space, stage);
      continue;
    }
    if (stage.operation !== "create") await updateRows(space, stage).then(() => dropOldLinks(space, stage));
    if (stage.operation !== "update") await insertRows(space, stage);
  }
  if (refersAhead)
    await space.run(dialect.resumeForeignKeys((draft.call.options.validation ?? "full") === "full"));
}
