import { Database as SqliteHandle } from "bun:sqlite";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { Client } from "pg";
import { from } from "pg-copy-streams";
import { type ProductRow, TABLE } from "./catalog.ts";

/** A way of writing rows with the driver alone. Nothing is validated, or even escaped. */
export type RawWrite = (rows: readonly ProductRow[]) => Promise<void>;

export interface RawDriver extends AsyncDisposable {
  create: Record<string, RawWrite>;
  update: Record<string, RawWrite>;
}

const COLUMNS = "id, sku, name, price, stock, active, released, category_id, created_at, updated_at";
const CHANGED = ["sku", "name", "price", "stock", "active", "released", "category_id", "updated_at"];
const MERGE = `update ${TABLE} as t set ${CHANGED.map((name) => `${name} = s.${name}`)} from changes s where s.id = t.id`;
const PLACES = "(?, ?, ?, ?, ?, ?, ?, ?, ?, ?)";

export function rawSqlite(path: string): RawDriver {
  const handle = new SqliteHandle(path);
  handle.run("pragma foreign_keys = on");
  const now = new Date().toISOString();
  const inTransaction =
    (write: (rows: readonly ProductRow[]) => void) => async (rows: readonly ProductRow[]) =>
      handle.transaction(write).immediate(rows);

  function insertEach(table: string, rows: readonly ProductRow[]) {
    using insert = handle.prepare(`insert into ${table} (${COLUMNS}) values ${PLACES}`);
    for (const { id, sku, name, price, stock, active, released, category } of rows) {
      insert.run(id, sku, name, price, stock, active, released, category, now, now);
    }
  }

  return {
    create: {
      "bun:sqlite, a row a statement": inTransaction((rows) => insertEach(TABLE, rows)),
      "bun:sqlite, 500 rows a statement": inTransaction((rows) => {
        using insert = handle.prepare(`insert into ${TABLE} (${COLUMNS}) values ${Array(500).fill(PLACES)}`);
        for (let at = 0; at < rows.length; at += 500) {
          const values = [];
          for (const { id, sku, name, price, stock, active, released, category } of rows.slice(
            at,
            at + 500,
          )) {
            values.push(id, sku, name, price, stock, active, released, category, now, now);
          }
          insert.run(values as never);
        }
      }),
    },
    update: {
      "bun:sqlite, a row a statement": inTransaction((rows) => {
        using update = handle.prepare(
          `update ${TABLE} set ${CHANGED.map((name) => `${name} = ?`)} where id = ?`,
        );
        for (const { id, sku, name, price, stock, active, released, category } of rows) {
          update.run(sku, name, price, stock, active, released, category, now, id);
        }
      }),
      "bun:sqlite, temporary table": inTransaction((rows) => {
        handle.run(`create temp table changes as select * from ${TABLE} limit 0`);
        insertEach("changes", rows);
        handle.run(`${MERGE}; drop table changes`);
      }),
    },
    [Symbol.asyncDispose]: async () => handle.close(),
  };
}

export async function rawPostgres(url: string): Promise<RawDriver> {
  const client = new Client(url);
  await client.connect();
  const now = new Date().toISOString();

  function* pieces(rows: readonly ProductRow[]) {
    for (let at = 0; at < rows.length; at += 1000) {
      let text = "";
      for (const { id, sku, name, price, stock, active, released, category } of rows.slice(at, at + 1000)) {
        text += `${id}\t${sku}\t${name}\t${price}\t${stock}\t${active}\t${released}\t${category}\t${now}\t${now}\n`;
      }
      yield text;
    }
  }
  const copy = (table: string, rows: readonly ProductRow[]) =>
    pipeline(Readable.from(pieces(rows)), client.query(from(`copy ${table} (${COLUMNS}) from stdin`)));

  return {
    create: { "pg, COPY": (rows) => copy(TABLE, rows) },
    update: {
      async "pg, COPY and UPDATE FROM"(rows) {
        await client.query(`begin; create temp table changes (like ${TABLE}) on commit drop`);
        await copy("changes", rows);
        await client.query(`${MERGE}; commit`);
      },
    },
    [Symbol.asyncDispose]: () => client.end(),
  };
}
