import { expect, test } from "bun:test";
import { commitPlan } from "../../generators/edit/commit.ts";
import { HISTORY_LENGTH, recordedRuns } from "../../generators/edit/history.ts";
import { planOf } from "../../generators/edit/plan.ts";
import { Tree } from "../../generators/edit/tree.ts";
import { createProject, tempFolder } from "../support/project.ts";

const INDEX = "apps/blog/index.ts";

test("undo steps back through every run, removals included, and stops at init", async () => {
  await using project = await createProject();
  const states = [];
  for (const line of [
    "app blog",
    "api blog/a",
    "model blog/Post",
    "field blog/Post title:string",
    "remove api blog/a",
  ]) {
    states.push([line, project.snapshot()]);
    await project.generate(line);
  }
  for (const [line, state] of states.reverse()) {
    expect((await project.generate("undo")).summary).toBe(`Undid \`mindoff ${line}\`.`);
    expect(project.snapshot()).toEqual(state);
  }
  await expect(project.generate("undo")).rejects.toThrow("There is no generator run to undo");
});

test("a later edit elsewhere in an edited file is kept", async () => {
  await using project = await createProject("app blog");
  const before = project.read(INDEX);
  await project.generate("api blog/a");
  project.write(INDEX, `${project.read(INDEX)}// mine\n`);
  await project.generate("undo");
  expect(project.read(INDEX)).toBe(`${before}// mine\n`);
});

test.each([
  [
    "a made file is edited",
    (project) => project.replace("apps/blog/apis/a.ts", "Hello", "Hi"),
    "apps/blog/apis/a.ts has been edited since",
  ],
  [
    "an added line is edited",
    (project) => project.replace(INDEX, "v1: a }", "v1: a, v2: a }"),
    `${INDEX} has been edited since`,
  ],
  [
    "an added import is used",
    (project) => project.write(INDEX, `${project.read(INDEX)}export const mine = a;\n`),
    `${INDEX} has been edited since`,
  ],
  [
    "a made file is imported",
    (project) => project.write("lib.ts", 'import "./apps/blog/apis/a.ts";'),
    "lib.ts imports apps/blog/apis/a.ts",
  ],
  [
    "a removed file is made again",
    async (project) => {
      await project.generate("remove api blog/a");
      project.write("apps/blog/apis/a.ts", "// mine");
    },
    "has been made again since",
  ],
])("undo refuses when %s", async (_, edit, reason) => {
  await using project = await createProject("app blog", "api blog/a");
  await edit(project);
  const before = project.snapshot();
  await expect(project.generate("undo")).rejects.toThrow(reason);
  expect(project.snapshot()).toEqual(before);
});

test("the history keeps a bounded number of runs", async () => {
  using folder = tempFolder();
  for (let number = 0; number < HISTORY_LENGTH + 3; number++) {
    const tree = new Tree(folder.path);
    tree.write("count.txt", `${number}`);
    await commitPlan(planOf(tree, `run ${number}`));
  }
  expect(recordedRuns(folder.path)).toHaveLength(HISTORY_LENGTH);
  expect(recordedRuns(folder.path)[0]).toBe("00000004.json");
});
