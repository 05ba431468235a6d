import { expect, spyOn, test } from "bun:test";
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { bundleGenerators } from "../../../tui/cli/quick-bundle.ts";
import { bundledGenerators, QUICK_GENERATORS } from "../../../tui/cli/quick-generators.ts";
import { findCommand } from "../../../tui/cli/registry.ts";
import { createProject, tempFolder } from "../../support/project.ts";

const LINES = [
  "app blog",
  "api blog/ping --payload qty:int",
  "api-version blog/ping",
  "model blog/Tag --from tags.csv",
  "field blog/Tag cover:image:null",
  "resource blog/Post title:string author:fk=auth/User --owner author",
  "permission blog/is_editor",
  "job blog/digest --schedule @daily",
  "mail blog/welcome",
];

test("the bundle writes what the source does, and is not used once a source has changed", async () => {
  using temporary = tempFolder();
  const folder = join(temporary.path, "cache");
  expect(bundledGenerators(folder)).toBeUndefined();
  await bundleGenerators(folder);
  const run = bundledGenerators(folder);

  await using fromSource = await createProject();
  fromSource.write("tags.csv", "name\nred\n");
  await using fromBundle = fromSource.copy();
  await fromSource.generate(...LINES);
  using _ = spyOn(console, "log").mockImplementation(() => {});
  for (const [name, ...words] of LINES.map((line) => line.split(" ")))
    expect(await run(findCommand(name), name, words, { cwd: fromBundle.root })).toBe(0);
  expect(LINES.map((line) => line.split(" ")[0])).toEqual(QUICK_GENERATORS);
  expect(fromBundle.snapshot()).toEqual(fromSource.snapshot());

  const list = Bun.file(join(folder, "sources.json"));
  const sources = await list.json();
  const at = sources.findIndex((path) => path.endsWith("resource/render.ts"));
  const reinstalled = join(temporary.path, "render.ts");
  copyFileSync(sources[at], reinstalled);
  await list.write(JSON.stringify(sources.with(at, reinstalled)));
  expect(bundledGenerators(folder)).toBeUndefined();
});
