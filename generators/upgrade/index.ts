import { accessSync, constants, writeFileSync } from "node:fs";
import { join } from "node:path";
import { defineGenerator } from "../definition.ts";
import { encode } from "../edit/disk.ts";
import { Tree } from "../edit/tree.ts";
import { GeneratorError, problemOf } from "../errors.ts";
import { installDependencies, packageManagerOf } from "../init/install.ts";
import {
  BUN_VERSION,
  isOwnTarball,
  OWN_VERSION,
  packOwnPackage,
  projectDependencies,
} from "../init/own-package.ts";
import { dependentsOf, isOutside } from "./dependents.ts";
import { dropDependency, listedVersion, setDependency } from "./manifest.ts";

/** The tested version, unless the project has chosen a later one, or something that is not a version. */
function laterOf(tested: string, present?: string): string {
  if (present === undefined) return tested;
  const [, range = "", version] = /^([~^]?)(\d+\.\d+\.\d+\S*)$/.exec(present) ?? [];
  return version && Bun.semver.order(version, tested) < 0 ? range + tested : present;
}

/** A project that brings its own Bun needs it in production too. */
function withOwnBun(manifest: string): string {
  const present = listedVersion(manifest, "bun");
  if (present === undefined) return manifest;
  const without = dropDependency(manifest, "devDependencies", "bun");
  return setDependency(without, "dependencies", "bun", () => laterOf(BUN_VERSION, present));
}

const behind = (root: string, tarball: string) =>
  dependentsOf(root).filter(({ tarballs }) => tarballs.some((each) => each !== tarball));

/** A plan holds only the project's own files, so the others are checked now and written by `finish`. */
function stageDependents(tree: Tree, tarball: string): string[] {
  return behind(tree.root, tarball).map((dependent) => {
    const { path } = dependent;
    if (!isOutside(dependent)) tree.write(path, dependent.movedTo(tarball).text, { verbatim: true });
    else if (problemOf(() => accessSync(join(tree.root, path), constants.W_OK)))
      throw new GeneratorError(
        `${path} names the tarball that this replaces, and is read-only. Make it writable.`,
      );
    return path;
  });
}

export default defineGenerator<{ install: boolean }>({
  name: "upgrade",
  description: "Move the project to the mindoff that runs this command",
  examples: ['bunx --package "$PWD/../mindoff-0.2.0.tgz" mindoff upgrade', "mindoff upgrade --dry-run"],
  prompts: [{ kind: "confirm", name: "install", message: "Install the dependencies?", default: true }],

  stage(tree, { install }) {
    let manifest = tree.read("package.json");
    if (manifest === undefined)
      throw new GeneratorError("package.json does not exist. Restore it, and try again.");
    const tarball = packOwnPackage();
    const older = tree.files("vendor").filter((path) => isOwnTarball(path) && path !== tarball.path);
    for (const path of older) tree.delete(path);
    if (!tree.exists(tarball.path))
      tree.create(tarball.path, tarball.content, { encoding: "binary", verbatim: true });

    for (const [section, packages] of Object.entries(projectDependencies(tarball.path))) {
      for (const [name, tested] of Object.entries(packages)) {
        manifest = setDependency(manifest, section, name, (present) =>
          name === "mindoff" ? tested : laterOf(tested, present),
        );
      }
    }
    tree.write("package.json", withOwnBun(manifest));
    const moved = stageDependents(tree, tarball.path);
    if (tree.changes().length === 0 && moved.length === 0)
      return { summary: `The project already has this mindoff ${OWN_VERSION}.` };

    const versions = older.flatMap((path) => /mindoff-(.+)-[\da-f]+\.tgz$/.exec(path)?.[1] ?? []);
    const newer = versions.find((version) => Bun.semver.order(version, OWN_VERSION) > 0);
    return {
      summary: `Moved the project to mindoff ${OWN_VERSION}${moved.length > 0 ? `, and with it ${moved.join(", ")}` : ""}.`,
      warnings: newer ? [`This is a step back from ${newer}. \`mindoff undo\` reverts it.`] : [],
      next: [
        ...(install ? [] : [`${packageManagerOf(tree.root)} install`]),
        "mindoff migrate",
        "mindoff doctor",
      ],
    };
  },

  async finish({ root, changes }, { install }, report) {
    const tarball = new Tree(root).files("vendor").find(isOwnTarball) ?? "";
    const outside = behind(root, tarball).filter(isOutside);
    for (const { path, movedTo } of outside) writeFileSync(join(root, path), encode(movedTo(tarball)));
    if (install && changes.length + outside.length > 0) await installDependencies(root, report);
  },
});
