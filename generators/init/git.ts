import { existsSync } from "node:fs";
import { join } from "node:path";
import { LOCK_FILES } from "./existing.ts";

const NO_IDENTITY = ["-c", "user.name=mindoff", "-c", "user.email=mindoff@localhost"];

/** Makes a repository with a first commit of `paths`, and says what happened. It never fails the run. */
export function startRepository(root: string, paths: readonly string[]): string {
  const program = Bun.which("git", { PATH: process.env["PATH"] ?? "" });
  if (!program) return "git is not installed, so there is no repository yet.";
  const git = (...args: string[]) => Bun.spawnSync({ cmd: [program, ...args], cwd: root, env: process.env });

  const isBlankRepository = existsSync(join(root, ".git")) && !git("rev-parse", "--verify", "HEAD").success;
  if (
    !isBlankRepository &&
    git("rev-parse", "--git-dir").success &&
    git("check-ignore", "--quiet", ".").exitCode !== 0
  ) {
    return "This folder is in a git repository already, so nothing was committed.";
  }
  const branch = git("config", "init.defaultBranch").success ? [] : ["-c", "init.defaultBranch=main"];
  const hasIdentity = git("var", "GIT_COMMITTER_IDENT").success && git("var", "GIT_AUTHOR_IDENT").success;
  // Only what was generated: the folder may hold files of the user's that are not for git.
  const tracked = [...paths, ...LOCK_FILES].filter((path) => path !== ".env" && existsSync(join(root, path)));
  const steps = [
    [...branch, "init", "--quiet"],
    ["add", "--force", "--", ...tracked],
    [
      ...(hasIdentity ? [] : NO_IDENTITY),
      "commit",
      "--quiet",
      "--message",
      "Start the project with mindoff",
      "--",
      ...tracked,
    ],
  ];
  for (const step of steps) {
    const { success, stderr } = git(...step);
    if (!success) return `git could not make the first commit: ${stderr.toString().trim().split("\n")[0]}`;
  }
  return hasIdentity
    ? "Made a git repository, with a first commit."
    : "Made a git repository. git has no name and email set, so the first commit's author is mindoff.";
}
