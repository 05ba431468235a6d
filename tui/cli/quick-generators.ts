import fs from "node:fs";
import { join, sep } from "node:path";
import { stopJson } from "./json.ts";
import type { runBuiltIn } from "./run-command.ts";

// Loading a hundred modules is a third of a generator's run. So the generators that are run most are bundled into one
// file of bytecode after their first run. It is only a cache: the source runs whenever it is absent or stale.

/** None of them loads the project's code, or replaces its packages. */
export const QUICK_GENERATORS = [
  "app",
  "api",
  "api-version",
  "model",
  "field",
  "resource",
  "permission",
  "job",
  "mail",
];

const PACKAGE_ROOT = join(import.meta.dir, "..", "..");

type RunArguments = Parameters<typeof runBuiltIn>;
type RunGenerator = (
  listing: RunArguments[0],
  typed: string,
  words: string[],
  place: RunArguments[4],
) => Promise<number>;

/** It lies among mindoff's own packages, so it goes when they do. */
export function cacheFolder(): string {
  const at = PACKAGE_ROOT.lastIndexOf(`${sep}node_modules${sep}`);
  const holder = at < 0 ? PACKAGE_ROOT : PACKAGE_ROOT.slice(0, at);
  return join(
    holder,
    "node_modules",
    ".cache",
    "mindoff",
    `generators-${Bun.hash(PACKAGE_ROOT).toString(36)}`,
  );
}

/** An installer may give every file one date, but gives each a new inode. */
export function stampOf(path: string): string {
  const { ino, size, mtimeMs } = fs.statSync(path);
  return `${ino} ${size} ${mtimeMs}`;
}

/** A bundle is named after the state of its sources, so a stale one is never found. */
export const bundleName = (stamps: readonly string[]) =>
  Bun.hash([Bun.revision, ...stamps].join()).toString(36);

/** Runs a generator as the source would, and gives its exit code. Undefined if there is no bundle of today's source. */
export function bundledGenerators(folder = cacheFolder()): RunGenerator | undefined {
  try {
    const sources: string[] = JSON.parse(fs.readFileSync(join(folder, "sources.json"), "utf8"));
    return require(join(folder, bundleName(sources.map(stampOf)), "generators.js")).run;
  } catch {
    return undefined;
  }
}

/** Runs a command from the bundle if that has it, and else from its source. */
export async function withQuickStart(
  fromSource: () => Promise<unknown>,
  ...line: Parameters<RunGenerator>
): Promise<unknown> {
  if (!QUICK_GENERATORS.includes(line[0].name)) return fromSource();
  const run = bundledGenerators();
  if (run) {
    stopJson();
    return run(...line);
  }
  const result = await fromSource();
  // Where the packages are read-only, the source goes on serving.
  await (await import("./quick-bundle.ts")).bundleGenerators().catch(() => {});
  return result;
}
