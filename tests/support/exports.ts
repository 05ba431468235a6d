import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parseSync } from "oxc-parser";

/** Values and types alike, through `export *`. */
export function exportsOf(file) {
  const { staticExports } = parseSync(file, readFileSync(file, "utf8")).module;
  return staticExports
    .flatMap(({ entries }) => entries)
    .flatMap(
      ({ exportName, moduleRequest }) =>
        exportName.name ?? exportsOf(join(dirname(file), moduleRequest.value)),
    );
}

/** The source of each entry point of the mindoff in this folder, of whichever release. */
export function entryPointsOf(root) {
  const { exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  return Object.entries(exports).flatMap(([key, target]) => {
    const file = target.bun ?? target.default ?? target;
    return file.endsWith(".ts") ? { specifier: `mindoff${key.slice(1)}`, file: join(root, file) } : [];
  });
}
