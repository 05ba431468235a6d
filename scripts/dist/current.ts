import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";

const CHECKOUT = join(import.meta.dir, "..", "..");
const CACHE = join(CHECKOUT, "node_modules", ".cache", "mindoff-dist");
const KEPT_FOR_MS = 24 * 60 * 60 * 1000;

export const COMMITTED = join(CHECKOUT, "dist");
/** Names the source that a folder was built from. It saves a build, and may lag while the rest is right. */
export const STAMP = "source.sha256";

export function sourceHash(root = CHECKOUT): string {
  // One pattern a folder: with a slash between braces, Bun's scan finds nothing.
  const files = ["runtime", "generators", "scripts/dist"].flatMap((folder) => [
    ...new Bun.Glob(`${folder}/**/*.ts`).scanSync(root),
  ]);
  const hasher = new Bun.CryptoHasher("sha256");
  for (const path of ["package.json", "tsconfig.json", ...files.sort()])
    hasher.update(`\0${path}\0`).update(readFileSync(join(root, path)));
  return hasher.digest("hex");
}

function dropOldBuilds(): void {
  for (const folder of readdirSync(CACHE).map((name) => join(CACHE, name))) {
    const modified = statSync(folder, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (Date.now() - modified > KEPT_FOR_MS) rmSync(folder, { recursive: true, force: true });
  }
}

/** Where the build of the source as it is now lies, or will lie. */
export function cachedFolder(hash = sourceHash()): string {
  return join(CACHE, hash);
}

/** Builds the source as it is now, once, and gives the folder. It changes nothing that git tracks. */
export async function builtFolder(hash = sourceHash()): Promise<string> {
  const folder = cachedFolder(hash);
  if (existsSync(folder)) return folder;
  mkdirSync(CACHE, { recursive: true });
  dropOldBuilds();
  const draft = mkdtempSync(`${folder}-`);
  try {
    await (await import("./build.ts")).buildDist(draft);
    writeFileSync(join(draft, STAMP), `${hash}\n`);
    renameSync(draft, folder);
  } catch (error) {
    // Another process may have built the same meanwhile.
    if (!existsSync(folder)) throw error;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}

/** A folder that is true to the source: dist/ itself, if nothing has changed since it was written. */
export async function currentFolder(): Promise<string> {
  const [hash, stamp] = [sourceHash(), Bun.file(join(COMMITTED, STAMP))];
  return (await stamp.exists()) && (await stamp.text()).trim() === hash ? COMMITTED : builtFolder(hash);
}
