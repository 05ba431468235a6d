import { existsSync, statSync } from "node:fs";
import { basename, resolve } from "node:path";
import { shellWord } from "../answers.ts";
import { defineGenerator } from "../definition.ts";
import { parseJson } from "../edit/json.ts";
import { usesPrettier } from "../edit/prettier.ts";
import type { Tree } from "../edit/tree.ts";
import { GeneratorError } from "../errors.ts";
import { findProjectRoot, SETTINGS_FILE } from "../project/root.ts";
import { mountAdvice, stageAround } from "./existing.ts";
import { filesFor, projectFile, WORKFLOW } from "./files.ts";
import { startRepository } from "./git.ts";
import { installDependencies } from "./install.ts";
import { BUN_VERSION, packOwnPackage, projectDependencies } from "./own-package.ts";
import { surroundingsOf } from "./surroundings.ts";

const sorted = (record: Record<string, string>) =>
  Object.fromEntries(Object.entries(record).sort(([one], [other]) => (one < other ? -1 : 1)));

/** A name that npm and Docker both accept, from the folder's. */
function packageName(root: string): string {
  const plain = basename(root).normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  const name = plain
    .replace(/[^a-z\d]+/g, "-")
    .slice(0, 100)
    .replace(/^-|-$/g, "");
  // A package cannot depend on one of its own name.
  return name === ""
    ? "project"
    : /^(?:mindoff|elysia|arktype|plop|bun)$/.test(name)
      ? `${name}-project`
      : name;
}

function refuseOccupied(tree: Tree): void {
  if (existsSync(tree.root) && !statSync(tree.root).isDirectory()) {
    throw new GeneratorError(`${tree.root} is a file. Name a folder.`);
  }
  const project = findProjectRoot(tree.root);
  if (project) {
    const place =
      project === tree.root ? "is a mindoff project already" : `is inside the mindoff project ${project}`;
    throw new GeneratorError(
      `${tree.root} ${place}. Name another folder, or add to it with \`mindoff app <name>\`.`,
    );
  }
  if (parseJson("package.json", tree.read("package.json") ?? "")["name"] === "mindoff") {
    throw new GeneratorError(`${tree.root} is mindoff itself, by its package.json. Name another folder.`);
  }
  if (!tree.exists(SETTINGS_FILE)) return;
  throw new GeneratorError(
    `${tree.root} has a ${SETTINGS_FILE} of its own, where mindoff keeps its settings. Rename it, or name another folder.`,
  );
}

export default defineGenerator<{ dir: string; install: boolean; git: boolean }>({
  name: "init",
  description: "Start a project",
  examples: ["mindoff init shop", "mindoff init . --no-install --no-git"],
  prompts: [
    { kind: "text", name: "dir", message: "The project's folder", positional: true, default: "." },
    { kind: "confirm", name: "install", message: "Install the dependencies?", default: true },
    { kind: "confirm", name: "git", message: "Make a git repository and a first commit?", default: true },
  ],
  root: ({ dir }, cwd) => resolve(cwd, dir),
  needsConsent: ({ changes }) => changes.some(({ kind }) => kind === "modify"),

  stage(tree, { dir, install }) {
    refuseOccupied(tree);
    const name = packageName(tree.root);
    const tarball = packOwnPackage();
    const needed = projectDependencies(tarball.path);
    const surroundings = surroundingsOf(tree.root);
    const { needsOwnBun, manager, inWorkspace, inRepository } = surroundings;
    // Not a development dependency, since a production install must be able to start.
    const dependencies = needsOwnBun
      ? {
          ...needed,
          dependencies: sorted({ ...needed.dependencies, bun: BUN_VERSION }),
          // The others report the install to a third party, and compile what is not needed.
          allowScripts: { bun: true, "@scarf/scarf": false, "msgpackr-extract": false },
        }
      : needed;
    const [bunx, bun] = needsOwnBun ? ["npx", "npm"] : ["bunx", "bun"];
    const mount = mountAdvice(tree);
    const prettier = usesPrettier(tree);
    const hasLint =
      !prettier || "lint" in Object(parseJson("package.json", tree.read("package.json") ?? "")["scripts"]);
    const data = {
      ...surroundings,
      name,
      dependencies,
      bun,
      bunx,
      prettier,
      hasLint,
      shellWord,
      bunVersion: BUN_VERSION,
    };
    const files = new Map(filesFor(inWorkspace !== "").map((path) => [path, projectFile(path, data)]));
    const { present, warnings } = stageAround(tree, files);
    if (inRepository && !present.includes(WORKFLOW)) {
      warnings.push(
        `GitHub runs only the workflows at the top of a repository. From there, move ${inRepository}/${WORKFLOW} to .github/workflows/${name}.yml.`,
      );
    }
    tree.create(tarball.path, tarball.content, { encoding: "binary", verbatim: true });

    return {
      summary: [`Created ${name}.`, ...(mount ? [mount] : [])].join("\n\n"),
      warnings,
      history: present.length > 0 ? "record" : "skip",
      next: [
        ...(dir === "." ? [] : [`cd ${shellWord(dir)}`]),
        ...(install ? [] : [`${manager} install`]),
        `${bunx} mindoff app <name>  # or ${bunx} mindoff, for a menu`,
        present.includes("package.json") ? `${bunx} mindoff dev` : `${bun} run dev`,
      ],
    };
  },

  async finish({ root, changes }, { install, git }, report) {
    try {
      if (install) await installDependencies(root, report);
    } finally {
      const paths = changes.map(({ path }) => path);
      if (git) report(`\n${startRepository(root, paths)}`);
    }
  },
});
