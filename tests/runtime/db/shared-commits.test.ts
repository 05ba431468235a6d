import { afterEach, beforeEach, expect, test } from "bun:test";
import { sharingCommits } from "../../../runtime/db/connection/shared-commits.ts";
import { failureOf } from "../../../runtime/db/dialects/index.ts";
import { sql } from "../../../runtime/db/sql/sql.ts";
import { onBothDatabases } from "../../support/databases.ts";
import { hasPgBouncer, startPgBouncer } from "../../support/pgbouncer.ts";

onBothDatabases("shared commits", [], (db) => {
  const isSqlite = db.dialect === "sqlite";
  let engine;
  let share;
  /** How many statements each shared commit held. */
  let commits;

  function watched(opened) {
    async function acquire() {
      const connection = await opened.acquire();
      async function commitAll(statements) {
        const results = await connection.commitAll(statements);
        if (results) commits.push(results.length);
        return results;
      }
      return { commitAll, release: () => connection.release() };
    }
    return sharingCommits({ ...opened, acquire });
  }

  beforeEach(async () => {
    await db.database.execute("drop table if exists notes");
    await db.database.execute(`create table notes (id integer primary key, body text,
      parent integer references notes deferrable initially deferred)`);
    engine = await db.database.openEngine({ patience: isSqlite ? 100 : 15_000, poolSize: 2 });
    commits = [];
    share = watched(engine);
  });
  afterEach(() => engine.close());

  /** The id, as another connection reads it once the write is answered; or else what kind of failure it was. */
  const answer = (statement) =>
    share(statement).then(
      async ({ rows }) =>
        (await db.database.query(sql`select id from notes where id = ${rows[0].id}`))[0]?.id,
      (error) => failureOf(error)?.kind ?? error.name,
    );
  const add = (id, body = "", parent = null) =>
    answer(sql`insert into notes values (${id}, ${body}, ${parent}) returning id`);
  const change = (id) => answer(sql`update notes set body = 'changed' where id = ${id} returning id`);
  const stored = async () =>
    (await db.database.query("select id from notes order by id")).map(({ id }) => id);

  test("concurrent statements share one commit, and are answered after it", async () => {
    expect(await Promise.all([add(1), add(2), change(1), add(3)])).toEqual([1, 2, 1, 3]);
    expect(commits).toEqual([4]);
  });

  test("a statement that matches nothing takes no other's row", async () => {
    const results = await Promise.all(
      [1, 2].map((id) =>
        share(sql`insert into notes (id)
      select cast(${id} as integer) where ${id} = 2 returning id`),
      ),
    );
    expect(results.map(({ rows }) => rows)).toEqual([[], [{ id: 2 }]]);
    expect(commits).toEqual([2]);
  });

  test.each([
    ["its statement", () => add(9), "unique"],
    ["the commit", () => add(2, "", 99), "reference"],
  ])("a write that fails %s takes no other with it", async (_, failing, kind) => {
    await add(9);
    expect(await Promise.all([add(1), failing(), add(3)])).toEqual([1, kind, 3]);
    expect(await stored()).toEqual([1, 3, 9]);
  });

  if (isSqlite) {
    test("nor does one that makes SQLite roll back by itself", async () => {
      await engine.run(`create trigger undo_all before insert on notes when new.body = 'undo'
        begin select raise(rollback, 'undone'); end`);
      await engine.run("pragma max_page_count = 20");
      expect(await Promise.all([add(1), add(2, "undo"), add(3)])).toEqual([1, "SQLiteError", 3]);
      expect(await Promise.all([add(4), add(5, "x".repeat(200_000)), add(6)])).toEqual([4, "full", 6]);
    });

    test("they wait for an open transaction, and are not undone with it", async () => {
      const connection = await engine.acquire();
      await connection.begin({});
      const answers = Promise.all([add(1), add(2)]);
      await new Promise(setImmediate);
      await connection.run("insert into notes (id) values (9)");
      await connection.rollback();
      connection.release();
      expect(await answers).toEqual([1, 2]);
      expect(await stored()).toEqual([1, 2]);
    });

    test("they give up on another process's write, and later ones go through", async () => {
      const refused = await db.database.transaction(() => Promise.all([add(1), add(2)]));
      expect(refused).toEqual(Array(2).fill("DatabaseUnavailableError"));
      expect(await Promise.all([add(3), add(4)])).toEqual([3, 4]);
      expect(await stored()).toEqual([3, 4]);
    });
    return;
  }

  test("a row that someone holds keeps only its own write waiting", async () => {
    await add(1);
    let waiting;
    await db.database.transaction(async () => {
      await db.database.query("select 1 from notes for update");
      waiting = db.database.detached(() => change(1));
      expect(await Promise.all([add(2), add(3)])).toEqual([2, 3]);
    });
    expect(await waiting).toBe(1);
  });

  test("nothing is tried again after a lost connection, since it may have been kept", async () => {
    const ending = sql`select pg_terminate_backend(pg_backend_pid())`;
    expect(await Promise.all([add(1), answer(ending)])).toEqual(Array(2).fill("DatabaseUnavailableError"));
    expect(await Promise.all([add(2), add(3)])).toEqual([2, 3]);
    expect(await stored()).toEqual([2, 3]);
  });

  test.skipIf(!hasPgBouncer)("they pass a pooler, and leave no setting on its connection", async () => {
    const pooler = await startPgBouncer(db.url, { default_pool_size: 1 });
    const pooled = await db.database.adapter.open(pooler.url, db.root, { patience: 15_000 });
    await using _ = { [Symbol.asyncDispose]: () => pooled.close().then(() => pooler.close()) };
    share = watched(pooled);
    expect(await Promise.all([add(1), add(2)])).toEqual([1, 2]);
    expect(commits).toEqual([2]);
    expect((await pooled.run("show lock_timeout")).rows).toEqual([{ lock_timeout: "0" }]);
  });
});
