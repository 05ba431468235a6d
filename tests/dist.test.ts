import { beforeAll, expect, test } from "bun:test";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { COMMITTED, STAMP, sourceHash } from "../scripts/dist/current.ts";
import { unshadowInferred } from "../scripts/dist/inferred-names.ts";
import { entryPointsOf, exportsOf } from "./support/exports.ts";
import { buildDeclarations } from "./support/linked-package.ts";
import { CHECKOUT, createProject, tempFolder } from "./support/project.ts";

let built;
beforeAll(async () => {
  built = await buildDeclarations();
}, 120_000);

test("dist/ is true to the source; if it is not, run `bun run dist`", () => {
  const hashes = (folder) =>
    readdirSync(folder)
      .filter((name) => name !== STAMP)
      .map((name) => `${name} ${Bun.hash(readFileSync(join(folder, name)))}`)
      .sort();
  expect(hashes(COMMITTED)).toEqual(hashes(built));
});

test("an edit to any input of the build makes it stale", async () => {
  using folder = tempFolder();
  const inputs = ["package.json", "tsconfig.json", "runtime/a/b.ts", "generators/c.ts", "scripts/dist/d.ts"];
  for (const path of inputs) await Bun.write(join(folder.path, path), "");
  const hashes = new Set([sourceHash(folder.path)]);
  for (const path of inputs) {
    await Bun.write(join(folder.path, path), "edited");
    hashes.add(sourceHash(folder.path));
  }
  expect(hashes.size).toBe(inputs.length + 1);
});

test("an inferred name that shadows another is renamed in its own branch only", () => {
  const code = (name) =>
    `type A = 1;\ntype B<T> = T extends () => [infer ${name}, infer C] ? [${name}, C] : A;`;
  expect(unshadowInferred("a.d.ts", code("A"))).toBe(code("InferredA"));
});

test("the declarations hold every export, and no error that skipLibCheck hides", async () => {
  await using project = await createProject();
  for (const [index, { specifier, file }] of entryPointsOf(CHECKOUT).entries())
    project.write(`uses/${index}.ts`, `export type { ${exportsOf(file).join(", ")} } from "${specifier}";`);
  // As plain .ts files they are checked, and other packages' declarations still are not.
  for (const name of readdirSync(built).filter((each) => each.endsWith(".d.ts")))
    project.write(`own/${name.replace(".d.ts", ".ts")}`, readFileSync(join(built, name)));
  const flags = ["--verbatimModuleSyntax", "false", "--listFiles"];
  const { code, output } = await project.bun(["run", "--silent", "tsc", ...flags]);
  expect([output.match(/.*error TS.*/g), code]).toEqual([null, 0]);
  expect(output).toContain(join(built, "shared.d.ts"));
  expect(output).not.toContain(join(CHECKOUT, "runtime"));
});
