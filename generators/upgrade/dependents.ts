import { readdirSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { type Content, readContent } from "../edit/disk.ts";
import { problemOf } from "../errors.ts";
import { isOwnTarball } from "../init/own-package.ts";
import { findWorkspaceRoot } from "../project/workspace.ts";

/** Another package that installs mindoff from this project's vendor/, such as a front end. */
export interface Dependent {
  /** Its package.json, from the project's root. One outside the project starts with `../`. */
  path: string;
  /** The tarballs that it names, from the project's root. */
  tarballs: string[];
  /** Its package.json, with this tarball in their place. */
  movedTo(tarball: string): Content;
}

const TARBALL = /(?<="(?:file:)?)(?!file:)([^"]*vendor\/)mindoff-[^"/]+\.tgz(?=")/g;
const MAX_DEPTH = 4;

const pathFrom = (root: string, file: string) => relative(root, file).replaceAll(sep, "/");

/** Git finds them where no `workspaces` does: under pnpm, or in a folder that installs by itself. */
function manifestsInRepository(root: string): string[] {
  const git = Bun.which("git", { PATH: process.env["PATH"] ?? "" });
  if (!git) return [];
  const cmd = [git, "ls-files", "-z", "--cached", "--others", "--exclude-standard", "--"];
  const patterns = [":(top,glob)**/package.json", ":(top,glob,exclude)**/node_modules/**"];
  const { stdout } = Bun.spawnSync({ cmd: [...cmd, ...patterns], cwd: root, env: process.env });
  return stdout.toString().split("\0").filter(Boolean);
}

function manifestsUnder(folder: string, depth: number): string[] {
  const list = () => readdirSync(folder, { withFileTypes: true });
  // One that cannot be read, such as a database's, holds no package of this user's.
  if (depth > MAX_DEPTH || problemOf(list)) return [];
  return list().flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.name === "package.json") return path;
    return entry.isDirectory() && !/^(?:node_modules$|\.)/.test(entry.name)
      ? manifestsUnder(path, depth + 1)
      : [];
  });
}

function manifestsAround(root: string): string[] {
  const inWorkspace = manifestsUnder(findWorkspaceRoot(root) ?? root, 0).map((file) => pathFrom(root, file));
  const paths = new Set([...inWorkspace, ...manifestsInRepository(root)]);
  return [...paths].filter((path) => path !== "package.json").sort();
}

/** The packages in the project, its workspace and its repository that name one of its tarballs. */
export function dependentsOf(root: string): Dependent[] {
  return manifestsAround(root).flatMap((path) => {
    const folder = dirname(join(root, path));
    const { text = "", encoding = "utf8" } = readContent(join(root, path), true) ?? {};
    const ownPath = (named: string) => pathFrom(root, resolve(folder, named));
    const tarballs = (text.match(TARBALL) ?? []).map(ownPath).filter(isOwnTarball);
    const movedTo = (tarball: string) => ({
      encoding,
      text: text.replace(TARBALL, (named, vendor: string) =>
        isOwnTarball(ownPath(named)) ? vendor + tarball.slice("vendor/".length) : named,
      ),
    });
    return tarballs.length > 0 ? { path, tarballs, movedTo } : [];
  });
}

export const isOutside = ({ path }: Dependent): boolean => path.startsWith("../");
