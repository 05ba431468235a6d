import { answerProblem, completeAnswers, defaultOf, isEmpty } from "../../generators/answers.ts";
import { GENERATOR_NAMES } from "../../generators/catalog.ts";
import type { Answer, Answers, Generator, Prompt, Reference } from "../../generators/definition.ts";
import { Tree } from "../../generators/edit/tree.ts";
import { splitFields } from "../../generators/field-syntax/parse.ts";
import { findModel, type ModelInfo } from "../../generators/project/models.ts";
import { ownerChoices } from "../../generators/resource/check.ts";
import { builtInTemplates } from "../../generators/template.ts";
import {
  type Choice,
  type Entries,
  humanize,
  listOf,
  type Question,
  textOf,
  type Value,
  YES_OR_NO,
} from "../cli/question.ts";
import { capital } from "./display/text.ts";
import { type Item, nounOf } from "./items.ts";

/** `<app>/<name>` is one prompt, which a form asks as two questions. This is the first. */
const APP_QUESTION = "in app";

export interface Surroundings {
  folder: string;
  items: readonly Item[];
  selection?: Item | undefined;
}

const LABELS: Record<string, string> = {
  url: "URLs",
  dir: "Folder",
  id: "Id",
  from: "From a file",
  unique: "Unique sets",
  uniqueAmongLive: "Unique if live",
};

const NEW_MODEL_ONLY = ["id", "unique", "softDelete", "uniqueAmongLive", "from", "sheet"];

/** Where a flag's line in `--help` is too terse for a form. */
const WORDING: Record<string, Pick<Question, "message" | "help">> = {
  dir: {
    message: "Which folder is the project made in?",
    help: "A new one, such as shop, or . for this one.",
  },
  unique: {
    message: "Are any fields unique together?",
    help: "Such as author,title. A space starts another set. Empty means none.",
  },
};

/** What exists of one kind. The selected model's fields come first. */
export function existing(kind: Reference, { items, selection }: Surroundings): Choice[] {
  const choice = (key: string, description?: string) => ({ key, label: key, description });
  if (kind !== "field") return items.flatMap((item) => (item.kind === kind ? choice(item.target) : []));
  const models = items.filter((item) => item.kind === "model");
  return models
    .toSorted((a, b) => Number(b.id === selection?.id) - Number(a.id === selection?.id))
    .flatMap(({ target, info }) => info.fields.map(({ name, type }) => choice(`${target}.${name}`, type)));
}

/** A built-in generator's prompts as the questions of a form, and the answers that `entries` give. */
export function generatorQuestions(generator: Generator, entries: Entries, around: Surroundings) {
  const tree = new Tree(around.folder);
  const given: Answers = {};
  const questions: Question[] = [];
  for (const prompt of generator.prompts) {
    const earlier = completeAnswers(generator, given);
    if (prompt.flagOnly || prompt.when?.(earlier) === false) continue;
    const served = generator.name === "resource" ? modelCalled(tree, earlier["name"]) : undefined;
    if (served && NEW_MODEL_ONLY.includes(prompt.name)) continue;
    const {
      answer,
      before = [],
      ...shape
    } = prompt.name === "owner"
      ? ownerPicker(entries[prompt.name], ownerChoices(tree, earlier))
      : readPrompt(prompt, entries, earlier, around);
    given[prompt.name] = answer;
    const isMissing = prompt.required && isEmpty(answer) && isEmpty(defaultOf(prompt, earlier));
    const problem = isMissing
      ? missing(shape)
      : answerProblem(prompt, answer, completeAnswers(generator, given), tree);
    const label = LABELS[prompt.name] ?? humanize(prompt.name);
    questions.push(...before, {
      name: prompt.name,
      label,
      ...(WORDING[prompt.name] ?? splitMessage(prompt.message)),
      ...shape,
      problem,
    });
  }
  return { questions, given };
}

/** A prompt's examples and remarks read better under its question than in it. */
function splitMessage(text: string): Pick<Question, "message" | "help"> {
  const [, message = text, help] = /^(.*?)(?:, (?=such as|as in|each )| (?=\())(.*)$/.exec(text) ?? [];
  return { message, help: help && `${capital(help.replace(/^\((.*)\)$/, "$1"))}.` };
}

function missing({ kind, choices }: Pick<Question, "kind" | "choices">): string {
  if (choices?.length === 0) return "The project has none yet.";
  if (kind === "fields") return "Add at least one field.";
  return kind === "choices" ? "Tick at least one, with Space." : "This needs an answer.";
}

type Reading = Pick<Question, "kind" | "value"> & Partial<Question> & { answer: Answer; before?: Question[] };

function readPrompt(prompt: Prompt, entries: Entries, earlier: Answers, around: Surroundings): Reading {
  const entry = entries[prompt.name];
  const fallback = defaultOf(prompt, earlier);
  const picks = typeof prompt.picks === "function" ? prompt.picks(earlier) : prompt.picks;
  if (prompt.kind === "confirm") {
    const answer = entry === undefined ? fallback === true : entry === "yes";
    return { kind: "confirm", value: answer ? "yes" : "no", choices: YES_OR_NO, answer };
  }
  if (prompt.kind === "choice") {
    const choices = prompt.choices.map(({ value, description }) => ({
      key: value,
      label: value,
      description,
    }));
    return oneOf(choices, entry ?? String(fallback));
  }
  if (prompt.kind === "fields") {
    const message =
      prompt.question ??
      (prompt.of === "payload" ? "What does the request body hold?" : "Which fields should it get?");
    return { kind: "fields", message, help: undefined, value: listOf(entry), answer: listOf(entry) };
  }
  if (picks) {
    const choices = existing(picks, around);
    const [noun, help] = [nounOf(picks), undefined];
    if (prompt.kind === "text")
      return { ...oneOf(choices, entry), label: capital(noun), message: `Which ${noun}?`, help };
    const value = listOf(entry).filter((key) => choices.some((choice) => choice.key === key));
    return { kind: "choices", message: `Which ${noun}s?`, help, value, choices, answer: value };
  }
  if (prompt.name === "generator") {
    const ejectable = GENERATOR_NAMES.filter((name) => builtInTemplates(name).size > 0);
    const choices = ejectable.map((key) => ({ key, label: key }));
    return { ...oneOf(choices, entry), message: "Whose templates?", help: undefined };
  }
  const value = textOf(entry);
  if (prompt.creates && prompt.creates !== "app") return newMember(prompt.creates, value, entries, around);
  const answer = prompt.kind === "texts" ? splitFields(value) : value;
  return { kind: "text", value, fallback: [fallback].flat().join(" "), answer };
}

/** A name that is still being typed, or is refused, names no model. */
function modelCalled(tree: Tree, name: Answer | undefined): ModelInfo | undefined {
  try {
    return findModel(tree, String(name));
  } catch {
    return undefined;
  }
}

function ownerPicker(entry: Value | undefined, paths: readonly string[]): Reading {
  const keys = paths.map((path) => ({ key: path, label: path, description: "Its users own the row" }));
  return {
    ...oneOf([{ key: "", label: "nobody", description: "Rows have no owner" }, ...keys], entry),
    message: "Who owns each row?",
    help: "A relation to auth/User, or a path to one, can name the owner.",
  };
}

function oneOf(choices: Choice[], wanted: unknown) {
  const value = (choices.find(({ key }) => key === wanted) ?? choices[0])?.key ?? "";
  return { kind: "choice", value, choices, answer: value } as const;
}

const NAME_HELP: Partial<Record<Reference, string>> = {
  api: "Such as create_order.",
  model: "In the singular, such as BlogPost.",
  resource: "In the singular, such as BlogPost. A model that exists is used as it is.",
  permission: "Such as can_publish.",
  job: "Such as send_receipt.",
  mail: "Such as receipt.",
};

function newMember(kind: Reference, value: string, entries: Entries, around: Surroundings): Reading {
  const { answer: app, ...picker } = oneOf(existing("app", around), entries[APP_QUESTION]);
  const name = value.trim();
  return {
    before: [{ name: APP_QUESTION, label: "App", message: "Which app does it belong to?", ...picker }],
    kind: "text",
    message: kind === "resource" ? "Which model does it serve?" : `What is the new ${nounOf(kind)} called?`,
    help: NAME_HELP[kind],
    value,
    answer: name === "" || name.includes("/") ? name : `${app}/${name}`,
  };
}

/** The answers that the selected item gives by itself. */
export function entriesFromSelection({ prompts }: Generator, selection: Item | undefined): Entries {
  const [first] = prompts;
  if (!first || !selection?.app) return {};
  if (first.creates === "resource" && selection.kind === "model") {
    return { [APP_QUESTION]: selection.app, [first.name]: selection.name };
  }
  if (first.creates) return first.creates === "app" ? {} : { [APP_QUESTION]: selection.app };
  if (first.picks === "model" && selection.kind === "resource" && selection.info.model) {
    return { [first.name]: selection.info.model };
  }
  if (first.picks === "model" && selection.kind === "field") return { [first.name]: selection.model };
  return first.picks === selection.kind ? { [first.name]: selection.target } : {};
}
