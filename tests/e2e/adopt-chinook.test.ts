import { Database } from "bun:sqlite";
import { describe, expect, test } from "bun:test";
import { copyFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { quote, quoteText } from "../../runtime/db/sql/quote.ts";
import { expectDone } from "../runtime/admin/support.ts";
import { createProject } from "../support/project.ts";
import { hasPostgres, runSql } from "../support/servers.ts";
import { open, succeed, useDatabase } from "./adopt-support.ts";

const SAMPLE_DATA = process.env.MINDOFF_SAMPLE_DATA;
const FILE = join(SAMPLE_DATA ?? "", "chinook-db", "chinook.sqlite");
const FOREIGN_KEY = /,\s*(FOREIGN KEY .*\s+ON DELETE NO ACTION ON UPDATE NO ACTION)/g;

/** The file's own tables, keys, indexes and rows, as a script for PostgreSQL. */
function postgresScript() {
  using source = Database.deserialize(readFileSync(FILE));
  const literal = (value) => (typeof value === "string" ? quoteText(value) : String(value));
  const [first, last] = [[], []];
  for (const { type, name, sql } of source.query("select * from sqlite_master where sql is not null").all()) {
    const text = sql
      .replace(/[[\]]/g, '"')
      .replaceAll("NVARCHAR", "varchar")
      .replaceAll("DATETIME", "timestamp");
    if (type === "index") last.push(text);
    if (type !== "table") continue;
    const rows = source.query(`select * from ${quote(name)}`).values();
    first.push(
      text.replace(FOREIGN_KEY, ""),
      `insert into ${quote(name)} values ${rows.map((row) => `(${row.map(literal)})`)}`,
    );
    for (const [, key] of text.matchAll(FOREIGN_KEY)) last.push(`alter table ${quote(name)} add ${key}`);
  }
  return [...first, ...last].join(";\n");
}

const isOld = (name) => /^[A-Z]/.test(name);

/** For each of the old tables, a digest of its definition and its rows. */
const DIGESTS = {
  async sqlite(project) {
    using database = new Database(project.path("old.db"));
    const parts = database.query("select type, name, tbl_name, sql from sqlite_master order by name").all();
    return parts
      .filter(({ tbl_name }) => isOld(tbl_name))
      .map((part) => {
        const rows = part.type === "table" && database.query(`select * from ${quote(part.name)}`).values();
        return [part.name, Bun.hash(JSON.stringify([part, rows]))];
      });
  },
  postgresql: (_, url) =>
    runSql(
      url,
      `select relname, md5(concat(query_to_xml(format('select * from %I t order by t', relname), true, true, ''),
        array(select (attname, atttypid, atttypmod, attnotnull, atthasdef) from pg_attribute where attrelid = c.oid order by attnum),
        array(select pg_get_constraintdef(oid) from pg_constraint where conrelid = c.oid order by conname),
        array(select pg_get_indexdef(indexrelid) from pg_index where indrelid = c.oid order by 1)))
      from pg_class c where relkind = 'r' and relname ~ '^[A-Z]' order by relname`,
    ),
};

for (const dialect of ["sqlite", "postgresql"]) {
  const isMissing = !SAMPLE_DATA || !existsSync(FILE) || (dialect === "postgresql" && !hasPostgres);
  describe.skipIf(isMissing)(`Chinook from the sample data, on ${dialect}`, () => {
    test("sample data is served, edited and tested after adopt and migrate alone", async () => {
      await using project = await createProject();
      const url = await useDatabase(project, dialect, dialect === "sqlite" ? "select 1" : postgresScript());
      if (dialect === "sqlite") copyFileSync(FILE, project.path("old.db"));
      const before = await DIGESTS[dialect](project, url);
      expect(before.length).toBeGreaterThan(10);

      const plan = await project.generate("adopt --app legacy");
      expect(plan.warnings.filter((warning) => warning.includes("not modelled"))).toEqual([]);
      await succeed(project, "migrate");
      await succeed(project, "makemigrations --check");
      expect((await project.test(["apps/legacy"])).passed).toBeGreaterThan(100);
      expect(await DIGESTS[dialect](project, url)).toEqual(before);

      const { site, send, rows, ada } = await open(project, url);
      await using _ = { [Symbol.asyncDispose]: () => site.close() };
      const totals = { albums: 347, artists: 275, customers: 59, employees: 8, genres: 25, invoices: 412 };
      Object.assign(totals, { invoice_lines: 2240, media_types: 5, playlists: 18, tracks: 3503 });
      for (const [name, total] of Object.entries(totals))
        expect([name, (await send(`/${name}/`)).data.total]).toEqual([name, total]);
      expect((await send("/invoices/1/?expand=customer")).data).toMatchObject({
        total: "1.98",
        invoice_date: "2021-01-01T00:00:00.000Z",
        customer: { id: 2, last_name: "Köhler" },
      });
      expect((await send("/playlists/18/")).data.tracks).toEqual([597]);
      expect((await site.send("/v1/legacy/tracks/")).status).toBe(401);

      expect((await ada.get("legacy/artist/?search=aerosm")).rows).toContain("Aerosmith");
      const edit = { total: "2.50", invoice_date: "2021-02-03T04:05:06", customer: "2" };
      expectDone(await ada.submit("legacy/invoice/1/change/", edit));
      expect(
        await rows(
          `select cast("Total" as real), "InvoiceDate", "BillingCity" from "Invoice" where "InvoiceId" = 1`,
        ),
      ).toEqual([[2.5, "2021-02-03 04:05:06", "Stuttgart"]]);
      expectDone(await ada.submit("legacy/genre/add/", { id: "26", name: "Fado" }));
      expect((await send("/genres/26/")).data).toEqual({ id: 26, name: "Fado" });
      expect((await send("DELETE /artists/1/")).data).toEqual({ protected: { "legacy/Album": 2 } });
    }, 180_000);
  });
}
