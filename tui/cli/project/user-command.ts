import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { MindoffError } from "../../../runtime/rules/errors.ts";
import { sourceFolder } from "../../../runtime/rules/executable.ts";
import type { CommandOption, UserCommand } from "../../../runtime/server/command.ts";
import { asksForHelp, parseArguments, UsageError } from "../arguments.ts";
import type { Command, OptionSpec } from "../command.ts";
import { importProjectFile } from "./import-file.ts";

/** The names of the files in commands/. One that starts with _ is a helper, and a test is no command. */
export function listUserCommands(root: string): string[] {
  const folder = join(sourceFolder(root), "commands");
  const files = existsSync(folder) ? readdirSync(folder) : [];
  return files.flatMap((file) => /^([A-Za-z0-9][\w-]*)\.ts$/.exec(file)?.[1] ?? []).sort();
}

function optionSpec({ type, description = "", short, default: fallback }: CommandOption): OptionSpec {
  return {
    type: type === "boolean" ? type : "string",
    description:
      fallback === undefined
        ? description
        : `${description.replace(/[^.!?]$/, "$&.")} Default: ${fallback}.`.trim(),
    ...(type === "number" && { placeholder: "N" }),
    ...(short && { short }),
  };
}

function optionValue(name: string, option: CommandOption, typed: unknown): unknown {
  if (option.type === "boolean") return typed === true || option.default === true;
  if (typed === undefined || option.type === "string") return typed ?? option.default;
  if (`${typed}`.trim() !== "" && Number.isFinite(Number(typed))) return Number(typed);
  throw new UsageError(`--${name} takes a number, not "${typed}".`);
}

/** Runs commands/<name>.ts and gives its exit code, or undefined if there is no such file. */
export async function runUserCommand(
  root: string,
  name: string,
  words: string[],
): Promise<number | undefined> {
  if (!listUserCommands(root).includes(name)) return undefined;
  const exported = await importProjectFile(root, join(root, "commands", `${name}.ts`));
  const command = exported["default"] as UserCommand | undefined;
  if (typeof command?.run !== "function") {
    throw new MindoffError(`commands/${name}.ts must export default defineCommand({ description, run }).`);
  }

  const declared = Object.entries(command.options ?? {});
  const syntax: Command = {
    arguments: [{ name: "args", description: "Passed to the command.", optional: true, many: true }],
    options: Object.fromEntries(declared.map(([flag, option]) => [flag, optionSpec(option)])),
    examples: [`mindoff ${name}`],
    run() {},
  };
  if (asksForHelp(words)) {
    const { commandHelp } = await import("../help.ts");
    console.log(commandHelp({ name, summary: command.description }, syntax));
    return 0;
  }

  const { args, options: typed } = parseArguments(syntax, words);
  const options = Object.fromEntries(
    declared.map(([flag, option]) => [flag, optionValue(flag, option, typed[flag])]),
  );
  const { withMigratedProject } = await import("./load.ts");
  const { refuseUnsavedChanges } = await import("../../../runtime/db/unsaved-changes.ts");
  return withMigratedProject(root, async ({ database }) => {
    const em = database.fork();
    const result = await command.run({ em, args, options: options as never });
    const exitCode = typeof result === "number" ? result : 0;
    if (exitCode === 0) refuseUnsavedChanges(em, `The command ${name}`);
    return exitCode;
  });
}
