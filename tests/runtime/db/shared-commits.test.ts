import { Database } from "bun:sqlite";
import { afterEach, beforeEach, expect, test } from "bun:test";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { sharingCommits } from "../../../runtime/db/connection/shared-commits.ts";
import { openSqlite } from "../../../runtime/db/dialects/sqlite/engine.ts";

let root;
let engine;
let other;
let commits;
let share;

beforeEach(async () => {
  root = mkdtempSync(join(tmpdir(), "mindoff-commits-"));
  engine = await openSqlite(join(root, "db.sqlite"), 50);
  await engine.run(`create table notes (id integer primary key, body text,
    parent integer references notes deferrable initially deferred)`);
  await engine.run(`create trigger undo_all before insert on notes when new.body = 'undo'
    begin select raise(rollback, 'undone'); end`);
  other = new Database(join(root, "db.sqlite"));
  const connection = await engine.acquire();
  const { commit } = connection;
  connection.commit = () => commit().then(() => void commits++);
  connection.release();
  commits = 0;
  share = sharingCommits(engine);
});

afterEach(async () => {
  other.close();
  await engine.close();
  rmSync(root, { recursive: true });
});

/** The id, as another connection reads it the moment that the write is answered; or else the error's name or code. */
const add = (id, body = "", parent = null) =>
  share("insert into notes values (?, ?, ?) returning id", [id, body, parent]).then(
    ({ rows }) => other.query("select id from notes where id = ?").get(rows[0].id)?.id,
    (error) => error.code ?? error.name,
  );
const stored = () => other.query("select id from notes").values().flat();

test("concurrent statements share one commit, and are answered after it", async () => {
  expect(await Promise.all([add(1), add(2), add(3)])).toEqual([1, 2, 3]);
  expect(commits).toBe(1);
});

test.each([
  ["its statement", () => add(1), "SQLITE_CONSTRAINT_PRIMARYKEY"],
  ["the commit", () => add(2, "", 99), "SQLITE_CONSTRAINT_FOREIGNKEY"],
  ["the whole transaction", () => add(2, "undo"), "SQLITE_CONSTRAINT_TRIGGER"],
])("a write that fails %s takes no other with it", async (_, failing, code) => {
  expect(await Promise.all([add(1), failing(), add(3)])).toEqual([1, code, 3]);
  expect(stored()).toEqual([1, 3]);
});

test("a full disk refuses only the write that does not fit", async () => {
  await engine.run("pragma max_page_count = 10");
  expect(await Promise.all([add(1), add(2, "x".repeat(100_000)), add(3)])).toEqual([1, "SQLITE_FULL", 3]);
});

test("they wait for an open transaction, and are not undone with it", async () => {
  const connection = await engine.acquire();
  await connection.begin({});
  const answers = Promise.all([add(1), add(2)]);
  await new Promise(setImmediate);
  await connection.run("insert into notes (id) values (9)");
  await connection.rollback();
  connection.release();
  expect([await answers, stored()]).toEqual([
    [1, 2],
    [1, 2],
  ]);
});

test("they give up on another process's write, and later ones go through", async () => {
  other.run("begin immediate");
  expect(await Promise.all([add(1), add(2)])).toEqual(Array(2).fill("DatabaseUnavailableError"));
  other.run("rollback");
  expect(await Promise.all([add(3), add(4)])).toEqual([3, 4]);
  expect(stored()).toEqual([3, 4]);
});
