import { existsSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { GeneratorError } from "../errors.ts";
import { findWorkspaceRoot } from "../project/workspace.ts";
import { lacksSystemBun } from "./own-package.ts";

export type PackageManager = "bun" | "npm";

/** The one whose lockfile the project has, since a second lockfile would fall behind the first. */
export function packageManagerOf(root: string): PackageManager {
  const has = (lockfile: string) => existsSync(join(findWorkspaceRoot(root) ?? root, lockfile));
  return !has("bun.lock") && (has("package-lock.json") || lacksSystemBun()) ? "npm" : "bun";
}

/** Runs `bun install` or `npm install`, passing on its lines as they come. */
export async function installDependencies(root: string, report: (line: string) => void): Promise<void> {
  const manager = packageManagerOf(root);
  const npm = manager === "npm" && Bun.which("npm", { PATH: process.env["PATH"] ?? "" });
  report("\nInstalling dependencies…");
  const child = Bun.spawn({
    // npm would warn of each package that asks for a newer Node, though it runs on Bun.
    cmd: npm
      ? [npm, "install", "--no-audit", "--no-fund", "--loglevel=error"]
      : [process.execPath, "install"],
    cwd: root,
    env: { ...process.env, PATH: `${process.env["PATH"]}${delimiter}${dirname(process.execPath)}` },
    stdio: ["ignore", "pipe", "pipe"],
  });
  await Promise.all([child.stdout, child.stderr].map((stream) => forwardLines(stream, report)));
  if ((await child.exited) === 0) return;
  throw new GeneratorError(
    `The files are written, but the install failed. Fix the cause above, then run \`${manager} install\` in ${root}.`,
  );
}

async function forwardLines(
  stream: ReadableStream<Uint8Array>,
  report: (line: string) => void,
): Promise<void> {
  const decoder = new TextDecoder();
  let rest = "";
  for await (const chunk of stream) {
    const lines = (rest + decoder.decode(chunk, { stream: true })).split(/\r?\n/);
    rest = lines.pop() ?? "";
    for (const line of lines.filter(Boolean)) report(`  ${line}`);
  }
  if (rest) report(`  ${rest}`);
}
