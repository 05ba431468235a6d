import { columnType } from "../../schema/tables.ts";
import { quote } from "../../sql/quote.ts";
import type { DeletionDialect, IncomingKey } from "../deletion.ts";

let snapshots = 0;

// A key may spell its table in another letter case, and names no column when it points to the primary key.
const KEYS_INTO = `select t.name, k.on_delete as rule, json_group_array(k."from" order by k.seq) as columns,
    json_group_array(coalesce(k."to", (select name from pragma_table_info(k."table") where pk = k.seq + 1)) order by k.seq) as "to"
  from sqlite_master t join pragma_foreign_key_list(t.name) k
  where t.type = 'table' and '"' || replace(k."table", '"', '""') || '"' = ? collate nocase group by t.name, k.id`;
const EFFECTS: Record<string, IncomingKey["effect"]> = {
  CASCADE: "deleted",
  "SET NULL": "updated",
  "SET DEFAULT": "updated",
};

type KeyRow = Record<"name" | "rule" | "columns" | "to", string>;

export const deletion: DeletionDialect = {
  async keysInto({ query }, from) {
    return ((await query(KEYS_INTO, [from])) as KeyRow[]).map(({ name, rule, columns, to }) => ({
      table: name,
      from: quote(name),
      columns: JSON.parse(columns),
      to: JSON.parse(to),
      effect: EFFECTS[rule] ?? "blocking",
    }));
  },

  idSet({ execute }, id, slot) {
    const type = columnType(id, "sqlite");
    const store = `mindoff_${type}_ids`;
    let steps = 0;
    const select = (step?: number) =>
      `select id from ${store} where slot = ${slot}${step === undefined ? "" : ` and step = ${step}`}`;
    return {
      async add({ table, idColumn }, condition) {
        if (steps === 0) {
          await execute(`create temp table if not exists ${store} (slot integer, step integer, id ${type},
            primary key (slot, id), unique (slot, step, id)) without rowid`);
        }
        const rows = `select ${slot}, ${++steps}, ${quote(idColumn)} from ${quote(table)} where ${condition}`;
        return execute(`insert into ${store} ${rows} on conflict do nothing`);
      },
      select,
      excludes: (column) => `not exists (${select()} and ${store}.id = ${column})`,
      discard: async () => void (await execute(`delete from ${store} where slot = ?`, [slot])),
    };
  },

  async snapshot({ query, execute }, select, batchSize) {
    const copy = `mindoff_snapshot_${++snapshots}`;
    await execute(`create temp table ${copy} as select * from (${select}) order by id`);
    return (async function* () {
      for (let read = 0; ; read += batchSize) {
        const rows = await query(
          `select * from ${copy} where _rowid_ > ${read} order by _rowid_ limit ${batchSize}`,
        );
        if (rows.length > 0) yield rows;
        if (rows.length < batchSize) break;
      }
      await execute(`drop table ${copy}`);
    })();
  },

  // SQLite follows a cascade only 1,000 rows deep.
  cutChain: ({ table, idColumn }, key, ids) =>
    !key.null && key.unique
      ? undefined
      : `update or ignore ${quote(table)} set ${quote(key.column)} = ${key.null ? "null" : quote(key.relation?.to?.column ?? idColumn)} where ${quote(idColumn)} in (${ids})`,
};
