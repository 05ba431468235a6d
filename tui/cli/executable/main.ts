import { basename } from "node:path";
import { yieldsToProject } from "../../../generators/built-in-names.ts";
import { suggestion } from "../../../generators/names.ts";
import manifest from "../../../package.json";
import { DEVELOPMENT_FLAG } from "../../../runtime/core/environment.ts";
import { type ExecutableContents, enterExecutable, importSource } from "../../../runtime/rules/executable.ts";
import { asksForHelp, UsageError } from "../arguments.ts";
import { section } from "../help.ts";
import { listUserCommands, runUserCommand } from "../project/user-command.ts";
import { findCommand } from "../registry.ts";
import { checkEnvFiles, exitCodeOf, runBuiltIn, withoutPrefix } from "../run-command.ts";
import { columns } from "../style.ts";
import { SERVER_COMMANDS, SERVER_LISTINGS } from "./commands.ts";
import { obeySignalsAsFirstProcess } from "./signals.ts";

const PROGRAM = basename(process.execPath);

function help(ownCommands: readonly string[]): string {
  return [
    `${PROGRAM}: a project built with mindoff ${manifest.version}`,
    ...section("Usage", `  ${PROGRAM} [command] [options]\n  With no command, it runs start.`),
    ...section("Commands", columns(SERVER_LISTINGS.map(({ name, summary }) => [name, summary]))),
    ...section("The project's own", ownCommands.map((name) => `  ${name}`).join("\n")),
    `Where a message says \`mindoff <command>\`, run \`${PROGRAM} <command>\`.\n\`${PROGRAM} <command> --help\` shows a command's options and examples.`,
  ].join("\n\n");
}

function refusalOf(typed: string, ownCommands: readonly string[]): UsageError {
  if (findCommand(withoutPrefix(typed))) {
    return new UsageError(
      `${typed} needs the project's source. Run \`mindoff ${typed}\` in the project, and build again.`,
    );
  }
  const known = [...Object.keys(SERVER_COMMANDS), ...ownCommands];
  return new UsageError(
    `There is no command "${typed}".${suggestion(typed, known)} \`${PROGRAM} --help\` lists them.`,
  );
}

async function dispatch(argv: string[], preloads: readonly string[]): Promise<unknown> {
  const root = process.cwd();
  const ownCommands = listUserCommands(root);
  const [first = "", second] = argv;
  if (first === "--version" || first === "-v") return console.log(manifest.version);
  if (["--help", "-h"].includes(first) || (first === "help" && !second))
    return console.log(help(ownCommands));
  const [typed = "start", ...words] =
    first === "help" ? [second ?? "", "--help"] : first.startsWith("-") ? ["start", ...argv] : argv;

  const name = withoutPrefix(typed);
  const isOwn = ownCommands.includes(typed) && yieldsToProject(typed);
  const listing = isOwn ? undefined : SERVER_LISTINGS.find((each) => each.name === name);
  const load = listing && SERVER_COMMANDS[name];
  if (!isOwn && !load) throw refusalOf(typed, ownCommands);

  if (!asksForHelp(words)) await checkEnvFiles(root);
  if (listing?.runtime || isOwn) for (const path of preloads) await importSource(root, path);
  if (!listing || !load) return runUserCommand(root, typed, words);
  return runBuiltIn(listing, (await load()).default, typed, words, {
    cwd: root,
    findRoot: () => root,
    openTui: () => Promise.reject(refusalOf(typed, ownCommands)),
  });
}

/** The whole of the program that `mindoff build` writes. `preloads` are the modules that bunfig.toml names. */
export async function runExecutable(
  contents: ExecutableContents,
  preloads: readonly string[],
): Promise<void> {
  enterExecutable(contents);
  obeySignalsAsFirstProcess();
  delete process.env[DEVELOPMENT_FLAG];
  // Spelled so that the bundler leaves it alone.
  Object.assign(process.env, { NODE_ENV: "production" });
  const code = await exitCodeOf(() => dispatch(process.argv.slice(2), preloads));
  if (code !== 0) process.exitCode = code;
}
