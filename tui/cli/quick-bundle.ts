import fs from "node:fs";
import { dirname, join } from "node:path";
import type { BunPlugin } from "bun";
import { bundleName, cacheFolder, QUICK_GENERATORS, stampOf } from "./quick-generators.ts";

const ENTRY = join(import.meta.dir, "generators.js");

// The whole command is inside, since it tells errors apart by their classes and keeps the state of --json.
const ENTRY_CODE = `
import { generatorCommand } from "./generator-command.ts";
import { exitCodeOf, runBuiltIn } from "./run-command.ts";
const generators = {
  ${QUICK_GENERATORS.map((name) => `"${name}": () => import("../../generators/${name}/index.ts"),`).join("\n")}
};
export const run = (listing, ...rest) =>
  exitCodeOf(async () => runBuiltIn(listing, generatorCommand((await generators[listing.name]()).default), ...rest));
`;

/** Notes the state of each source before it is read, and lets it find its templates and packages where they are. */
function inPlace(stamps: Map<string, string>): BunPlugin {
  return {
    name: "in place",
    setup(build) {
      build.onLoad({ filter: /\.[cm]?[jt]s$/ }, ({ path }) => {
        if (path === ENTRY) return undefined;
        stamps.set(path, stampOf(path));
        const contents = fs
          .readFileSync(path, "utf8")
          .replace(/\bimport\.meta\.dir\b/g, () => JSON.stringify(dirname(path)))
          .replace(/\bimport\.meta\.url\b/g, () => JSON.stringify(Bun.pathToFileURL(path)));
        return { contents, loader: path.endsWith("ts") ? "ts" : "js" };
      });
    },
  };
}

async function build(folder: string, draft: string): Promise<void> {
  const stamps = new Map([[import.meta.path, stampOf(import.meta.path)]]);
  await Bun.build({
    entrypoints: [ENTRY],
    files: { [ENTRY]: ENTRY_CODE },
    outdir: draft,
    naming: "[name].[ext]",
    target: "bun",
    format: "cjs",
    bytecode: true,
    plugins: [inPlace(stamps)],
  });
  const name = bundleName([...stamps.values()]);
  fs.writeFileSync(join(draft, "sources.json"), JSON.stringify([...stamps.keys()]));
  for (const older of fs.readdirSync(folder))
    fs.rmSync(join(folder, older), { recursive: true, force: true });
  fs.renameSync(join(draft, "sources.json"), join(folder, "sources.json"));
  fs.renameSync(draft, join(folder, name));
}

/** Writes the bundle that `bundledGenerators` finds. */
export async function bundleGenerators(folder = cacheFolder()): Promise<void> {
  fs.mkdirSync(folder, { recursive: true });
  const draft = fs.mkdtempSync(`${folder}-`);
  await build(folder, draft).finally(() => fs.rmSync(draft, { recursive: true, force: true }));
}
