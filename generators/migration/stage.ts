import { Tree } from "../edit/tree.ts";
import { GeneratorError } from "../errors.ts";
import { MIGRATE_NEXT } from "../model/stage.ts";
import { modelFiles } from "../project/models.ts";
import { packagesOf, runProjectCommand } from "./project-command.ts";
import { ProjectCopy, projectFingerprint } from "./project-copy.ts";

const MAX_TITLE_LENGTH = 60;
const BLANK_MIGRATION = "-- mindoff:up\n\n-- mindoff:down\n";

export type Statements = Record<"sqlite" | "postgresql", { up: string; down: string }>;

export interface MigrationRequest {
  title: string;
  /** Those of `makemigrations`. None at all, where no model changes. */
  flags?: readonly string[] | undefined;
  /** These follow the generated statements. */
  sql?: readonly Statements[];
  /** The command that takes a value for a field, in place of `makemigrations --fill`. */
  fillCommand?: (subject: string) => string;
}

interface Written {
  files: [path: string, text: string][];
  warnings: string[];
}

const hasMigrations = (tree: Tree) => tree.list("migrations/changes").some((name) => name.endsWith(".jsonl"));

function copyOf(tree: Tree) {
  const packages = packagesOf(tree.root);
  if (!packages)
    throw new GeneratorError("The migration needs the project's packages. Run `bun install` first.");
  const copy = new ProjectCopy();
  return {
    copy,
    fill: () => copy.fill(tree.root, packages),
    run: (...words: string[]) => runProjectCommand(packages, copy.root, words),
    [Symbol.dispose]: () => copy[Symbol.dispose](),
  };
}

function withStatements(path: string, text: string, sql: readonly Statements[]): string {
  const own = sql.map((each) => (path.startsWith("migrations/sqlite/") ? each.sqlite : each.postgresql));
  const [up, down] = [own.map(({ up }) => up).join("\n\n"), own.map(({ down }) => down).join("\n\n")];
  return `${text.replace(/^-- mindoff:down$/m, (marker) => `${up}\n\n${marker}`)}\n${down}\n`;
}

// The refused edit is not in the project, so `makemigrations` would find nothing to fill.
function withOwnAdvice(failure: string, { fillCommand }: MigrationRequest): string {
  return fillCommand
    ? failure.replace(/mindoff makemigrations --fill (\S+)=VALUE/g, (_, subject) => fillCommand(subject))
    : failure;
}

async function writeInCopy(tree: Tree, request: MigrationRequest): Promise<Written> {
  const { title, flags, sql = [] } = request;
  using project = copyOf(tree);
  project.fill();
  const known = new Set(tree.files("migrations"));
  const takeNewFiles = (): Written["files"] => {
    const copied = new Tree(project.copy.root);
    const paths = copied.files("migrations").filter((path) => !known.has(path));
    for (const path of paths) known.add(path);
    return paths.map((path) => [path, copied.read(path) ?? ""]);
  };

  const name = title.slice(0, MAX_TITLE_LENGTH);
  const writeStatementsAlone = async (): Promise<Written["files"]> => {
    const blank = await project.run("makemigrations", name, "--empty");
    if (blank.failure) throw new GeneratorError(`The migration cannot be written.\n${blank.failure}`);
    return takeNewFiles().map(([path]) => [path, withStatements(path, BLANK_MIGRATION, sql)]);
  };
  if (!flags) return { files: await writeStatementsAlone(), warnings: [] };

  // A rename starts from the names of the last migration, so earlier changes get theirs first.
  const earlier = await project.run("makemigrations");
  if (earlier.failure) {
    throw new GeneratorError(
      `The migrations must be up to date first, so run \`mindoff makemigrations\`. It says:\n${earlier.failure}`,
    );
  }
  const catchingUp = takeNewFiles();
  project.copy.apply(tree.changes());
  const own = await project.run("makemigrations", name, ...flags);
  if (own.failure)
    throw new GeneratorError(`The migration cannot be written.\n${withOwnAdvice(own.failure, request)}`);
  const files = takeNewFiles().map(([path, text]): [string, string] => [
    path,
    sql.length > 0 && path.endsWith(".sql") ? withStatements(path, text, sql) : text,
  ]);
  // No table changes, as when a model names its own, so the statements get a migration to themselves.
  if (sql.length > 0 && files.length === 0) files.push(...(await writeStatementsAlone()));
  return {
    files: [...catchingUp, ...files],
    warnings: [
      ...(catchingUp.length > 0
        ? ["Earlier changes to the models had no migration, so they get one first."]
        : []),
      ...`${earlier.output}${own.output}`
        .split("\n")
        .flatMap((line) => /^Warning: (.*)/.exec(line)?.[1] ?? []),
    ],
  };
}

// A migration is named after the time, and the TUI and Plop write only what equals their preview.
let latest: { key: string; written: Written } | undefined;

/** Stages the migration of the staged changes, as the project's own `makemigrations` writes it. */
export async function stageMigration(tree: Tree, request: MigrationRequest) {
  // Models without a migration have never been served. A project with no models may have a database all the same.
  if (!hasMigrations(tree) && modelFiles(tree).length > 0) return { warnings: [], next: [MIGRATE_NEXT] };
  const key = JSON.stringify([projectFingerprint(tree.root), request, tree.changes()]);
  const written = latest?.key === key ? latest.written : await writeInCopy(tree, request);
  latest = { key, written };
  for (const [path, text] of written.files) tree.create(path, text, { verbatim: true });
  return { warnings: written.warnings, next: written.files.length > 0 ? ["mindoff migrate"] : [] };
}

/** Refuses changes with which the project would not load. Where there are migrations, writing the next finds that. */
export async function refuseUnloadable(tree: Tree): Promise<void> {
  if (hasMigrations(tree) || !packagesOf(tree.root)) return;
  using project = copyOf(tree);
  project.fill();
  project.copy.apply(tree.changes());
  const { failure } = await project.run("makemigrations", "--dry-run");
  if (failure) throw new GeneratorError(`The project would not start after this change.\n${failure}`);
}
