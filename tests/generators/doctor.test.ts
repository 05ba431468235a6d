import { afterAll, expect, test } from "bun:test";
import { rmSync, symlinkSync } from "node:fs";
import { diagnose } from "../../generators/doctor/diagnose.ts";
import { suggestionsFor } from "../../generators/doctor/suggestions.ts";
import { examineSource } from "../../tui/cli/examine.ts";
import { mindoffHere } from "../support/in-process.ts";
import { createProject } from "../support/project.ts";

const [SETTINGS, INDEX, MODEL] = ["config/settings.ts", "apps/blog/index.ts", "apps/blog/models/post.ts"];
const base = await createProject(
  "app blog",
  "resource blog/Post title:string",
  "api blog/ping",
  "api-version blog/ping",
);
afterAll(() => base.close());

const withoutLines = (word) => new RegExp(`^.*${word}.*\\n`, "gm");

test("a generated project has no findings in its source", () => {
  expect(examineSource(base.root)).toEqual([]);
});

test.each([
  [SETTINGS, withoutLines("mindoff:"), "", 'has no "// mindoff:apps" comment'],
  [INDEX, withoutLines("mindoff:"), "", 'has no "// mindoff:routes" comment'],
  [MODEL, withoutLines("mindoff:"), "", 'has no "// mindoff:fields" comment'],
  [INDEX, "  routes: {\n", "  routes: {\n    // mindoff:routes\n", "more than once"],
  [INDEX, /( +\/\/ mindoff:routes\n)( +\},\n)/, "$2$1", "outside its routes"],
  [SETTINGS, withoutLines("blogApp"), "", `${INDEX} is not listed in ${SETTINGS}`],
  [INDEX, withoutLines("PostModel"), "", `${MODEL} is not listed`],
  [INDEX, withoutLines("ping"), "", "apps/blog/apis/ping.v2.ts is not listed"],
  [INDEX, ", v2: pingV2", "", "apps/blog/apis/ping.v2.ts is not listed"],
  [INDEX, withoutLines("(?:ping|postsResource)"), "", "apps/blog/resources/posts.ts is not listed"],
])("in %s, the loss of %p is found and repaired", async (file, from, to, message) => {
  await using project = base.copy();
  project.replace(file, from, to);
  expect(diagnose(project.root)).toContainEqual(
    expect.objectContaining({ message: expect.stringContaining(message), fixable: true }),
  );
  await project.generate("doctor");
  expect(diagnose(project.root)).toEqual([]);
  expect(project.read(file).split("\n").sort()).toEqual(base.read(file).split("\n").sort());
});

test("anchors return to lists that a formatter has closed up", async () => {
  await using project = await createProject("app blog");
  const before = project.snapshot();
  for (const file of [SETTINGS, INDEX]) project.replace(file, withoutLines("mindoff:"), "");
  await project.biome("format", "--write", ".");
  expect(project.read(INDEX)).toContain("models: [],");
  expect((await project.generate("doctor")).command).toBe("mindoff doctor --fix");
  expect(project.snapshot()).toEqual(before);
});

test("wiring to missing files is taken out", async () => {
  await using project = base.copy();
  await project.generate("app gone", "model blog/Tag");
  for (const path of [
    "apps/gone",
    "apps/blog/apis/ping.v2.ts",
    "apps/blog/models/tag.ts",
    "apps/blog/tests/models/tag.test.ts",
  ]) {
    rmSync(project.path(path), { recursive: true });
  }
  expect(diagnose(project.root).map(({ fixable }) => fixable)).toEqual([true, true, true]);
  await project.generate("doctor");
  expect(project.read(SETTINGS)).toBe(base.read(SETTINGS));
  expect(project.read(INDEX)).toBe(
    base.read(INDEX).replace(", v2: pingV2", "").replace(withoutLines("pingV2"), ""),
  );
});

test("what cannot be repaired is named, and hides nothing else", async () => {
  await using project = base.copy();
  project.write(MODEL, "export const = ;");
  project.write("apps/blog/apis/wide.ts", Buffer.from("// café", "latin1"));
  symlinkSync("lost.ts", project.path("apps/blog/apis/link.ts"));
  project.write(
    "apps/blog/apis/helpers.ts",
    'import "./lost.ts";\nnew ApiError(x ? "SOLD_OUT" : "MINE");\nensure.equal(1, 2, { code: "NOPE" });',
  );
  project.replace("apps/blog/apis/ping.ts", '"SUCCESS"', '"SUCESS"');
  project.write(
    "config/responses.csv",
    Buffer.from("\uFEFFCode;Title;Description;HTTP_Status\r\nMINE;Mine;Mine;409\r\n", "utf16le"),
  );
  const findings = examineSource(project.root);
  expect(findings.some(({ fixable }) => fixable)).toBe(false);
  expect(findings.map(({ message }) => message)).toEqual(
    [
      "apps/blog/apis/link.ts is a link that leads nowhere",
      "apps/blog/apis/wide.ts is not saved as UTF-8",
      `${MODEL} does not parse (line 1`,
      "helpers.ts imports apps/blog/apis/lost.ts, which does not exist",
      "helpers.ts:2 uses the unknown response code SOLD_OUT",
      "helpers.ts:3 uses the unknown response code NOPE",
      "uses the unknown response code SUCESS. Did you mean SUCCESS?",
    ].map((text) => expect.stringContaining(text)),
  );
});

test("the command reports migrations too, and exits with 0 only when all is well", async () => {
  await using project = base.copy();
  project.replace(INDEX, withoutLines("mindoff:routes"), "");
  const found = await project.mindoff("doctor");
  expect(found.code).toBe(1);
  expect(found.stdout).toContain("mindoff makemigrations");
  expect(found.stdout).toContain("2 findings. `mindoff doctor --fix` repairs 1.");
  expect(project.exists("data")).toBe(false);

  await mindoffHere(project, "makemigrations");
  expect(await mindoffHere(project, "doctor --fix --yes")).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("Migrations are pending"),
  });
  await mindoffHere(project, "migrate");
  expect(await mindoffHere(project, "doctor")).toMatchObject({ code: 0, stdout: "No problems found.\n" });
});

test("strict is suggested to a project that has not decided, and doctor passes all the same", async () => {
  await using project = await createProject();
  for (const decided of ["strict: true,", "strict: false,", "...{},", "strict: {{"]) {
    project.replace(SETTINGS, /(?<=defineConfig\(\{\n).*/, decided);
    expect(suggestionsFor(project.root)).toEqual([]);
  }
  project.replace(SETTINGS, "strict: {{", "");
  const { code, stdout } = await mindoffHere(project, "doctor");
  expect(stdout).toMatch(/^consider Set strict: true in config\/settings.ts.*\nNo problems found.\n$/);
  expect(code).toBe(0);
});
