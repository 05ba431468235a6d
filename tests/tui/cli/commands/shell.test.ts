import { afterAll, beforeAll, expect, test } from "bun:test";
import { isUnfinished, statementsOf } from "../../../../tui/cli/shell/syntax.ts";
import { BIN, cleanEnv, createProject } from "../../../support/project.ts";
import { openTerminal } from "../../../support/terminal.ts";

let project;
beforeAll(async () => {
  project = await createProject(
    "app blog shop",
    "model blog/Post title:string status:enum=draft,live author:fk=auth/User:null",
    "model blog/Tag name:string born_on:date:null",
    "model shop/Tag name:string",
    "model shop/Event name:string",
  );
  project.write("lib/double.ts", "export const double = (n: number) => n * 2;");
  await project.mindoff("makemigrations");
  await project.mindoff("migrate");
});
afterAll(() => project.close());

test("code is cut into statements, and an open bracket, template or comment asks for more", () => {
  const pieces = ["const a = [\n1]\n", "a\n// why\n.at(0)\n\n", "if (a) b()\nelse c()\n", "`x\ny`\n", "[a]"];
  expect(statementsOf(pieces.join(""))).toEqual(pieces);
  const lines = ["f(1,", "`é", "`${a} b", "/* a", "a.", "é + 'text", "a b", "{ a: 1 }"];
  expect(lines.filter(isUnfinished)).toEqual(lines.slice(0, 5));
});

test("piped code has em, the models and imports, prints each value, and stops at an error", async () => {
  const stdin = `\ufeffconst fetch: number = double(twice())
import { double } from "./lib/double.ts"
function twice() { return 2 }
fetch
await fake(em, models.shop.Tag, 2).then((rows) => rows.length)
;[Post === PostModel, EventModel.label, Event === globalThis.Event, typeof globalThis.fetch].join()
em.count(models.blog.Tag)
Tag
"not reached"`.replaceAll("\n", "\r\n");
  expect(await project.mindoff("shell", { stdin })).toMatchObject({
    code: 1,
    stdout: "4\n2\ntrue,shop/Event,true,function\n0\n",
    stderr: "More than one app has a Tag. Write models.blog.Tag or models.shop.Tag.\n",
  });
});

test("-e fails if it leaves a change unsaved or a transaction open", async () => {
  const create = 'em.create(EventModel, { name: "Lost" })';
  const [unsaved, open, counted] = [
    await project.mindoff(["shell", "-e", create]),
    await project.mindoff(["shell", "-e", `await em.begin(); ${create}; await em.flush()`]),
    await project.mindoff(["shell", "-e", "await em.count(EventModel)"]),
  ];
  expect(unsaved).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("a new shop/Event that was never"),
  });
  expect(open).toMatchObject({ code: 1, stderr: expect.stringContaining("an open transaction") });
  expect(counted).toMatchObject({ code: 0, output: "0\n" });
});

test("the prompt takes several lines, outlives Ctrl-C, keeps a history and warns of unsaved changes", async () => {
  project.write(".mindoff/shell-history", "6 * 7");
  const options = { cwd: project.root, env: cleanEnv(), cols: 160, rows: 60 };
  await using terminal = openTerminal([process.execPath, BIN, "shell"], options);
  async function enter(text, expected) {
    await terminal.waitFor(/(?:mindoff\*?>|\.\.\.)\s*$/);
    terminal.type(text).press("enter");
    await terminal.waitFor(expected);
  }
  await enter("\x1b[A", /^42$/m);
  await enter("const event = em.create(EventModel, {", "...");
  await enter('name: "Launch" })', "mindoff*>");
  await enter("event", 'name: "Launch",');
  await enter('console.log("spin" + "ning"); while (true);', "spinning");
  await terminal.press("ctrlC").waitFor("interrupted");
  await enter('console.log("wait" + "ing"); await new Promise(() => {})', "waiting");
  await terminal.press("ctrlC").waitFor(/Stopped waiting[^>]*>/);
  await terminal.press("ctrlD").waitFor("a new shop/Event that is not saved");
  await enter("await em.flush()", /mindoff>\s*$/);
  await terminal.type("await em.count(EventMod").waitFor("count(EventMod");
  await terminal.press("tab").waitFor("count(EventModel");
  await terminal
    .type(")")
    .press("enter")
    .waitFor(/^1\nmindoff>/m);
  expect(await terminal.press("ctrlD").exited).toBe(0);
  expect(project.read(".mindoff/shell-history")).toStartWith("await em.count(EventModel)\n");
});

test("fake fills a local database, and any other only with --yes", async () => {
  const made = await project.mindoff("fake blog/Post 4 --set status=live");
  expect(made).toMatchObject({ code: 0, output: "Made 4 blog/Post, with 2 auth/User.\n" });
  const env = { NODE_ENV: "production" };
  expect(await project.mindoff("fake blog/Post 1", { env })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("because NODE_ENV is production. Add --yes"),
  });
  expect((await project.mindoff("fake blog/Post 1 --yes --set status=live", { env })).code).toBe(0);
  const counted = await project.mindoff(["shell", "-e", 'em.count(Post, { status: "live" })']);
  expect(counted.stdout).toBe("5\n");
});

test("fake sets null for an empty value, and says so", async () => {
  expect((await project.mindoff("fake blog/Tag 1 --set born_on=null")).stderr).toContain("--set born_on=\n");
  await project.mindoff("fake blog/Tag 9 --set born_on=");
  const counted = await project.mindoff(["shell", "-e", "em.count(models.blog.Tag, { born_on: null })"]);
  expect(counted.stdout).toBe("9\n");
});

test("a migration that fails on rows names the shell, which opens to repair them", async () => {
  project.replace("apps/blog/models/post.ts", "title: field.string()", "title: field.string({ max: 2 })");
  await project.mindoff("makemigrations --yes");
  const env = { NODE_ENV: "production" };
  expect((await project.mindoff("migrate", { env })).stderr).toMatch(/Shorten it.*`mindoff shell`/s);
  const repair = `void await em.execute("update tbl_blog_post set title = 'ok'")`;
  expect(await project.mindoff(["shell", "-e", repair], { env })).toMatchObject({
    code: 0,
    stdout: "",
    stderr: expect.stringContaining("Warning: The database has not run these migrations"),
  });
  expect((await project.mindoff("migrate", { env })).code).toBe(0);
});
