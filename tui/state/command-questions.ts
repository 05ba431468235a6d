import type { ArgumentSpec, Command, OptionSpec } from "../cli/command.ts";
import { type Choice, type Entries, humanize, type Question, textOf, YES_OR_NO } from "../cli/question.ts";

/** These serve scripts. In the output pane, a command asks for itself. */
const isForScripts = (flag: string, { description }: OptionSpec) =>
  ["json", "password-stdin"].includes(flag) || (flag === "yes" && /\bask/i.test(description));

const MODEL_PLACEHOLDER = "<app>/<Name>";

/** Words apart from each other. Quotes keep one with a space in it whole. */
function wordsOf(text: string): string[] {
  const words = text.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

function wording(name: string, description: string, extra?: string | false) {
  const [, message = description, rest] = /^(.*?[.?]) (.*)$/s.exec(description) ?? [];
  return {
    label: name === "yes" ? "Force" : humanize(name),
    message,
    help: [rest, extra].filter(Boolean).join(" ") || undefined,
  };
}

function argumentQuestion(spec: ArgumentSpec, entries: Entries, models: readonly Choice[]): Question {
  const { name, description, placeholder, optional, many } = spec;
  const value = textOf(entries[name]);
  const asked = { name, ...wording(name, description, many && "A space starts another.") };
  if (placeholder === MODEL_PLACEHOLDER && !many && !optional && models.length > 0) {
    const chosen = models.find(({ key }) => key === value) ?? models[0];
    return {
      ...asked,
      message: "Which model?",
      help: undefined,
      kind: "choice",
      value: chosen?.key ?? "",
      choices: [...models],
    };
  }
  return {
    ...asked,
    kind: "text",
    value,
    problem: optional || value.trim() ? undefined : "This needs an answer.",
  };
}

function optionQuestion(
  flag: string,
  { type, description, choices }: OptionSpec,
  entries: Entries,
): Question {
  const name = `--${flag}`;
  const value = textOf(entries[name]);
  const asked = { name, ...wording(flag, description, type === "list" && "A space starts another.") };
  if (type === "boolean") return { ...asked, kind: "confirm", value: value || "no", choices: YES_OR_NO };
  if (!choices) return { ...asked, kind: "text", value };
  const listed = choices.map((key) => ({ key, label: key }));
  return { ...asked, kind: "choice", value, choices: [{ key: "", label: "(default)" }, ...listed] };
}

/** A command's arguments and options as the questions of a form, and the words that `entries` come to. */
export function commandQuestions(
  { arguments: specs = [], options = {} }: Pick<Command, "arguments" | "options">,
  entries: Entries,
  models: readonly Choice[],
): { questions: Question[]; words: string[] } {
  const questions: Question[] = [];
  const [args, flags]: [string[], string[]] = [[], []];
  for (const spec of specs) {
    const question = argumentQuestion(spec, entries, models);
    const text = textOf(question.value).trim();
    questions.push(question);
    args.push(...(spec.many ? wordsOf(text) : text ? [text] : []));
  }
  for (const [flag, spec] of Object.entries(options).filter((entry) => !isForScripts(...entry))) {
    const question = optionQuestion(flag, spec, entries);
    const text = textOf(question.value).trim();
    const values = spec.type === "list" ? wordsOf(text) : text ? [text] : [];
    questions.push(question);
    if (spec.type === "boolean") flags.push(...(text === "yes" ? [`--${flag}`] : []));
    // A value that starts with a dash would be read as a flag.
    else if (values.some((value) => value.startsWith("-")))
      flags.push(...values.map((value) => `--${flag}=${value}`));
    else if (values.length > 0) flags.push(`--${flag}`, ...values);
  }
  const hasDash = args.some((word) => /^-./.test(word));
  return { questions, words: hasDash ? [...flags, "--", ...args] : [...args, ...flags] };
}

/** A project's own command declares its options in its code, so its form is one line of words. */
export function ownCommandQuestions(entries: Entries): { questions: Question[]; words: string[] } {
  const value = textOf(entries["words"]);
  const asked = {
    name: "words",
    label: "Arguments",
    message: "What follows its name?",
    help: "--help lists what it takes.",
  };
  return { questions: [{ ...asked, kind: "text", value }], words: wordsOf(value) };
}
