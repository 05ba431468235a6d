import { existsSync, readFileSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";

/** Carries the folder where the command was typed to a process that runs in the project's root. */
const TYPED_IN = "MINDOFF_TYPED_IN";

export const OWN_BIN = join(import.meta.dir, "..", "bin.ts");

/** Where the user typed the command, and whether another process has handed it over to this one. */
export function takeOrigin(): { cwd: string; handedOver: boolean } {
  const typedIn = process.env[TYPED_IN];
  delete process.env[TYPED_IN];
  return { cwd: typedIn ?? process.cwd(), handedOver: typedIn !== undefined };
}

/** The bin of the mindoff that a project's own imports reach; undefined before its install. */
export function installedBin(root: string): string | undefined {
  for (let folder = root; ; folder = dirname(folder)) {
    const manifest = join(folder, "node_modules", "mindoff", "package.json");
    if (existsSync(manifest)) {
      return realpathSync(join(dirname(manifest), JSON.parse(readFileSync(manifest, "utf8")).bin.mindoff));
    }
    if (folder === dirname(folder)) return undefined;
  }
}

/** Runs the command again with `bin`, in the project's root, where Bun finds its .env and bunfig.toml. */
export async function handOver(
  bin: string,
  argv: readonly string[],
  root: string,
  cwd: string,
): Promise<number> {
  const cmd = [process.execPath, bin, ...argv];
  const env = { ...process.env, [TYPED_IN]: cwd };
  if (process.platform !== "win32" && process.execve) {
    // The same process goes on, so signals, the terminal and the exit code need no forwarding.
    process.chdir(root);
    process.execve(process.execPath, cmd, env);
  }
  const child = Bun.spawn({ cmd, cwd: root, env, stdio: ["inherit", "inherit", "inherit"] });
  // The terminal sends Ctrl-C to the child too.
  process.on("SIGINT", () => {});
  process.on("SIGTERM", () => child.kill("SIGTERM"));
  return child.exited;
}
