import { afterAll, expect, test } from "bun:test";
import { rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { BIN, createProject, snapshot, tempFolder } from "../support/project.ts";
import { openTerminal } from "../support/terminal.ts";

const base = await createProject("app blog", "model blog/Tag label:string", "api blog/ping");
afterAll(() => base.close());

test.each([
  [["app shop", "api shop/a", "model shop/Item"], "app shop"],
  [["api blog/Send-Mail --payload to:email", "api-version blog/send_mail"], "api blog/SendMail"],
  [["api-version blog/ping"], "api blog/ping.v2"],
  [["model blog/Post tag:fk=blog/Tag:related=posts"], "model blog/post"],
  [["model blog/A", "model blog/B a:fk=blog/A", "field blog/A b:fk=blog/B:null"], "model blog/A blog/B"],
  [["field blog/Tag owner:fk=auth/User:related=tags rank:int"], "field blog/Tag owner rank"],
  [["field blog/Tag rank:int"], "field blog/Tag.rank"],
  [["resource blog/Post title:string"], "resource blog/Post"],
  [["resource blog/Tag"], "resource blog/tags"],
  [["permission blog/can_publish"], "permission blog/can_publish"],
])("after %j, `remove %s` restores every byte, and undo brings it back", async (lines, target) => {
  await using project = base.copy();
  const before = project.snapshot();
  await project.generate(...lines);
  const made = project.snapshot();
  const { warnings } = await project.generate(`remove ${target}`);
  expect(project.snapshot()).toEqual(before);
  expect(warnings).toEqual([]);
  await project.generate("undo");
  expect(project.snapshot()).toEqual(made);
});

test("it refuses, with the list, while something imports or names the target", async () => {
  await using project = base.copy();
  await project.generate("app shop", "model shop/Item tag:fk=blog/Tag");
  project.write(
    "commands/call.ts",
    'export const name = "blog__ping";\nawait import("../apps/blog/apis/ping");\n',
  );
  project.write(
    "lib/tags.ts",
    'export { TagModel } from "../apps/blog/models/tag.js";\nexport const order = "-label";\n',
  );
  project.write("lib/wide.ts", Buffer.from('\uFEFFimport "../apps/blog/models/tag.ts";', "utf16le"));
  project.write("lib/legacy.ts", Buffer.from('import "../apps/blog/models/tag.ts"; // café', "latin1"));
  project.write("lib/alias.ts", 'import "@/apps/blog/models/tag.ts";\n');
  const before = project.snapshot();
  const refusal = (target) => project.generate(`remove ${target}`).catch(({ message }) => message);

  expect(await refusal("api blog/ping")).toContain(
    "  - commands/call.ts imports apps/blog/apis/ping.ts\n  - commands/call.ts names the route blog__ping\n",
  );
  for (const file of [
    "apps/shop/models/item.ts",
    "lib/tags.ts",
    "lib/alias.ts",
    "lib/wide.ts",
    "lib/legacy.ts",
  ]) {
    expect(await refusal("model blog/Tag")).toContain(`${file} imports apps/blog/models/tag.ts`);
  }
  expect(await refusal("app blog")).toContain("apps/shop/models/item.ts imports");
  expect(await refusal("field blog/Tag label")).toContain("lib/tags.ts uses blog/Tag.label");
  expect(await refusal("api blog/pong")).toContain("Did you mean blog/ping?");
  expect(await refusal("api blog/ping.v4")).toContain("has no version 4");
  expect(await refusal("model auth/User")).toContain("built in");
  expect(await refusal("app ..")).toContain("not a path");
  expect(await refusal("field blog/Tag")).toContain("Name the model and its field");
  expect(project.snapshot()).toEqual(before);
});

test("a list that the user has moved into a constant is still unwired", async () => {
  await using project = base.copy();
  project.replace(
    "config/settings.ts",
    /export default.*apps: (\[.*\]),.*/s,
    "const apps = $1;\nexport default defineConfig({ apps });\n",
  );
  const before = project.snapshot();
  await project.generate("app shop", "remove app shop");
  expect(project.snapshot()).toEqual(before);
});

test("a field that its own model's code reads, or that owns a resource, is in use", async () => {
  await using project = base.copy();
  await project.generate("resource blog/Post title:string author:fk=auth/User --owner author");
  await expect(project.generate("remove field blog/Post author")).rejects.toThrow(
    "apps/blog/resources/posts.ts",
  );
  project.replace(
    "apps/blog/models/tag.ts",
    /(defineSerializer\(TagModel, \{)/,
    "$1 computed: { loud: (row) => row.label },",
  );
  await expect(project.generate("remove field blog/Tag label")).rejects.toThrow(
    "apps/blog/models/tag.ts uses blog/Tag.label",
  );
});

test("a relation is in use while its reverse side is", async () => {
  await using project = base.copy();
  await project.generate("app shop", "resource blog/Tag", "resource shop/Item tag:fk=blog/Tag:related=items");
  project.replace("apps/blog/resources/tags.ts", "permissions:", 'relations: ["items"], permissions:');
  project.replace("apps/blog/models/tag.ts", '"label",', '"label", "items",');
  const uses = ["models/tag", "resources/tags"]
    .map((file) => `  - apps/blog/${file}.ts uses blog/Tag.items\n`)
    .join("");
  expect((await project.generate("remove resource shop/Item")).warnings[0]).toContain("shop/Item stays");
  for (const target of ["field shop/Item.tag", "model shop/Item", "app shop"]) {
    await expect(project.generate(`remove ${target}`)).rejects.toThrow(uses);
  }
});

test("a field is not in use because something else has its name", async () => {
  await using project = base.copy();
  await project.generate(
    "resource blog/Post title:string status:int path:text max:int --path articles",
    "model blog/Note title:string:max=9 post:fk=blog/Post",
  );
  await project.generate("remove field blog/Post title status path max");
  expect(project.read("apps/blog/models/post.ts")).not.toMatch(/title|status|path|max/);
});

test("a resource's model stays when it is asked for, or when something else needs it", async () => {
  await using project = base.copy();
  await project.generate("resource blog/Post title:string");
  const deleted = ({ changes }) => changes.filter(({ kind }) => kind === "delete").map(({ path }) => path);
  expect(deleted(await project.plan("remove resource blog/Post"))).toContain("apps/blog/models/post.ts");
  expect(deleted(await project.plan("remove resource blog/Post --keep-model"))).not.toContain(
    "apps/blog/models/post.ts",
  );
  await project.generate("model blog/Comment post:fk=blog/Post");
  const plan = await project.plan("remove resource blog/Post");
  expect(deleted(plan)).not.toContain("apps/blog/models/post.ts");
  expect(plan.warnings).toEqual(["The model blog/Post stays, because other files use it."]);
});

test("it shows the user's own edits before it asks, and needs consent", async () => {
  await using project = base.copy();
  await project.generate("field blog/Tag rank:int");
  project.replace("apps/blog/apis/ping.ts", "Hello", "Hi");
  project.write("apps/blog/notes.md", "mine");
  project.write("data/db.sqlite", "rows");
  project.write("migrations/sqlite/0001_first.sql", "select 1;");
  const before = project.snapshot();

  const unasked = await project.mindoff("deleteapp blog");
  expect(unasked).toMatchObject({ code: 1, stderr: expect.stringContaining("Add --yes") });
  expect(unasked.stdout).toContain("your own edits:\n  - apps/blog/apis/ping.ts\n\n");
  expect(unasked.stdout).toContain("may hold your own work:\n  - apps/blog/notes.md\n");

  for (const [answer, code] of [
    ["", 1],
    ["y", 0],
  ]) {
    expect(project.snapshot()).toEqual(before);
    await using terminal = openTerminal([process.execPath, BIN, "remove", "app", "blog"], {
      cwd: project.root,
      rows: 50,
    });
    await terminal.waitFor("Go ahead? [y/N]");
    terminal.type(answer).press("enter");
    expect(await terminal.exited).toBe(code);
    if (code === 0) await terminal.waitFor("mindoff makemigrations");
  }
  expect(project.exists("apps/blog")).toBe(false);
  expect(project.read("data/db.sqlite") + project.read("migrations/sqlite/0001_first.sql")).toBe(
    "rowsselect 1;",
  );
});

test("a link in an app is removed without following it, and an API whose file is gone is unwired", async () => {
  await using project = base.copy();
  using outside = tempFolder();
  writeFileSync(join(outside.path, "keep.txt"), "keep");
  symlinkSync(outside.path, project.path("apps/blog/shared"));
  rmSync(project.path("apps/blog/apis/ping.ts"));
  await project.generate("remove api blog/ping");
  expect(project.read("apps/blog/index.ts")).not.toContain("ping");
  await project.generate("remove app blog", "undo");
  expect(project.snapshot()["apps/blog/shared"]).toBe(`-> ${outside.path}`);
  expect(snapshot(outside.path)).toEqual({ "keep.txt": "keep" });
});
