import { suggestion } from "../../generators/names.ts";
import type { ArgumentSpec, Command, CommandContext } from "./command.ts";

/** A command line that cannot be understood. It exits with 2. */
export class UsageError extends Error {
  override name = "UsageError";
}

type Options = CommandContext["options"];

const isFlag = (word: string) => /^--?[a-z]/i.test(word) || word === "--";

export function argumentLabel({ name, placeholder, optional, many }: ArgumentSpec): string {
  const label = `${placeholder ?? (optional ? name : `<${name}>`)}${many ? "…" : ""}`;
  return optional ? `[${label}]` : label;
}

export function asksForHelp(argv: readonly string[]): boolean {
  const end = argv.indexOf("--");
  return argv.slice(0, end < 0 ? undefined : end).some((word) => word === "--help" || word === "-h");
}

/** Takes one flag, and the words that belong to it, off the front of `words`. */
function readOption(command: Command, word: string, words: string[], options: Options): void {
  const specs = Object.entries(command.options ?? {});
  const [, flag = "", inline] = /^([^=]*)(?:=(.*))?$/s.exec(word) ?? [];
  const found = specs.find(([name, { short }]) => flag === `--${name}` || (short && flag === `-${short}`));
  if (!found) {
    const known = specs.map(([name]) => `--${name}`);
    throw new UsageError(`There is no option ${flag}.${suggestion(flag, known)}`);
  }
  const [name, { type, choices, placeholder }] = found;
  const next = () => (words[0] === undefined || isFlag(words[0]) ? undefined : words.shift());

  if (type === "boolean") {
    if (inline !== undefined) throw new UsageError(`${flag} takes no value.`);
    options[name] = true;
  } else if (type === "list") {
    const earlier = options[name];
    const values = [...(Array.isArray(earlier) ? earlier : []), ...(inline === undefined ? [] : [inline])];
    for (let value = next(); value !== undefined; value = next()) values.push(value);
    options[name] = values;
  } else {
    const value = inline ?? next();
    if (value === undefined)
      throw new UsageError(`${flag} needs a value: ${choices?.join(", ") ?? placeholder ?? name}.`);
    if (options[name] !== undefined) throw new UsageError(`${flag} is given twice. Keep one.`);
    const choice = choices?.find((known) => known === value.toLowerCase());
    if (choices && !choice) throw new UsageError(`${flag} is one of ${choices.join(", ")}, not "${value}".`);
    options[name] = choice ?? value;
  }
}

/** Reads a command's words. Unlike node:util's parser, a flag can take several: `--payload a:int b:int`. */
export function parseArguments(
  command: Command,
  argv: readonly string[],
): { args: string[]; options: Options } {
  const args: string[] = [];
  const options: Options = {};
  for (const [name, { type }] of Object.entries(command.options ?? {})) {
    options[name] = type === "boolean" ? false : undefined;
  }
  const words = [...argv];
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (word === "--") args.push(...words.splice(0));
    else if (isFlag(word)) readOption(command, word, words, options);
    else args.push(word);
  }

  const specs = command.arguments ?? [];
  const missing = specs.find((spec, position) => !spec.optional && position >= args.length);
  if (missing) throw new UsageError(`${argumentLabel(missing)} is missing. ${missing.description}`);
  if (args.length > specs.length && !specs.at(-1)?.many) {
    throw new UsageError(`"${args[specs.length]}" is one word too many.`);
  }
  return { args, options };
}
