import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";
import { findWorkspaceRoot } from "../project/workspace.ts";
import { type PackageManager, packageManagerOf } from "./install.ts";
import { lacksSystemBun } from "./own-package.ts";

/** Where a new project stands. Each path leads down to it with forward slashes, and is empty at the top. */
export interface Surroundings {
  inWorkspace: string;
  inRepository: string;
  manager: PackageManager;
  /** Whether the project must bring Bun as a package. */
  needsOwnBun: boolean;
}

const pathDown = (from: string, to: string) => relative(from, to).replaceAll(sep, "/");

/** Empty too where the repository ignores the folder, which then gets one of its own. */
function pathInRepository(root: string): string {
  const program = Bun.which("git", { PATH: process.env["PATH"] ?? "" });
  if (!program) return "";
  let [cwd, rest] = [root, ""];
  while (!existsSync(cwd)) [cwd, rest] = [dirname(cwd), join(basename(cwd), rest)];
  const git = (...args: string[]) => Bun.spawnSync({ cmd: [program, ...args], cwd, env: process.env });
  const top = git("rev-parse", "--show-toplevel");
  if (!top.success || git("check-ignore", "--quiet", rest ? `./${rest}/` : ".").success) return "";
  return pathDown(top.stdout.toString().trimEnd(), join(realpathSync(cwd), rest));
}

export function surroundingsOf(root: string): Surroundings {
  const top = findWorkspaceRoot(root) ?? root;
  return {
    inWorkspace: pathDown(top, root),
    inRepository: pathInRepository(root),
    manager: packageManagerOf(root),
    needsOwnBun: lacksSystemBun(),
  };
}
