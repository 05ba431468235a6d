import { defineGenerator } from "../definition.ts";
import { GeneratorError } from "../errors.ts";
import { installDependencies } from "../init/install.ts";
import { isOwnTarball, OWN_VERSION, packOwnPackage, projectDependencies } from "../init/own-package.ts";
import { setDependency } from "./manifest.ts";

/** The tested version, unless the project has chosen a later one, or something that is not a version. */
function laterOf(tested: string, present?: string): string {
  if (present === undefined) return tested;
  const [, range = "", version] = /^([~^]?)(\d+\.\d+\.\d+\S*)$/.exec(present) ?? [];
  return version && Bun.semver.order(version, tested) < 0 ? range + tested : present;
}

export default defineGenerator<{ install: boolean }>({
  name: "upgrade",
  description: "Move the project to the mindoff that runs this command",
  examples: ["bunx --package ../mindoff-0.2.0.tgz mindoff upgrade", "mindoff upgrade --dry-run"],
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
    tree.write("package.json", manifest);
    if (tree.changes().length === 0)
      return { summary: `The project already has this mindoff ${OWN_VERSION}.` };

    const versions = older.flatMap((path) => /mindoff-(.+)-[\da-f]+\.tgz$/.exec(path)?.[1] ?? []);
    const newer = versions.find((version) => Bun.semver.order(version, OWN_VERSION) > 0);
    return {
      summary: `Moved the project to mindoff ${OWN_VERSION}.`,
      warnings: newer ? [`This is a step back from ${newer}. \`mindoff undo\` reverts it.`] : [],
      next: [...(install ? [] : ["bun install"]), "mindoff migrate", "mindoff doctor"],
    };
  },

  async finish({ root, changes }, { install }, report) {
    if (install && changes.length > 0) await installDependencies(root, report);
  },
});
