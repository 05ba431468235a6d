import { expect, test } from "bun:test";
import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { commitPlan, recoverProject } from "../../../generators/edit/commit.ts";
import { withLock } from "../../../generators/edit/lock.ts";
import { planOf } from "../../../generators/edit/plan.ts";
import { readSource } from "../../../generators/edit/source.ts";
import { Tree } from "../../../generators/edit/tree.ts";
import { createProject, run, snapshot, tempFolder } from "../../support/project.ts";
import { faultAt } from "./faults.ts";

const FAULTS = join(import.meta.dir, "faults.ts");

/** A folder, and a plan with every kind of change. */
function scene() {
  const folder = tempFolder();
  const root = folder.path;
  mkdirSync(join(root, "old"));
  writeFileSync(join(root, "one.txt"), "one");
  writeFileSync(join(root, "two.txt"), "two");
  writeFileSync(join(root, "old/bytes"), new Uint8Array([0xff, 0, 0xfe]));
  symlinkSync("../one.txt", join(root, "old/link"));
  const tree = new Tree(root);
  tree.create("new/deep/file.txt", "new");
  tree.write("one.txt", "ONE");
  tree.delete("old/bytes");
  tree.delete("old/link");
  tree.write("two.txt", "TWO");
  return { ...folder, root, plan: planOf(tree, "mindoff scene"), before: snapshot(root) };
}

const AFTER = { "new/": "", "new/deep/": "", "new/deep/file.txt": "new", "one.txt": "ONE", "two.txt": "TWO" };

test("a full disk at any write leaves the project as it was, or the run stands whole", async () => {
  let refusals = 0;
  for (let position = 0, reached = true; reached; position++) {
    using here = scene();
    const restore = faultAt(position, () => {
      throw Object.assign(new Error("ENOSPC: no space left on device"), { code: "ENOSPC" });
    });
    const error = await commitPlan(here.plan).catch((thrown) => thrown);
    reached = restore();
    expect(snapshot(here.root)).toEqual(error ? here.before : AFTER);
    if (!error) continue;
    refusals++;
    expect(error.message).toContain("no space left");
    await commitPlan(here.plan);
    expect(snapshot(here.root)).toEqual(AFTER);
  }
  expect(refusals).toBeGreaterThan(15);
});

test("a kill at any write is taken back by the next command, or the run stands whole", async () => {
  let torn = 0;
  for (let position = 0, code = 1; code !== 0; position++) {
    using here = scene();
    ({ code } = await run([process.execPath, FAULTS, `${position}`], { stdin: JSON.stringify(here.plan) }));
    expect([0, 137]).toContain(code);
    const killed = snapshot(here.root);
    const takenBack = await recoverProject(here.root);
    if (takenBack) expect(snapshot(here.root)).toEqual(here.before);
    else expect([here.before, AFTER, { ...AFTER, "old/": "" }]).toContainEqual(snapshot(here.root));
    if (takenBack && !Bun.deepEquals(killed, here.before)) torn++;
  }
  expect(torn).toBeGreaterThan(5);
});

test("any command takes back a killed run, and spares what the user has edited since", async () => {
  await using project = await createProject("app orders");
  const before = project.snapshot();
  const stdin = JSON.stringify(await project.plan("api orders/ping"));
  for (let position = 8; !project.exists("apps/orders/tests/apis/ping.test.ts"); position++) {
    await recoverProject(project.root);
    expect((await run([process.execPath, FAULTS, `${position}`], { stdin })).code).toBe(137);
  }
  project.write("apps/orders/apis/ping.ts", "// mine\n");
  const { stderr } = await project.mindoff("routes --help");
  expect(stderr).toContain("`mindoff api orders/ping` was cut short");
  expect(project.snapshot()).toEqual({
    ...before,
    "apps/orders/apis/": "",
    "apps/orders/apis/ping.ts": "// mine\n",
  });
});

test("a plan whose file has changed since is refused", async () => {
  using here = scene();
  writeFileSync(join(here.root, "two.txt"), "mine");
  await expect(commitPlan(here.plan)).rejects.toThrow("two.txt has changed since this was planned");
  expect(snapshot(here.root)).toEqual({ ...here.before, "two.txt": "mine" });
});

test("an edit keeps a file's mode, and goes through a link inside the project", async () => {
  using here = scene();
  chmodSync(join(here.root, "one.txt"), 0o751);
  const tree = new Tree(here.root);
  tree.write("old/link", "through");
  await commitPlan(planOf(tree, ""));
  expect(readFileSync(join(here.root, "one.txt"), "utf8")).toBe("through");
  expect(statSync(join(here.root, "one.txt")).mode & 0o777).toBe(0o751);
  expect(lstatSync(join(here.root, "old/link")).isSymbolicLink()).toBe(true);
});

test("nothing is staged outside the project, and nothing that does not parse is planned", () => {
  using here = scene();
  using outside = tempFolder();
  symlinkSync(outside.path, join(here.root, "out"));
  const tree = new Tree(here.root);
  expect(() => tree.create("../x.ts", "")).toThrow("outside the project");
  expect(() => tree.create("out/deep/x.ts", "")).toThrow("through a symbolic link");
  expect(() => tree.create("one.txt", "")).toThrow("one.txt already exists");
  tree.create("x.ts", "const a = 1;\nconst a = 2;");
  expect(() => planOf(tree, "")).toThrow("x.ts would not parse after this change (line 2");
  expect(() => readSource(tree, "x.ts")).toThrow("x.ts would not parse after this change (line 2");
});

test("what stands in the way of a change is named before anything is written", () => {
  using here = scene();
  chmodSync(join(here.root, "two.txt"), 0o444);
  truncateSync(join(here.root, "old/bytes"), 51 * 2 ** 20);
  const tree = new Tree(here.root);
  expect(() => tree.write("two.txt", "TWO")).toThrow("two.txt is read-only");
  expect(() => tree.create("one.txt/deep/x.ts", "")).toThrow("one.txt is a file, where a folder belongs");
  expect(() => tree.read("old")).toThrow("old is a folder, where a file belongs");
  expect(() => tree.delete("old/bytes")).toThrow("old/bytes is over 50 MB");
  expect(tree.changes()).toEqual([]);
});

test("a damaged journal is explained, and what it had set aside is kept", async () => {
  using here = scene();
  const pending = join(here.root, ".mindoff", "pending");
  mkdirSync(pending, { recursive: true });
  writeFileSync(join(pending, "journal.json"), '{"comm');
  writeFileSync(join(pending, "0.old"), "earlier");
  await expect(recoverProject(here.root)).rejects.toThrow("delete .mindoff/pending/");
  expect(readFileSync(join(pending, "0.old"), "utf8")).toBe("earlier");
});

test("a generator waits for the lock, and gives up in the end", async () => {
  using folder = tempFolder();
  await withLock(folder.path, () =>
    expect(withLock(folder.path, () => {}, 30)).rejects.toThrow(
      "Another mindoff generator is changing this project",
    ),
  );
  expect(await withLock(folder.path, () => "free", 0)).toBe("free");
});

test("generators that start together all land", async () => {
  await using project = await createProject("app orders");
  const names = ["a", "b", "c", "d", "e"];
  const results = await Promise.all(names.map((name) => project.mindoff(`api orders/${name}`)));
  expect(results.map(({ stderr }) => stderr).join("")).toBe("");
  for (const name of names)
    expect(project.read("apps/orders/index.ts")).toContain(`${name}: { v1: ${name} }`);
});
