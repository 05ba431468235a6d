import type { Answer, Answers, Generator, Prompt } from "./definition.ts";
import type { Tree } from "./edit/tree.ts";
import { GeneratorError, reasonOf } from "./errors.ts";
import { splitFields } from "./field-syntax/parse.ts";
import { kebabCase } from "./names.ts";

export function isList(prompt: Prompt): boolean {
  return prompt.kind === "texts" || prompt.kind === "fields";
}

export function isEmpty(value: Answer | undefined): boolean {
  return value === undefined || value === "" || (Array.isArray(value) && value.length === 0);
}

export function defaultOf(prompt: Prompt, answers: Answers): Answer {
  const value = typeof prompt.default === "function" ? prompt.default(answers) : prompt.default;
  return value ?? (prompt.kind === "confirm" ? false : isList(prompt) ? [] : "");
}

/** The prompt's flag, with its dashes. */
export function flagOf(prompt: Prompt): string {
  return `--${prompt.default === true ? "no-" : ""}${kebabCase(prompt.name)}`;
}

/** Gives a value the shape of its prompt's kind. Plop's bypass arguments are all text. */
function coerceAnswer(prompt: Prompt, value: unknown): Answer | undefined {
  if (value === undefined || value === null) return undefined;
  if (prompt.kind === "confirm") return value === true || /^(?:y|yes|true|1)$/i.test(String(value));
  if (isList(prompt)) return Array.isArray(value) ? value.map(String) : splitFields(String(value));
  return prompt.kind === "choice" ? String(value).trim().toLowerCase() : String(value).trim();
}

/** Why this answer cannot be used; undefined when it can. It never throws. */
export function answerProblem(
  prompt: Prompt,
  given: unknown,
  answers: Answers,
  tree: Tree,
): string | undefined {
  const value = coerceAnswer(prompt, given);
  if (isEmpty(value)) {
    const missing = prompt.required && isEmpty(defaultOf(prompt, answers));
    return missing ? `${prompt.placeholder ?? prompt.name} is needed: ${prompt.message}` : undefined;
  }
  if (prompt.kind === "choice" && !prompt.choices.some((choice) => choice.value === value)) {
    const choices = prompt.choices.map((choice) => choice.value).join(", ");
    return `${prompt.positional ? `The ${prompt.name}` : flagOf(prompt)} is one of ${choices}, not ${JSON.stringify(given)}.`;
  }
  try {
    return prompt.validate?.(value as never, answers, tree);
  } catch (error) {
    return reasonOf(error);
  }
}

/** Gives every prompt a value of its kind, with the defaults filled in, and validates nothing. */
export function completeAnswers(generator: Generator, given: Record<string, unknown>): Answers {
  const answers: Answers = {};
  for (const prompt of generator.prompts) answers[prompt.name] = coerceAnswer(prompt, given[prompt.name]);
  for (const prompt of generator.prompts) {
    const skipped = prompt.when?.(answers) === false;
    if (skipped || isEmpty(answers[prompt.name])) answers[prompt.name] = defaultOf(prompt, answers);
  }
  return answers;
}

export function checkAnswers(generator: Generator, answers: Answers, tree: Tree): void {
  for (const prompt of generator.prompts) {
    if (prompt.when?.(answers) === false) continue;
    const problem = answerProblem(prompt, answers[prompt.name], answers, tree);
    if (problem) throw new GeneratorError(problem);
  }
}

/** The `mindoff …` line that gives these answers, without the ones that are defaults. */
export function commandLine(generator: Generator, given: Record<string, unknown>): string {
  const answers = completeAnswers(generator, given);
  const positionals: string[] = [];
  const flags: string[] = [];
  for (const prompt of generator.prompts) {
    const value = answers[prompt.name];
    const isDefault = Bun.deepEquals(value, defaultOf(prompt, answers));
    if (isEmpty(value) || (isDefault && !prompt.required)) continue;
    const words = typeof value === "boolean" ? [] : [value ?? []].flat().map(shellWord);
    if (prompt.positional) positionals.push(...words);
    else flags.push(flagOf(prompt), ...words);
  }
  return ["mindoff", generator.command ?? generator.name, ...positionals, ...flags].join(" ");
}

/** A step with a runner before each `mindoff`, since a project's own is not on the PATH. */
export function pasteable(step: string): string {
  const runner = process.env["npm_config_user_agent"]?.startsWith("npm/") ? "npx" : "bunx";
  const withRunner = step.replace(/(?<=^|&& )mindoff /g, `${runner} $&`);
  // Whoever uses npm may have Bun only inside the project.
  return runner === "npx" ? withRunner.replace(/^bun test /, "npx $&") : withRunner;
}

export function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
