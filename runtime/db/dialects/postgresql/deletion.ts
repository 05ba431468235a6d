import { columnType } from "../../schema/tables.ts";
import { quote } from "../../sql/quote.ts";
import type { DeletionDialect, IncomingKey } from "../deletion.ts";
import { namesOf } from "./columns.ts";

let snapshots = 0;

// A key that only blocks needs no counting, so a role that may not read its table can still delete.
const KEYS_INTO = `select relname as name, nspname as schema, pg_table_is_visible(conrelid) as is_here, confdeltype as rule,
    ${namesOf("conrelid", "conkey").text} as columns, ${namesOf("confrelid", "confkey").text} as "to"
  from pg_constraint join pg_class t on t.oid = conrelid join pg_namespace n on n.oid = relnamespace
  where contype = 'f' and conparentid = 0 and confrelid = to_regclass(?)
    and (confdeltype in ('c', 'n', 'd') or has_table_privilege(conrelid, 'select')) order by relname, conname`;
const EFFECTS: Record<string, IncomingKey["effect"]> = { c: "deleted", n: "updated", d: "updated" };

type KeyRow = {
  name: string;
  schema: string;
  is_here: boolean;
  rule: string;
  columns: string[];
  to: string[];
};

export const deletion: DeletionDialect = {
  async keysInto({ query }, from) {
    return ((await query(KEYS_INTO, [from])) as KeyRow[]).map(
      ({ name, schema, is_here, rule, columns, to }) => {
        const path = is_here ? [name] : [schema, name];
        return {
          table: path.join("."),
          from: path.map(quote).join("."),
          columns,
          to,
          effect: EFFECTS[rule] ?? "blocking",
        };
      },
    );
  },

  // The ids are an array in a setting that ends with the transaction. A temporary table would need the right to
  // TEMP, and would stay on a pooler's connection. The planner reads the array too, and so knows its size.
  idSet({ query }, id, slot) {
    const [setting, type] = [`'mindoff.ids_${slot}'`, `${columnType(id, "postgresql")}[]`];
    /** How many ids there were after each step. */
    const sizes = [0];
    const size = () => sizes.at(-1) ?? 0;
    const all = () => `cast(${size() === 0 ? "'{}'" : `current_setting(${setting})`} as ${type})`;
    const slice = (step: number) => `(${all()})[${(sizes[step - 1] ?? 0) + 1}:${sizes[step]}]`;
    const select = (step?: number) =>
      `select id from unnest(${step === undefined ? all() : slice(step)}) as chosen(id) where true`;
    return {
      async add({ table, idColumn }, condition, locksRows) {
        const before = size();
        const found = `select ${quote(idColumn)} as id from ${quote(table)} where ${condition}${locksRows ? " for update" : ""}`;
        const fresh = `select id from (${found}) found${before === 0 ? "" : ` except ${select()}`}`;
        const [row] = await query(`select count(*) as added,
          set_config(${setting}, cast(${all()} || array_agg(id) as text), true) is null as unused from (${fresh}) fresh`);
        sizes.push(before + Number(row?.["added"]));
        return size() - before;
      },
      select,
      excludes: (column) => `not exists (${select()} and chosen.id = ${column})`,
      async discard() {},
    };
  },

  // A cursor keeps to the rows as they were when it was declared.
  async snapshot({ query, execute }, select, batchSize) {
    const cursor = `mindoff_snapshot_${++snapshots}`;
    await execute(`declare ${cursor} no scroll cursor for select * from (${select}) snapshot order by id`);
    return (async function* () {
      for (;;) {
        const rows = await query(`fetch ${batchSize} from ${cursor}`);
        if (rows.length > 0) yield rows;
        if (rows.length < batchSize) break;
      }
      await execute(`close ${cursor}`);
    })();
  },

  cutChain: () => undefined,
};
