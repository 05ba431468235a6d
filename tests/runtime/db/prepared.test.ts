import { afterEach, beforeEach, describe, expect, setSystemTime, test } from "bun:test";
import { openPostgres } from "../../../runtime/db/dialects/postgresql/engine.ts";
import { newPostgresUrl } from "../../support/databases.ts";
import { hasPostgres } from "../../support/servers.ts";

describe.skipIf(!hasPostgres)("prepared statements on PostgreSQL", () => {
  let url;
  let engine;
  const open = (suffix = "") => openPostgres(url + suffix, { patience: 30_000, poolSize: 1 });
  const prepared = async (on = engine) => (await on.run("select * from pg_prepared_statements")).rows;
  const rowsOf = async (...statement) => (await engine.run(...statement)).rows;

  beforeEach(async () => {
    url ??= await newPostgresUrl();
    engine = open();
    await engine.run("drop table if exists things; create table things (id integer primary key)");
  }, 60_000);
  afterEach(async () => {
    setSystemTime();
    await engine.close();
  });

  test("a statement is prepared once, and anew when its plan is old or much used", async () => {
    const runs = async () => (await prepared()).map((row) => row.generic_plans + row.custom_plans);
    setSystemTime(Date.now());
    for (const id of [1, 2, 3]) await engine.run("insert into things values (?)", [id]);
    expect(await runs()).toEqual([3]);
    setSystemTime(Date.now() + 5000);
    await engine.run("insert into things values (?)", [4]);
    expect(await runs()).toEqual([1]);
    for (let id = 5; id < 107; id++) await engine.run("insert into things values (?)", [id]);
    expect(await runs()).toEqual([2]);
  });

  test("one that a migration has outdated still answers", async () => {
    const insert = "insert into things values (?) returning *";
    expect(await rowsOf(insert, [1])).toEqual([{ id: 1 }]);
    await engine.run("alter table things add name text default 'new'");
    expect(await rowsOf(insert, [2])).toEqual([{ id: 2, name: "new" }]);
    await engine.run("alter table things alter id type bigint");
    expect(await rowsOf(insert, [2 ** 40])).toEqual([{ id: 2 ** 40, name: "new" }]);
    await engine.run("deallocate all");
    expect(await rowsOf(insert, [3])).toEqual([{ id: 3, name: "new" }]);
    await expect(engine.run(insert, [3])).rejects.toMatchObject({ code: "23505" });
    await expect(engine.run(insert, ["x"])).rejects.toMatchObject({ code: "22P02" });
    expect(await rowsOf("select count(*) from things")).toEqual([{ count: 4 }]);
  });

  test("one that could not be prepared works once its table exists", async () => {
    const find = "select * from later where id = ?";
    await expect(engine.run(find, [1])).rejects.toMatchObject({ code: "42P01" });
    await engine.run("create table later as select 1 as id");
    expect(await rowsOf(find, [1])).toEqual([{ id: 1 }]);
  });

  test("a connection keeps 200 at most, and none with pgbouncer=true", async () => {
    for (let at = 0; at < 230; at++) await engine.run(`select ${at} where 1 = ?`, [1]);
    expect(await prepared()).toHaveLength(200);
    const plain = open("?pgbouncer=true");
    await plain.run("select 1 where 1 = ?", [1]);
    expect(await prepared(plain).finally(plain.close)).toEqual([]);
  });

  test.each(["12:30:01", "12:30:01.5", "12:30:01.05", "12:30:01.123", "12:30:01.123999"])(
    "the time %s is read to the millisecond",
    async (time) => {
      const [{ at }] = await rowsOf("select ?::timestamptz as at", [`2026-03-04 ${time}+00`]);
      expect(at).toBe(new Date(`2026-03-04T${time}Z`).toISOString());
    },
  );
});
