import { BUILT_IN_PREFIX } from "../../generators/built-in-names.ts";
import { GeneratorError, reasonOf } from "../../generators/errors.ts";
import { asksForHelp, parseArguments, UsageError } from "./arguments.ts";
import type { Command, CommandContext } from "./command.ts";
import { explain } from "./failure.ts";
import { finishJson, isJson, JSON_OPTION, startJson, takesJson } from "./json.ts";
import type { Listing } from "./registry.ts";
import { red } from "./style.ts";

// The steps that the `mindoff` command shares with the executable that it builds.

export const withoutPrefix = (typed: string) =>
  typed.startsWith(BUILT_IN_PREFIX) ? typed.slice(BUILT_IN_PREFIX.length) : typed;

export async function runBuiltIn(
  listing: Listing,
  loaded: Command,
  typed: string,
  words: string[],
  { cwd, openTui, findRoot }: Pick<CommandContext, "cwd" | "openTui"> & { findRoot(): string },
): Promise<unknown> {
  const command = { ...loaded };
  if (takesJson(listing.name)) {
    command.options = { ...command.options, json: JSON_OPTION };
    startJson(words);
  }
  if (asksForHelp(words)) return console.log((await import("./help.ts")).commandHelp(listing, command));
  try {
    const parsed = parseArguments(command, withoutPrefix(typed) === "deleteapp" ? ["app", ...words] : words);
    return await command.run({
      ...parsed,
      cwd,
      openTui,
      get root() {
        return findRoot();
      },
    });
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    const name = typed.startsWith(BUILT_IN_PREFIX) ? BUILT_IN_PREFIX + listing.name : listing.name;
    const usage = (await import("./help.ts")).usageLine(name, command);
    throw new UsageError(`${error.message}\nUsage: ${usage}\n\`mindoff ${name} --help\` shows examples.`);
  }
}

/** Before the project's code is imported, since it may fail for want of a variable and hide the cause. */
export async function checkEnvFiles(root: string): Promise<void> {
  const problems = (await import("../../runtime/server/settings/env-files.ts")).envFileProblems(root);
  if (problems.length > 0) throw new GeneratorError(problems.join("\n"));
}

/** Does a command line's work, tells of its failure, and gives its exit code. */
export async function exitCodeOf(work: () => Promise<unknown>): Promise<number> {
  try {
    const result = await work();
    const code = typeof result === "number" ? result : 0;
    finishJson(code === 0);
    return code;
  } catch (error) {
    const explanation = explain(error);
    if (explanation === undefined) console.error(error);
    else if (!isJson()) process.stderr.write(`${red(explanation)}\n`);
    const kind = error instanceof UsageError ? "usage" : explanation === undefined ? "fault" : "refusal";
    finishJson(false, { kind, message: explanation ?? reasonOf(error) });
    return error instanceof UsageError ? 2 : 1;
  }
}
