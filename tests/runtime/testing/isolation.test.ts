import { Database } from "bun:sqlite";
import { afterAll, beforeAll, expect, test } from "bun:test";
import { readdirSync } from "node:fs";
import { SQL } from "bun";
import { newPostgresUrl } from "../../support/databases.ts";
import { createProject, run, tempFolder } from "../../support/project.ts";
import { hasPostgres } from "../../support/servers.ts";

const SERVER_TEST = `
import { expect, test } from "bun:test";
import { server } from "../server.ts";

test("server.ts works with no kit", async () => {
  const body = new FormData();
  body.append("scan", new File(["ink"], "a.txt"));
  const response = await server.handle(new Request("http://localhost/v1/blog/pages/", { method: "POST", body }));
  expect(response.status).toBe(201);
});`;

let project;
beforeAll(async () => {
  project = await createProject(
    "app blog",
    "resource blog/Page scan:file --access public",
    "api blog/digest --queue",
  );
  project.write("tests/a-server.test.ts", SERVER_TEST);
});
afterAll(() => project?.close());

test("a project's suite touches nothing that .env names, and leaves nothing behind", async () => {
  using temp = tempFolder();
  let connections = 0;
  using redis = Bun.listen({
    hostname: "127.0.0.1",
    port: 0,
    socket: { open: () => void connections++, data() {} },
  });
  project.write(
    ".env",
    `DATABASE_URL=sqlite:dev.sqlite\nSTORAGE_URL=file:uploads\nREDIS_URL=redis://127.0.0.1:${redis.port}\n`,
  );
  using development = new Database(project.path("dev.sqlite"));
  development.run("create table tbl_blog_page (id text); insert into tbl_blog_page values ('precious')");
  const before = project.snapshot();

  const { passed } = await project.test([], { env: { TMPDIR: temp.path } });
  expect(passed).toBeGreaterThan(10);
  expect([readdirSync(temp.path), connections]).toEqual([[], 0]);
  expect(project.snapshot()).toEqual(before);
});

test.skipIf(!hasPostgres)(
  "TEST_DATABASE_URL runs the kit's own tests on PostgreSQL, clear of its real tables",
  async () => {
    const url = await newPostgresUrl();
    await using sql = new SQL(url);
    await sql`create table tbl_shop_author as select 'precious' as name`;
    const files = ["data", "calls", "mock-rows"].map((name) => `./tests/runtime/testing/${name}.test.ts`);
    const cwd = `${import.meta.dir}/../../..`;
    const { code, output } = await run([process.execPath, "test", ...files], {
      cwd,
      env: { TEST_DATABASE_URL: url },
    });
    expect(code, output).toBe(0);
    expect([...(await sql`select name from tbl_shop_author`)]).toEqual([{ name: "precious" }]);
    const tables = await sql`select tablename from pg_tables where schemaname like 'mindoff_test%'`;
    expect(
      tables
        .map(({ tablename }) => tablename)
        .filter((name) => /shop|scratch/.test(name))
        .sort(),
    ).toEqual(["tbl_shop_author", "tbl_shop_book"]);
  },
);
