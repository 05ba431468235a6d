import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import manifest from "../../package.json";
import { GeneratorError } from "../errors.ts";

export const OWN_VERSION = manifest.version;
export const BUN_VERSION = manifest.devDependencies.bun;

export const isOwnTarball = (path: string) => /^vendor\/mindoff-[^/]+\.tgz$/.test(path);

const OWN_ROOT = join(import.meta.dir, "..", "..");

function runBun(words: string[], cwd: string): string {
  const { success, stdout, stderr } = Bun.spawnSync({ cmd: [process.execPath, ...words], cwd });
  if (success) return stdout.toString().trim();
  throw new GeneratorError(`mindoff could not pack itself for vendor/:\n${stderr.toString().trim()}`);
}

/** In a checkout that has been edited, dist/ may lag. What is packed then is a copy, with a new dist/. */
function folderToPack(copy: string): string {
  const isCheckout = ["scripts/dist.ts", "node_modules/rolldown-plugin-dts"].every((path) =>
    existsSync(join(OWN_ROOT, path)),
  );
  const dist = isCheckout && runBun(["scripts/dist.ts", "--locate"], OWN_ROOT);
  if (!dist || dist === join(OWN_ROOT, "dist")) return OWN_ROOT;
  for (const name of ["package.json", "README.md", "LICENSE", ...manifest.files])
    cpSync(name === "dist" ? dist : join(OWN_ROOT, name), join(copy, name), { recursive: true });
  return copy;
}

/**
 * Packs the running mindoff, for a project's vendor/. The name holds a hash of the content, because
 * Bun caches a tarball by its name.
 */
export function packOwnPackage(): { path: string; content: string } {
  const folder = mkdtempSync(join(tmpdir(), "mindoff-pack-"));
  try {
    const flags = ["--ignore-scripts", "--gzip-level", "6", "--destination", folder];
    runBun(["pm", "pack", ...flags], folderToPack(join(folder, "package")));
    const bytes = readFileSync(join(folder, `mindoff-${OWN_VERSION}.tgz`));
    const hash = new Bun.CryptoHasher("sha256").update(bytes).digest("hex").slice(0, 10);
    return { path: `vendor/mindoff-${OWN_VERSION}-${hash}.tgz`, content: bytes.toString("latin1") };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** What a project depends on: mindoff, and the versions of its peers and tools that it is tested with. */
export function projectDependencies(tarball: string) {
  const { dependencies: own, devDependencies: tested } = manifest;
  return {
    dependencies: {
      "@mikro-orm/core": tested["@mikro-orm/core"],
      "@mikro-orm/postgresql": tested["@mikro-orm/postgresql"],
      "@mikro-orm/sql": tested["@mikro-orm/sql"],
      arktype: tested.arktype,
      elysia: tested.elysia,
      mindoff: `file:${tarball}`,
    },
    devDependencies: {
      "@biomejs/biome": own["@biomejs/biome"],
      "bun-types": tested["bun-types"],
      plop: own.plop,
      typescript: tested.typescript,
    },
  };
}

/** Whether Bun is here only as some project's npm package, so that a new project needs its own. */
export function lacksSystemBun(): boolean {
  const folders = (process.env["PATH"] ?? "").split(process.platform === "win32" ? ";" : ":");
  const lasting = folders.filter((folder) => !/node_modules|bun-node-/.test(folder));
  return !lasting.some((PATH) => Bun.which("bun", { PATH }));
}
