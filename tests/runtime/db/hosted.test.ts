import { afterAll, afterEach, beforeAll, describe, expect, setSystemTime, test } from "bun:test";
import { openDatabase } from "../../../runtime/db/database.ts";
import { plainConfigOf } from "../../../runtime/db/dialects/postgresql/pool.ts";
import { Sql } from "../../../runtime/db/sql/sql.ts";
import { defineModel, field, transaction } from "../../../runtime/index.ts";
import { Strictness } from "../../../runtime/rules/strict.ts";
import { newPostgresUrl, onBothDatabases, refusalOf } from "../../support/databases.ts";
import { hasPgBouncer, startPgBouncer } from "../../support/pgbouncer.ts";
import { hasPostgres, runSql } from "../../support/servers.ts";

const gone = [];
const Shelf = defineModel("store/Shelf", { fields: { name: field.text() } });
const Box = defineModel("store/Box", {
  id: "int",
  fields: {
    shelf: field.fk(() => Shelf, { onDelete: "cascade" }),
    weight: field.float({ default: 0.1 + 0.2 }),
    packed: field.datetime({ default: "2031-03-05T18:10:00Z" }),
  },
  afterDelete: ({ row }) => void gone.push(row.id),
});

const opened = [];
async function open(url, options) {
  opened.push(await openDatabase({ url, root: ".", models: [Shelf, Box], ...options }));
  return opened.at(-1);
}
afterEach(async () => {
  setSystemTime();
  gone.length = 0;
  await Promise.all(opened.splice(0).map((database) => database.close()));
});

/** Creates a shelf with a box, reads the box, and deletes the shelf. */
async function useShelf(database) {
  const em = database.fork();
  const { id, shelf } = await transaction(em, () =>
    em.create(Box, { shelf: em.create(Shelf, { name: "a" }) }),
  );
  const { weight, packed } = await database.fork().findOneOrFail(Box, id);
  expect([weight, packed.toISOString()]).toEqual([0.1 + 0.2, "2031-03-05T18:10:00.000Z"]);
  await em.nativeDelete(Shelf, shelf.id);
  expect(gone).toContain(id);
}

describe.skipIf(!hasPgBouncer)("behind a transaction pooler", () => {
  let direct;
  let pooler;
  beforeAll(async () => {
    direct = await newPostgresUrl();
    const name = new URL(direct).pathname.slice(1);
    await runSql(direct, "create schema shop");
    for (const setting of ["timezone = 'Asia/Tokyo'", "datestyle = 'German'", "extra_float_digits = 0"])
      await runSql(direct, `alter database ${name} set ${setting}`);
    pooler = await startPgBouncer(direct, { default_pool_size: 3 });
  }, 60_000);
  afterAll(() => pooler?.close());

  test("the pooler is noticed", async () => {
    expect(await (await open(pooler.url)).isBehindPooler()).toBe(true);
    expect(await (await open(direct)).isBehindPooler()).toBe(false);
    expect(await plainConfigOf(pooler.url)).toBeUndefined();
  });

  test("the URL's schema and options hold for every statement, and for no other client", async () => {
    const database = await open(`${pooler.url}?schema=shop&options=-c%20statement_timeout%3D30000`);
    await database.createTables();
    await Promise.all(Array.from({ length: 8 }, () => useShelf(database)));
    expect((await refusalOf(database.fork().insert(Box, { shelf: crypto.randomUUID() }))).code).toBe(
      "VALIDATION_ERR",
    );

    const state = `select current_schema() as schema, current_setting('statement_timeout') as timeout,
      pg_my_temp_schema()::int as temporary, pg_sleep(0.01)::text as slept`;
    const statesOf = async (each) =>
      new Set(
        (await Promise.all([1, 2, 3, 4].map(() => each.query(state)))).map(([row]) =>
          Object.values(row).join(),
        ),
      );
    expect(await statesOf(database)).toEqual(new Set(["shop,30s,0,"]));
    expect(await statesOf(await open(pooler.url))).toEqual(new Set(["public,0,0,"]));
  });

  test("a statement that cannot run in a transaction never runs in the wrong schema", async () => {
    expect(await (await open(pooler.url)).execute("vacuum pg_am")).toBe(0);
    const refusal = await refusalOf((await open(`${pooler.url}?schema=shop`)).execute("vacuum pg_am"));
    expect(refusal.message).toContain('alter role "mindoff" set search_path = shop');
  });

  test("a server that the pooler loses is an outage", async () => {
    const database = await open(pooler.url);
    const refusal = await refusalOf(database.query("select pg_terminate_backend(pg_backend_pid())"));
    expect(refusal.code).toBe("SERVICE_UNAVAILABLE");
    expect(await database.health()).toBe("ok");
  });
});

test.skipIf(!hasPostgres)("a 503 says when the write may have been stored all the same", async () => {
  const database = await open(await newPostgresUrl());
  await database.execute(`create table notes (id integer);
    create function hang_up() returns trigger language plpgsql
      as $$ begin perform pg_terminate_backend(pg_backend_pid()); return null; end $$;
    create constraint trigger at_commit after insert on notes initially deferred
      for each row execute function hang_up()`);
  const insert = ["insert into notes values (?)", [1]];
  const hangUp = () => database.query("select pg_terminate_backend(pg_backend_pid())");
  const share = () => database.transactions.runSharingCommit(new Sql(...insert));
  const doubts = [];
  for (const work of [
    () => database.execute(...insert),
    () => Promise.all([share(), share()]),
    () => database.transaction(() => database.execute(...insert)),
    () => database.transaction(() => database.execute(...insert).then(hangUp)),
    hangUp,
  ]) {
    const { code, data } = await refusalOf(work);
    doubts.push(code === "SERVICE_UNAVAILABLE" && (data?.may_be_stored ? "in doubt" : "not stored"));
  }
  expect(doubts).toEqual(["in doubt", "in doubt", "in doubt", "not stored", "not stored"]);
});

describe.skipIf(!hasPostgres)("on PostgreSQL", () => {
  let url;
  let name;
  beforeAll(async () => {
    url = await newPostgresUrl();
    name = new URL(url).pathname.slice(1);
    await (await open(url)).createTables();
    await runSql(url, "create table mindoff_builtin_migrations (name text)");
  }, 60_000);

  test("a role is told each right that it lacks, and serves with no more than those", async () => {
    await runSql(url, `create role clerk login; revoke temp on database ${name} from public`);
    await runSql(url, "revoke all on schema public from public");
    const warnings = [];
    const clerkUrl = url.replace("mindoff@", "clerk@");
    const lenient = await open(clerkUrl, { strict: new Strictness(false, (text) => warnings.push(text)) });
    const strict = await open(clerkUrl, { strict: new Strictness(true, () => {}) });
    const grantsFor = async (database) =>
      (await refusalOf(database.checkRights())).message.match(/grant .*;/g);

    expect(await grantsFor(lenient)).toEqual(['grant usage on schema "public" to "clerk";']);
    await runSql(url, "grant usage on schema public to clerk");
    const grants = await grantsFor(lenient);
    expect(grants).toEqual([
      'grant select on public."mindoff_builtin_migrations" to "clerk";',
      'grant select, insert, update, delete on public."tbl_store_box", public."tbl_store_shelf" to "clerk";',
    ]);
    await runSql(url, grants.join(""));
    await strict.checkRights();
    await useShelf(strict);

    await runSql(url, "revoke delete on tbl_store_box from clerk");
    expect(await grantsFor(strict)).toEqual(['grant delete on public."tbl_store_box" to "clerk";']);
    await lenient.checkRights();
    expect(warnings).toEqual([expect.stringContaining('grant delete on public."tbl_store_box"')]);
  });

  test("a schema in the URL does not lead past the tables that the project has", async () => {
    const { message } = await refusalOf((await open(`${url}?schema=shop`)).checkConnection());
    expect(message).toContain("this project's tables are in the schema public");
    await (await open(`${url}?${/options=\S+/.exec(message)}`)).checkConnection();
  });
});

onBothDatabases("health", [Shelf, Box], (db) => {
  const isSqlite = db.dialect === "sqlite";
  const later = (seconds) => setSystemTime(Date.now() + seconds * 1000);

  test("tells when the database is read-only", async () => {
    const setting = isSqlite ? "pragma query_only" : "set default_transaction_read_only";
    await db.database.execute(`${setting} = on`);
    expect(await db.database.health()).toBe("read-only");
    expect((await refusalOf(db.em.insert(Shelf, { name: "a" }))).code).toBe("SERVICE_UNAVAILABLE");
    await db.database.execute(`${setting} = off`);
    expect(await db.database.health()).toBe("ok");
  });

  test("tells for a while that a write has found the disk full", async () => {
    await db.database.execute(
      isSqlite
        ? "pragma max_page_count = 1"
        : `create function no_room() returns trigger language plpgsql as 'begin raise disk_full; end';
           create trigger no_room before insert on tbl_store_shelf execute function no_room()`,
    );
    const refusal = await refusalOf(db.em.insert(Shelf, { name: "a".repeat(100_000) }));
    expect([refusal.code, await db.database.health()]).toEqual(["SERVICE_UNAVAILABLE", "full"]);
    later(31);
    expect(await db.database.health()).toBe("ok");
  });
});
