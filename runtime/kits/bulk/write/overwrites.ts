import type { Field } from "../../../db/models/field.ts";
import { type Sql, sql, TRUE } from "../../../db/sql/sql.ts";
import { emptyText, keptMessage, lostZeros } from "../input/damage.ts";
import { isFreeText } from "../input/family.ts";
import type { Reading } from "../input/reading.ts";
import { columnOf, constant } from "./pieces.ts";
import type { Stage } from "./stage.ts";
import type { Workspace } from "./workspace.ts";

/** The staged rows `s` of one file, joined to the stored rows `t` that they change. */
interface Changes {
  stage: Stage;
  from: Sql;
  isOfFile: Sql;
}

/** The staged value in the form that a stored row is selected in. */
const stagedValue = (field: Field): Sql =>
  field.asText ? sql`cast(${columnOf("s", field)} as text)` : columnOf("s", field);

async function checkKept(
  space: Workspace,
  reading: Reading,
  field: Field,
  { stage, from, isOfFile }: Changes,
) {
  const isText = isFreeText(field);
  const hasValue = isText ? sql`${columnOf("t", field)} <> ''` : TRUE;
  const where = sql`${isOfFile} and not (${stage.given(field)}) and ${hasValue} and ${space.isLive("s")}`;
  if (field.required) return space.reject(stage, { ...emptyText(field), fields: [field], from, where });
  const [kept] = await space.database.query<{ count: number; line: number }>(
    sql`select count(*) as count, min(s.__line) as line from ${from} where ${where}`,
  );
  if (!kept?.count) return;
  const doubt = { column: field.name, topic: "kept", line: kept.line, example: "" };
  reading.warnings.add({ ...doubt, message: keptMessage(field, isText) }, kept.count);
}

function checkZeros(space: Workspace, field: Field, { stage, from, isOfFile }: Changes): Promise<void> {
  const [old, given] = [columnOf("t", field), stagedValue(field)];
  const where = sql`${isOfFile} and ${stage.given(field)} and ${old} <> ${given} and ltrim(${old}, '0') = ${given}`;
  return space.reject(stage, { ...lostZeros(field), fields: [field], from, where });
}

/** Withdraws the refusal of each value that looks damaged, but is the one that its row already holds. */
export async function acceptUnchanged(space: Workspace): Promise<void> {
  const suspected = new Set(space.draft.readings.flatMap((reading) => [...reading.suspectFields]));
  if (suspected.size === 0) return;
  for (const stage of space.stages.filter(({ target }) => target.model)) {
    for (const field of stage.target.columns.filter((each) => suspected.has(each))) {
      await space.run(
        sql`delete from ${space.problems} where code = 'damaged' and field = ${constant(field.name)} and number in (
          select s.__row from ${stage.table} s join ${stage.stored("t")} on t.id = s.id
          where ${columnOf("t", field)} = ${stagedValue(field)})`,
      );
    }
  }
  space.hasProblems = (await space.database.query(sql`select 1 from ${space.problems} limit 1`)).length > 0;
}

/** Looks for what a spreadsheet has lost, which shows only beside the stored value that a cell would replace. */
export async function checkOverwrites(space: Workspace): Promise<void> {
  const { readings, lastRows, call } = space.draft;
  for (const reading of readings) {
    const at = call.sources.indexOf(reading.source);
    const isOfFile = sql`s.__row > ${constant(lastRows[at - 1] ?? 0)} and s.__row <= ${constant(lastRows[at] ?? 0)}`;
    for (const stage of space.stages.filter(({ target }) => target.model)) {
      const changes = {
        stage,
        isOfFile,
        from: sql`${stage.table} s join ${stage.stored("t")} on t.id = s.id`,
      };
      for (const field of stage.target.columns) {
        if (reading.keptFields.has(field)) await checkKept(space, reading, field, changes);
        if (reading.digitFields.has(field) && !stage.match.includes(field))
          await checkZeros(space, field, changes);
      }
    }
  }
}
