import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { commitPlan } from "../../generators/edit/commit.ts";
import { loadBuiltInPlop, runPlopGenerator } from "../../generators/plop/load.ts";
import { openDatabase } from "../../runtime/db/database.ts";
import { newPostgresUrl } from "../support/databases.ts";
import { keepProjectCommandsHere, mindoffHere } from "../support/in-process.ts";
import { createProject, type TestProject } from "../support/project.ts";
import { hasPostgres } from "../support/servers.ts";

const POST = "apps/blog/models/post.ts";
const REPORT = "apps/blog/report.ts";

const report = `import { defineSerializer, type EntityManager, type Row } from "mindoff";
import { CommentModel } from "./models/comment.ts";
import { PostModel, PostSerializer } from "./models/post.ts";

export const Card = defineSerializer(CommentModel, {
  fields: ["id", "title", "post"],
  keys: { about: "post.title" },
  computed: { both: { needs: ["post"], get: (row) => row.title + row.post.title } },
});

export const shout = ({ title }: Row<typeof PostModel>) => title.toUpperCase();

export async function titles(em: EntityManager, title: string, page: { title: string }) {
  const posts = await em.find(PostModel, { $or: [{ title }] }, { orderBy: { title: "asc" } });
  const comments = await em.find(CommentModel, { title, post: { title: { $like: "title" } } });
  for (const post of comments) page.title = post.title;
  const shown = await PostSerializer.load(posts);
  await em.execute("select title from tbl_blog_post");
  return [posts.map((each) => each.title), shown[0]?.title];
}
`;

const run = async (project: TestProject, line: string, DATABASE_URL?: string) => {
  const result = await mindoffHere(project, line, { env: { DATABASE_URL } });
  expect(result).toMatchObject({ code: 0 });
  return result.output;
};

const SQLITE = "sqlite:data/db.sqlite";

/** It connects anew each time, since reading SQLite's file for a snapshot drops this process's locks on it. */
async function query({ root }: TestProject, url: string, ...statements: string[]) {
  const database = await openDatabase({ url, root, models: [] });
  try {
    let rows: object[] = [];
    for (const statement of statements) rows = await database.query(statement);
    return rows.map(Object.values);
  } finally {
    await database.close();
  }
}

let base: TestProject;
beforeAll(async () => {
  base = await createProject(
    "app blog",
    "model blog/Tag label:slug:unique",
    "resource blog/Post title:string:max=200 author:fk=auth/User cover:file:null tags:m2m=Tag:related=posts --access read --owner author",
    "resource blog/Comment post:fk=Post:related=comments title:string --owner post.author --path posts/:post/comments",
    "api blog/send_digest --queue --payload title:string",
    "api-version blog/send_digest",
    "job blog/clean_up",
    "mail blog/welcome",
  );
  base.write(REPORT, report);
  // Its examples name a blog too, and would be listed.
  base.write("AGENTS.md", "");
});
afterAll(() => base.close());

async function planned(line: string, project = base) {
  const plan = await project.plan(line);
  const after = (path: string) => plan.changes.find((change) => change.path === path)?.after;
  return { ...plan, after, said: plan.warnings.join("\n") };
}

describe("rename field", () => {
  test("rewrites what it can prove, spares a namesake, and lists the rest", async () => {
    const { after, said } = await planned("rename field blog/Post.title headline");
    expect(after(REPORT)).toBe(
      report
        .replace('"post.title"', '"post.headline"')
        .replace("row.post.title", "row.post.headline")
        .replace("({ title }: Row", "({ headline: title }: Row")
        .replace(
          'PostModel, { $or: [{ title }] }, { orderBy: { title: "asc" } }',
          '\n    PostModel,\n    { $or: [{ headline: title }] },\n    { orderBy: { headline: "asc" } },\n  ',
        )
        .replace("post: { title:", "post: { headline:")
        .replace("each.title), shown[0]?.title", "each.headline), shown[0]?.headline"),
    );
    expect(after("apps/blog/models/comment.ts")).toBeUndefined();
    expect(after("apps/blog/tests/apis/send_digest.test.ts")).toBeUndefined();
    expect(after("apps/blog/tests/models/post.test.ts")).not.toContain("title");
    expect(said).toContain("/v1/blog/posts/: title becomes headline");
    expect(said.match(/\S+\.ts:\d+/g)).toEqual([`${REPORT}:13`, `${REPORT}:20`, `${REPORT}:22`]);
  });

  test("--keep-key leaves the wire alone, and renaming back drops the key", async () => {
    await using project = base.copy();
    const { warnings } = await project.generate("rename field blog/Post.title headline --keep-key");
    expect(warnings.join()).not.toContain("For callers");
    expect(warnings.join()).toContain("add --map title=headline");
    expect(project.read(POST)).toContain('keys: { title: "headline" }');
    expect(project.read(REPORT)).toContain("each.headline), shown[0]?.title");
    await project.generate("rename field blog/Post.headline title");
    expect(project.read(POST)).toBe(base.read(POST));
  });

  test("lists values that serve two models, and a payload that no longer fits", async () => {
    await using project = base.copy();
    const api = `import { defineApi, definePayload, field } from "mindoff";
import { CommentModel } from "../models/comment.ts";
import { PostModel } from "../models/post.ts";
const where = { title: "x" };
export default defineApi({
  payload: definePayload({ title: field.string() }),
  async run({ em, payload }) {
    em.create(PostModel, payload);
    return [await em.count(PostModel, where), await em.count(CommentModel, where)];
  },
});
`;
    project.write("apps/blog/apis/both.ts", api);
    const { after, said } = await planned("rename field blog/Post.title headline", project);
    expect(after("apps/blog/apis/both.ts")).toBeUndefined();
    expect(said.match(/both\.ts:\d+/g)).toEqual(["both.ts:4", "both.ts:8"]);
  });

  test("follows the admin site's options and actions", async () => {
    await using project = base.copy();
    const admin = `import { type AdminAction, defineAdmin, type Row } from "mindoff";
import { PostModel } from "./models/post.ts";

const first: AdminAction<Row<typeof PostModel>> = { run: ({ rows }) => rows[0]?.title };
export default defineAdmin(PostModel, { ordering: "-title", actions: { first } });
`;
    project.write("apps/blog/admin.ts", admin);
    const { after } = await planned("rename field blog/Post.title name", project);
    expect(after("apps/blog/admin.ts")).toBe(admin.replaceAll("title", "name"));
  });

  test("follows fake's values and its rows", async () => {
    await using project = base.copy();
    const seed = `import { type EntityManager, fake } from "mindoff";
import { PostModel } from "./models/post.ts";

export async function seed(em: EntityManager) {
  await fake(em, PostModel, 1, { values: { title: "a" } });
  const posts = await fake(em, PostModel, 3, { values: (i) => ({ title: String(i) }) });
  return posts.map((post) => post.title);
}
`;
    project.write("apps/blog/seed.ts", seed);
    const { after } = await planned("rename field blog/Post.title name", project);
    expect(after("apps/blog/seed.ts")).toBe(seed.replaceAll("title", "name"));
  });

  test("renames a reverse side", async () => {
    const { after } = await planned("rename field blog/Post.comments replies");
    expect(after("apps/blog/models/comment.ts")).toContain('related: "replies"');
    expect(after("apps/blog/models/comment.ts")).toContain('"blog/Post.replies": Many');
  });
});

test.each([
  ["rename field blog/Post.titel x", "Did you mean title?"],
  ["rename field blog/Post.title author", "already has the field author"],
  ["rename field blog/Post.title comments", "the reverse side of blog/Comment.post"],
  ["rename field blog/Post.title title", "has that name already"],
  ["rename field blog/Post.title a:int", "Give only the new name"],
  ["rename field blog/Comment.title about", "Card already shows about"],
  ["rename field auth/User.email mail", "built in"],
  ["rename model blog/Post Tag", "already exists"],
  ["rename model blog/Post news/Post", "stays in its app"],
  ["rename api blog/posts list", "is a resource"],
  ["rename api blog/send_digest comments", "already has a route"],
  ["rename app blog auth", "mindoff's own"],
  ["change blog/Post titel:string", "Did you mean title?"],
  ["change blog/Post title:string:max=200", "already has title:string:max=200"],
  ["change blog/Post author:string", "would not start"],
])("%s is refused", async (line, reason) => {
  using _ = keepProjectCommandsHere();
  await expect(base.plan(line)).rejects.toThrow(reason);
});

test("rename model follows aliases and re-exports, and undo restores every byte", async () => {
  await using project = base.copy();
  project.write(
    "lib.ts",
    `import * as all from './apps/blog/models/post'\nimport { PostModel } from './apps/blog/models/post.js'\nexport { PostSerializer } from './apps/blog/models/post.ts'\nexport const   both = { PostModel, same: all.PostModel, grant: 'blog/Post.view', other: 'blog/PostTag' }\nexport const theirs = 'https://example.com/v1/blog/posts/'\n`,
  );
  project.write("NOTES.md", "# Notes\nSee blog/Post.\n");
  const before = project.snapshot();
  const { warnings } = await project.generate("rename model blog/Post Article");
  expect(project.read("lib.ts")).toBe(
    `import * as all from './apps/blog/models/article'\nimport { ArticleModel } from './apps/blog/models/article.js'\nexport { ArticleSerializer as PostSerializer } from './apps/blog/models/article.ts'\nexport const   both = { PostModel: ArticleModel, same: all.ArticleModel, grant: 'blog/Article.view', other: 'blog/PostTag' }\nexport const theirs = 'https://example.com/v1/blog/posts/'\n`,
  );
  expect(warnings.join("\n")).toContain("/v1/blog/posts/ becomes /v1/blog/articles/");
  expect(warnings.join("\n").match(/\S+\.\w+:\d+/g)).toEqual(["NOTES.md:2"]);
  await project.generate("undo");
  expect(project.snapshot()).toEqual(before);
});

test("change keeps hand-written options and comments, and names what it drops", async () => {
  using _ = keepProjectCommandsHere();
  await using project = base.copy();
  const options = (lines: string) =>
    `field.string({\n      // Shown in lists.\n      label: "Title",\n${lines}    })`;
  const own = '      default: () => "new",\n';
  project.replace(POST, "field.string({ max: 200 })", options(`      max: 200,\n      index: true,\n${own}`));
  const { after, said } = await planned("change blog/Post title:string:max=300", project);
  expect(after(POST)).toContain(options(`      max: 300,\n${own}`));
  expect(said).toBe("blog/Post.title loses index: true, which the FIELD does not state.");
  expect(after("apps/blog/tests/models/post.test.ts")).toContain(
    'PostSerializer,\n    takes: ["x".repeat(300)]',
  );
});

const ID = "'00000000-0000-7000-8000-000000000001'";
const STAMPS = "'2030-01-01T00:00:00.000Z', '2030-01-01T00:00:00.000Z'";
const uuid = (serial: number) => `'00000000-0000-7000-8000-${`${serial}`.padStart(12, "0")}'`;

const JOBS = [
  "blog__send_digest",
  "blog__send_digest_2",
  "blog__posts__import",
  "blog/clean_up",
  "blogs/clean_up",
];
const LINK = '[{"field":"Post","to":"blog/Post","related":{"model":"blog/Post","to":"1"}}]';
const STORED = [
  `insert into tbl_auth_user (id, username, password, is_staff, is_active, created_at, updated_at) values (${ID}, 'ann', '!', false, true, ${STAMPS})`,
  `insert into tbl_auth_group (id, name, created_at, updated_at) values (${ID}, 'editors', ${STAMPS})`,
  ...["blog/Post.view", "blog/PostTag.view"].map(
    (permission, at) =>
      `insert into tbl_auth_grant (id, group_id, permission, created_at, updated_at) values (${uuid(at)}, ${ID}, '${permission}', ${STAMPS})`,
  ),
  `insert into tbl_blog_post (id, title, author_id, created_at, updated_at) values (${ID}, 'Hello', ${ID}, ${STAMPS})`,
  `insert into tbl_blog_tag (id, label, created_at, updated_at) values (${ID}, 'bun', ${STAMPS})`,
  `insert into tbl_blog_post_tags values (${ID}, ${ID})`,
  `insert into tbl_mindoff_admin_change (user_id, username, model, row_name, action, differences, created_at, updated_at) values ('u', 'ann', 'blog/Post', '', 'Added', '${LINK}', ${STAMPS})`,
  ...JOBS.map(
    (name, at) =>
      `insert into mindoff_jobs (id, api, version, state, created_at, due_at, request) values (${uuid(at)}, '${name}', 1, 'pending', 1, 1, '{}')`,
  ),
  "insert into mindoff_job_schedules (name, rule, handled_until) values ('blog/clean_up', 'kept', 1), ('news/clean_up', 'stale', 1)",
];

/** Every name that mindoff's own tables hold. */
async function storedNames(project: TestProject, url: string) {
  const column = async (statement: string) => (await query(project, url, statement)).flat();
  const [model, differences] = await column(
    "select model, cast(differences as text) from tbl_mindoff_admin_change",
  );
  const [{ to, related }] = JSON.parse(differences);
  return {
    grants: await column("select permission from tbl_auth_grant order by id"),
    history: [model, related.model, to],
    jobs: await column("select api from mindoff_jobs order by id"),
    schedules: await column("select name, rule from mindoff_job_schedules"),
  };
}

test("renames and changes keep all that is stored, and leave tests, types and lint passing", async () => {
  using _ = keepProjectCommandsHere();
  await using project = base.copy();
  const urls = [SQLITE, ...(hasPostgres ? [await newPostgresUrl()] : [])];
  await run(project, "makemigrations");
  for (const url of urls) {
    await run(project, "migrate", url);
    await query(project, url, ...STORED);
  }

  // What Plop writes is what the preview showed, down to the migration's name.
  const preview = await project.plan("rename field blog/Post.title headline");
  const answers = { kind: "field", target: "blog/Post.title", newName: "headline", yes: true };
  await runPlopGenerator(await loadBuiltInPlop(project.root), "rename", answers);
  for (const { path, after } of preview.changes) expect(project.read(path)).toBe(after);

  await project.generate(
    "rename field blog/Post.author writer --keep-key",
    "rename field blog/Post.cover photo --keep-key",
    "rename field blog/Comment.post parent",
    "change blog/Post headline:string:max=300 tags:m2m=Tag:related=stories",
    "rename model blog/Post Article",
    "rename api blog/send_digest mail_digest",
  );
  const before = project.snapshot();
  const last = await project.plan("rename app blog news");
  expect(last.warnings.join("\n")).toContain("moves the stored jobs");
  expect(last.warnings.join("\n")).not.toContain("Check each");
  await commitPlan(last);

  await project.verify();
  await run(project, "makemigrations --check");
  for (const url of urls) {
    await run(project, "migrate", url);
    const links = `select headline from tbl_news_article, tbl_news_article_tags where writer_id = ${ID} and target_id = ${ID}`;
    expect(await query(project, url, links)).toEqual([["Hello"]]);
    expect(await storedNames(project, url)).toEqual({
      grants: ["news/Article.view", "blog/PostTag.view"],
      history: ["news/Article", "news/Article", "blog/Post"],
      jobs: [
        "news__mail_digest",
        "news__send_digest_2",
        "news__articles__import",
        "news/clean_up",
        "blogs/clean_up",
      ],
      schedules: ["news/clean_up", "kept"],
    });
  }

  await expect(project.plan("undo")).rejects.toThrow(
    /rename_blog_to_news has been applied.\nRun `mindoff migrate --down`, then/,
  );
  for (const url of urls) {
    await run(project, "migrate --down --yes", url);
    expect(await storedNames(project, url)).toMatchObject({
      grants: ["blog/Article.view", "blog/PostTag.view"],
      schedules: ["blog/clean_up", "kept"],
    });
  }
  await project.generate("undo");
  const code = (files: object) => Object.entries(files).filter(([path]) => !path.startsWith("data/"));
  expect(Object.fromEntries(code(project.snapshot()))).toEqual(Object.fromEntries(code(before)));

  // Back past the API's and the model's.
  for (const url of urls) {
    await run(project, "migrate --down --yes", url);
    await run(project, "migrate --down --yes", url);
    expect(await storedNames(project, url)).toMatchObject({
      grants: ["blog/Post.view", "blog/PostTag.view"],
      history: ["blog/Post", "blog/Post", "blog/Post"],
      jobs: JOBS,
    });
  }
}, 240_000);

test("a project with no models keeps its jobs too", async () => {
  await using project = await createProject("app blog", "api blog/send_digest --queue", "api blog/ping");
  expect((await project.plan("rename api blog/ping pong")).next).not.toContain("mindoff migrate");
  await run(project, "migrate");
  await query(project, SQLITE, ...STORED.filter((statement) => statement.includes("'blog__send_digest'")));
  await project.generate("rename api blog/send_digest mail_digest");
  await run(project, "migrate");
  expect(await query(project, SQLITE, "select api from mindoff_jobs")).toEqual([["blog__mail_digest"]]);
});

// This one lets `change` start the project's own mindoff, as it does for a user.
test("change advises its own --fill, and names what a conversion refuses and loses, there and back", async () => {
  await using project = await createProject("app shop", "model shop/Item zip:string note:text:null");
  await run(project, "makemigrations");
  await run(project, "migrate");
  const sql = (...statements: string[]) => query(project, SQLITE, ...statements);
  await sql("insert into tbl_shop_item (id, zip, created_at, updated_at) values ('i', 'SW1', '', '')");

  const line = "change shop/Item zip:int note:text";
  await expect(project.plan(line)).rejects.toThrow(`run \`mindoff ${line} --fill note=VALUE\``);
  using _ = keepProjectCommandsHere();
  // The TUI plans again on consent, and writes only what it showed.
  const shown = await project.plan(`${line} --fill note=none`);
  await Bun.sleep(1000 - (Date.now() % 1000));
  const { warnings, changes } = await project.generate(`${line} --fill note=none`);
  expect(changes).toEqual(shown.changes);
  expect(warnings.join()).toContain("Converting shop/Item.zip drops leading zeros");
  expect(await mindoffHere(project, "migrate")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('"SW1"'),
  });
  expect(await sql("select zip, note from tbl_shop_item")).toEqual([["SW1", null]]);

  await sql("update tbl_shop_item set zip = '01067'");
  expect(await run(project, "migrate")).toContain("drops leading zeros");
  expect(await sql("select zip, note from tbl_shop_item")).toEqual([[1067, "none"]]);
  expect(await run(project, "migrate --down --yes")).toMatch(
    /stay that way.*\n {2}- Converting shop\/Item\.zip/,
  );
});

test("a table and a column that name themselves stay, and the grants still move", async () => {
  using _ = keepProjectCommandsHere();
  await using project = await createProject("app blog", "model blog/Post title:string");
  project.replace(POST, "  fields: {", '  table: "Posts",\n  fields: {');
  project.replace(POST, "field.string()", 'field.string({ column: "Title" })');
  await run(project, "makemigrations");
  const { changes } = await project.plan("rename field blog/Post.title headline");
  expect(changes.filter(({ path }) => path.startsWith("migrations/"))).toEqual([]);
  await project.generate("rename model blog/Post Article");
  expect(await run(project, "migrate")).toContain("_rename_post_to_article");
  expect(await run(project, "makemigrations --check")).toContain("No changes");
  const [file] = new Bun.Glob("migrations/sqlite/*_rename_*").scanSync(project.root);
  expect(project.read(file)).toMatch(
    /^-- mindoff:up\n\n.*\nupdate "tbl_auth_grant" set "permission" = 'blog\/Article\.'/,
  );
  expect(project.read(file)).not.toContain("alter table");
});
