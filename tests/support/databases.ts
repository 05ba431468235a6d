import { afterAll, beforeAll, beforeEach, describe } from "bun:test";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openDatabase } from "../../runtime/db/database.ts";
import { translateDatabaseError } from "../../runtime/db/errors.ts";
import { openStorage } from "../../runtime/kits/files/index.ts";
import { hasPostgres, startPostgres } from "./servers.ts";

let postgres;

/** An empty database on one PostgreSQL server, which this process shares and stops when it exits. */
export async function newPostgresUrl() {
  postgres ??= startPostgres().then((server) => {
    server.keepUntilExit();
    return server;
  });
  return (await postgres).createDatabase();
}

/** Runs a suite on a SQLite file and on PostgreSQL. Each test finds the tables empty, and a new `db.em`. */
export function onBothDatabases(title, models, suite, options = {}) {
  for (const dialect of ["sqlite", "postgresql"]) {
    describe.skipIf(dialect === "postgresql" && !hasPostgres)(`${title} on ${dialect}`, () => {
      const db = { dialect, errors: [] };
      beforeAll(async () => {
        db.root = mkdtempSync(join(tmpdir(), "mindoff-db-"));
        db.url = dialect === "sqlite" ? "sqlite:data/db.sqlite" : await newPostgresUrl();
        const onError = (error) => db.errors.push(error);
        const storage = openStorage({ url: undefined, root: db.root });
        db.database = await openDatabase({
          url: db.url,
          root: db.root,
          models,
          storage,
          onError,
          ...options,
        });
        await db.database.createTables();
      }, 60_000);
      beforeEach(async () => {
        await db.database.clear();
        db.errors.length = 0;
        db.em = db.database.fork();
      });
      afterAll(async () => {
        await db.database?.close();
        rmSync(db.root, { recursive: true, force: true });
      });
      suite(db);
    });
  }
}

/** The error that a caller of an API would get for this work's failure. */
export async function refusalOf(work) {
  try {
    await (typeof work === "function" ? work() : work);
  } catch (error) {
    return translateDatabaseError(error) ?? error;
  }
  throw new Error("Expected a refusal, but it went through.");
}

/** A refusal's field errors as `path: code`. */
export const problemsOf = (refusal) => refusal.errors?.map(({ path, code }) => `${path}: ${code}`) ?? refusal;
