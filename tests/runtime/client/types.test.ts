import { expect, test } from "bun:test";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildDeclarations } from "../../support/linked-package.ts";
import { linkPackages, run, tempFolder } from "../../support/project.ts";

test("the client and the test kit compile when used rightly, and not otherwise", async () => {
  using folder = tempFolder();
  linkPackages(folder.path);
  await buildDeclarations();
  // As a project has them, so that it is the shipped declarations that must tell right from wrong.
  const tests = join(import.meta.dir, "..");
  for (const path of new Bun.Glob("*/*.ts").scanSync(tests)) {
    if (path.endsWith(".test.ts")) continue;
    const code = await Bun.file(join(tests, path)).text();
    await Bun.write(
      join(folder.path, path),
      code.replace(/"[./]+runtime(\/\w+)?\/index\.ts"/g, '"mindoff$1"'),
    );
  }
  const config = {
    extends: join(import.meta.dir, "../../../tsconfig.json"),
    // As in a front end, which has the browser's types and does not ask for Bun's.
    compilerOptions: { target: "ES2022", lib: ["ES2022", "DOM"], types: [] },
    include: ["*/*usage.ts"],
  };
  writeFileSync(join(folder.path, "tsconfig.json"), JSON.stringify(config));
  const { code, output } = await run([process.execPath, "--bun", "node_modules/.bin/tsc"], {
    cwd: folder.path,
  });
  expect([output, code]).toEqual(["", 0]);
});

test("a browser bundle holds no server code", async () => {
  const { outputs, metafile } = await Bun.build({
    entrypoints: [join(import.meta.dir, "usage.ts")],
    target: "browser",
    minify: true,
    metafile: true,
  });
  const shared = Object.keys(metafile.inputs).filter((path) => !path.includes("runtime/client/"));
  expect(shared.map((path) => path.split("runtime/").pop()).sort()).toEqual([
    "core/responses/envelope.ts",
    "rules/query-string.ts",
    "rules/route-address.ts",
    "rules/types.ts",
    "rules/values/digits.ts",
    "rules/values/json.ts",
  ]);
  const code = await outputs[0].text();
  expect(code).not.toMatch(/\bBun\b|\bprocess\b|node:|tbl_|Prices an order/);
  expect(code.length).toBeLessThan(12_500);
});
