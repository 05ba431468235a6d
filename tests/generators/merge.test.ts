import { afterAll, expect, test } from "bun:test";
import { diagnose } from "../../generators/doctor/diagnose.ts";
import { createProject, run } from "../support/project.ts";

const [INDEX, POST] = ["apps/blog/index.ts", "apps/blog/models/post.ts"];
const POST_TEST = "apps/blog/tests/models/post.test.ts";
const base = await createProject("app blog", "model blog/Post title:string", "api blog/list_posts");
afterAll(() => base.close());

const messages = (project) => diagnose(project.root).map(({ message }) => message);

/** Merges two real branches, accepts both sides of each conflict, and gives the files that had one. */
async function mergeBranches(project, ours, theirs) {
  const env = { GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_NOSYSTEM: "1" };
  const git = (line) =>
    run(["git", "-c", "user.name=test", "-c", "user.email=test@localhost", ...line.split(" ")], {
      cwd: project.root,
      env,
    });
  const commit = async (start, lines) => {
    await git(start);
    await project.generate(...lines);
    await git("add --all");
    expect((await git("commit -m work")).code).toBe(0);
  };
  await commit("init -b main", []);
  await commit("checkout -b theirs", theirs);
  await commit("checkout main", ours);
  await git("merge theirs");
  const conflicts = (await git("diff --name-only --diff-filter=U")).stdout.split("\n").filter(Boolean);
  for (const path of conflicts) {
    expect(messages(project)).toContainEqual(expect.stringContaining(`${path} has a merge conflict`));
    project.replace(path, /^(?:<{7}|={7}|>{7}).*\n/gm, "");
  }
  return { conflicts, git };
}

test("two branches that each add an API, a model, a field and an app lose nothing when both are accepted", async () => {
  await using project = base.copy();
  const { conflicts } = await mergeBranches(
    project,
    ["api blog/archive", "model blog/Author name:string", "field blog/Post views:int", "app analytics"],
    ["api blog/search", "model blog/Tag name:string", "field blog/Post summary:text", "app shop"],
  );
  // Both add a field at the end, and only a person can say which comes first.
  expect(conflicts).toEqual([POST]);
  await project.generate("doctor");
  expect(messages(project)).toEqual([]);
  expect(project.read(POST)).toContain('    "title",\n    "views",\n    "summary",\n    "created_at",');
  expect(project.read(INDEX)).toContain("    AuthorModel,\n    PostModel,\n    TagModel,\n");
  // Its own test, and one for each field.
  expect((await project.test(["models/post"])).passed).toBe(4);
});

test("neighbouring names, first jobs and a serializer on one line survive a merge that is committed", async () => {
  await using project = base.copy();
  project.replace(POST, /fields: \[[^\]]*\]/, 'fields: ["id", "title", "created_at"]');
  const { git } = await mergeBranches(
    project,
    ["api blog/search", "job blog/digest", "field blog/Post views:int", "app shop"],
    ["api blog/stats", "job blog/sweep", "field blog/Post writer:fk=auth/User", "app store"],
  );
  await git("commit --all --no-edit");
  expect(messages(project)).toContain(`${POST} has two lists of fields, of which only the last counts.`);
  await project.generate("doctor");
  expect(messages(project)).toEqual([]);
  expect(project.read(POST)).toContain('fields: ["id", "title", "views", "writer", "created_at"]');
  expect(project.read(INDEX)).toMatch(/search: .*stats: .*digest: .*sweep: /s);
  expect(project.read(POST_TEST).match(/Post\.\w+(?= keeps)/g)).toEqual([
    "Post.title",
    "Post.views",
    "Post.writer",
  ]);
});

test("doubled lines are dropped, and two definitions that differ are left for a person", async () => {
  await using project = base.copy();
  const before = project.snapshot();
  project.replace(INDEX, /^(?:import .*| {4}\w.*)\n/gm, "$&$&");
  project.replace("config/settings.ts", /^.*blogApp.*\n/gm, "$&$&");
  project.replace(POST, /^ {4}"?title.*\n/gm, "$&$&");
  expect(messages(project)).toContain(`${INDEX} has PostModel twice.`);
  await project.generate("doctor");
  expect(project.snapshot()).toEqual(before);

  project.replace(POST, /^( {4}title: )(.*),\n/m, "$&$1other($2),\n");
  expect(diagnose(project.root)).toEqual([
    {
      file: POST,
      fixable: false,
      message: expect.stringMatching(/title twice, on lines \d+ and \d+, and the two differ/),
    },
  ]);
});

test("a sorted entry goes above its neighbour's comment, and never above a spread", async () => {
  await using project = base.copy();
  project.replace(INDEX, "    list_posts:", "    // The front page\n    list_posts:");
  project.replace(INDEX, "    PostModel,\n", "    PostModel,\n    ...[],\n");
  await project.generate("api blog/archive", "model blog/Author");
  expect(project.read(INDEX)).toMatch(/archive: .*\n {4}\/\/ The front page\n {4}list_posts/);
  expect(project.read(INDEX)).toContain("    ...[],\n    AuthorModel,\n");
});

test("each folder's imports are a paragraph, in whichever order they come, and it goes with its last one", async () => {
  await using project = base.copy();
  await project.generate("job blog/sweep", "model blog/Author", "job blog/digest");
  const paragraphs = project.read(INDEX).split("// mindoff:imports")[0].split("\n\n");
  expect(paragraphs.map((lines) => lines.match(/\w+\/\w+/g))).toEqual([
    null,
    ["apis/list_posts"],
    ["jobs/digest", "jobs/sweep"],
    ["models/author", "models/post"],
  ]);
  await project.generate("remove job blog/digest blog/sweep", "remove model blog/Author");
  expect(project.read(INDEX)).toBe(base.read(INDEX));
});
