import { cpSync } from "node:fs";
import { join } from "node:path";
import { entryPointsOf, exportsOf } from "../support/exports.ts";
import { installedMindoff } from "./old-project.ts";
import { mustRun } from "./releases.ts";

/** Each exported value, and each member of one such as `field`. Polars is left out: a project lacks it. */
export async function exportedValues(project, release) {
  const specifiers = entryPointsOf(release.root).flatMap(({ specifier }) =>
    /polars/.test(specifier) ? [] : specifier,
  );
  const script = `for (const specifier of ${JSON.stringify(specifiers)})
    for (const [name, value] of Object.entries(await import(specifier))) {
      console.log(specifier, name, typeof value);
      if (value?.constructor === Object) for (const key in value) console.log(specifier, name + "." + key);
    }`;
  return (await mustRun([process.execPath, "-e", script], { cwd: project.root })).stdout.split("\n");
}

export async function commandNames(project) {
  const { stdout } = await installedMindoff(project, "--help");
  return [...stdout.matchAll(/^ {2}(?!mindoff)([a-z][\w-]*) /gm)].map(([, name]) => name);
}

/** As "import --update", and "resource --access admin" for each choice. */
export async function flagsOf(project, commands) {
  const flags = [];
  for (const command of commands) {
    const { stdout } = await installedMindoff(project, `${command} --help`);
    for (const [line, short, flag] of stdout.matchAll(/^ +(-\w, )?(--[\w-]+).*/gm)) {
      const choices = /\[([\w-]+(?:, [\w-]+)+)\]$/.exec(line)?.[1].split(", ") ?? [];
      const spellings = [
        flag,
        ...(short ? [short.slice(0, 2)] : []),
        ...choices.map((each) => `${flag} ${each}`),
      ];
      flags.push(...spellings.map((each) => `${command} ${each}`));
    }
  }
  return flags;
}

export async function routesOf(project) {
  const routes = JSON.parse((await installedMindoff(project, "routes --json")).stdout);
  return routes.map(({ name, version, method, url }) => `${name} v${version} ${method} ${url}`);
}

const TYPE_TESTS = ["client/usage.ts", "testing/usage.ts", "testing/shop.ts", "openapi/library.ts"];

/** Gives the project code that names each export of the release, and the release's own tests of types. */
export function writeTypeUses(project, release) {
  const lines = entryPointsOf(release.root).flatMap(({ specifier, file }) =>
    /polars/.test(specifier) ? [] : `export type { ${exportsOf(file).join(", ")} } from "${specifier}";`,
  );
  for (const [index, line] of lines.entries()) project.write(`released/exports-${index}.ts`, line);
  for (const file of TYPE_TESTS) {
    cpSync(join(release.root, "tests/runtime", file), project.path(`released/${file}`));
    const code = project.read(`released/${file}`);
    project.write(`released/${file}`, code.replace(/"[./]+runtime(\/\w+)?\/index\.ts"/g, '"mindoff$1"'));
  }
  const config = {
    extends: "../tsconfig.json",
    compilerOptions: { lib: ["ESNext", "DOM"] },
    include: [".."],
  };
  project.write("released/tsconfig.json", JSON.stringify(config));
}
