import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, extname, join, relative } from "node:path";
import { parseJson } from "../../../generators/edit/json.ts";
import { CATALOG_FILE, loadCatalog } from "../../../runtime/core/responses/catalog.ts";
import { listMigrations, pathOf } from "../../../runtime/db/migrations/files/folder.ts";
import { recordedSchema } from "../../../runtime/db/migrations/files/recorded-schema.ts";
import { PACKAGE_FILES, packageFile, runtimeFile } from "../../../runtime/rules/executable.ts";
import { packageName, SETTINGS_FILE } from "../../../runtime/server/settings/project-root.ts";
import { listUserCommands } from "../project/user-command.ts";

/** The name of the executable's read-only folder. */
export const FOLDER = "mindoff-files";

const MAIN = join(import.meta.dir, "..", "executable", "main.ts");

const readIfThere = (path: string) => (existsSync(path) ? readFileSync(path, "utf8") : "");

/** The project's files that are imported by a computed name. Damaged migrations or codes are refused here. */
function modulesOf(root: string): string[] {
  loadCatalog(root);
  const migrations = listMigrations(root);
  recordedSchema(root, migrations);
  return [
    SETTINGS_FILE,
    // A project that is mounted in another app may have none, and still has use for the other commands.
    ...(existsSync(join(root, "server.ts")) ? ["server.ts"] : []),
    ...listUserCommands(root).map((name) => `commands/${name}.ts`),
    ...migrations.filter(({ parts }) => parts.has("script")).map(({ name }) => pathOf(name, "script")),
  ];
}

function preloadsOf(root: string): string[] {
  const { preload = [] }: { preload?: string | string[] } = Bun.TOML.parse(
    readIfThere(join(root, "bunfig.toml")),
  );
  return [preload].flat();
}

/** The source of the executable's first module, which stands in the project's folder. */
export function entrySource(root: string): string {
  const preloads = preloadsOf(root);
  const loader = (key: string, specifier: string) =>
    `[${JSON.stringify(key)}]: () => import(${JSON.stringify(specifier)})`;
  const loaders = [
    ...modulesOf(root).map((path) => loader(path, `./${path}`)),
    ...preloads.map((specifier) => loader(specifier, specifier)),
  ];
  return `import { runExecutable } from ${JSON.stringify(MAIN)};
const modules = { ${loaders.join(", ")} };
await runExecutable({ folder: import.meta.dir + "/${FOLDER}", modules }, ${JSON.stringify(preloads)});
`;
}

/** Fills a new folder with what the executable reads as files, as runtime/rules/executable.ts expects it. */
export function gatherFiles(root: string, folder: string): void {
  function copy(from: string, to: string, wanted: (path: string) => boolean = () => true): void {
    if (!existsSync(from)) return;
    // A stray .env or repository is never meant to be shipped.
    const filter = (path: string) => !/^\.(?:env|git)/.test(basename(path)) && wanted(relative(from, path));
    cpSync(from, join(folder, to), { recursive: true, dereference: true, filter });
  }
  const inProject = (path: string) => copy(join(root, path), join("project", path));

  mkdirSync(join(folder, "project"), { recursive: true });
  for (const path of ["templates", CATALOG_FILE]) inProject(path);
  for (const name of listUserCommands(root)) inProject(`commands/${name}.ts`);
  for (const { name, parts } of listMigrations(root)) for (const part of parts) inProject(pathOf(name, part));
  // The rest of it may hold a token, in a script or a dependency's URL.
  const { version } = parseJson("package.json", readIfThere(join(root, "package.json")));
  writeFileSync(
    join(folder, "project", "package.json"),
    JSON.stringify({ name: packageName(root), version }),
  );

  copy(runtimeFile(""), "runtime", (path) => extname(path) !== ".ts");
  for (const name of PACKAGE_FILES) copy(packageFile(name), join("packages", name));
}
