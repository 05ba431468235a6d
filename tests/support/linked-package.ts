import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import manifest from "../../package.json";
import { builtFolder, cachedFolder } from "../../scripts/dist/current.ts";

const CHECKOUT = join(import.meta.dir, "..", "..");
let declarations: string | undefined;
let building: Promise<string> | undefined;

/**
 * The checkout as a test's project sees it, with the declarations of today's source for dist/.
 * Until `buildDeclarations` has run, they are absent, and the compiler reads the source.
 */
export function linkedPackage(): string {
  declarations ??= cachedFolder();
  const folder = `${declarations}-package`;
  if (existsSync(folder)) return folder;
  mkdirSync(dirname(folder), { recursive: true });
  const draft = mkdtempSync(folder);
  for (const name of ["package.json", ...manifest.files])
    symlinkSync(name === "dist" ? declarations : join(CHECKOUT, name), join(draft, name));
  try {
    renameSync(draft, folder);
  } catch (error) {
    rmSync(draft, { recursive: true });
    if (!existsSync(folder)) throw error;
  }
  return folder;
}

export function buildDeclarations(): Promise<string> {
  declarations ??= cachedFolder();
  building ??= builtFolder(basename(declarations));
  return building;
}
