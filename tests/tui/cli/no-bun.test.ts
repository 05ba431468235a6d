import { expect, test } from "bun:test";
import { mkdirSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { BIN, run, tempFolder } from "../../support/project.ts";

test("with no Bun on the PATH the bin says what to do, or finds one that npm or Bun's installer put", async () => {
  using folder = tempFolder();
  const link = (target, path) => {
    mkdirSync(dirname(join(folder.path, path)), { recursive: true });
    symlinkSync(target, join(folder.path, path));
    return join(folder.path, path);
  };
  const PATH = dirname(link(Bun.which("sh"), "path/sh"));
  const bin = link(BIN, "my tools/mindoff");
  const cwd = dirname(link(BIN, "my shop/apps/file"));
  const mindoff = (...words) =>
    run([bin, ...words], { cwd, env: { PATH, HOME: folder.path, BUN_INSTALL: undefined } });

  expect(await mindoff("--version")).toMatchObject({
    code: 127,
    stdout: "",
    stderr: expect.stringMatching(/^mindoff runs on Bun.*\n +npm install/),
  });
  for (const place of ["my tools/bun", "my shop/node_modules/.bin/bun", ".bun/bin/bun"]) {
    const bun = link(process.execPath, place);
    expect((await mindoff("no such * command")).stderr).toContain("no such * command");
    await Bun.file(bun).unlink();
  }
});
