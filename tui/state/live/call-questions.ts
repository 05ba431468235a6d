import { type Choice, type Entries, type Question, textOf } from "../../cli/question.ts";
import { asText } from "../display/text.ts";
import { tryJson } from "./input-text.ts";
import type { Caller, Input, Route } from "./protocol.ts";

export const CALLER = "caller";

/** The key of the choice after which a value is typed. No typed text can hold it. */
const OTHER = "\0other";

/** The first caller whom a route lets in, going by what its source says of its access. */
export function likelyCaller(
  callers: readonly Caller[],
  access: string,
  { method, action }: Route,
  hasOwner: boolean,
) {
  const onlyReads = method === "get" && !/delete|purge/.test(action);
  const isOpen = (access === "public" && !hasOwner) || (access === "read" && onlyReads);
  const kind = access === "admin" ? "staff" : isOpen ? "anonymous" : "user";
  return callers.find((caller) => caller.kind === kind) ?? callers[0];
}

export function callerQuestion(callers: readonly Caller[], value: string): Question {
  const choices = callers.map(({ key, name, note }) => ({ key, label: asText(name), description: note }));
  return { name: CALLER, label: "Caller", message: "Who makes the call?", kind: "choice", value, choices };
}

function problemWith({ place, takes }: Input, text: string): string | undefined {
  if (place === "param" && text === "") return "The URL needs it.";
  if (place === "header" && !/^(?:[\w-]+:[ -~]*)?$/.test(text)) return "Write it as Name: value.";
  return takes === "json" && /^\s*[[{]/.test(text) && tryJson(text) === undefined
    ? "This is not valid JSON."
    : undefined;
}

function messageOf({ place, name }: Input): string {
  if (place === "param") return `Which ${name} goes in the URL?`;
  return place === "key" ? `What is sent as ${name}?` : `What does the ${place} hold?`;
}

function choicesOf({ choices = [], place }: Input): Choice[] {
  return [
    ...choices.map(({ text, name }) => ({
      key: text,
      label: asText(name),
      description: text === name ? undefined : text,
    })),
    ...(place === "key" ? [{ key: "", label: "(left out)" }] : []),
    { key: OTHER, label: "Type a value…" },
  ];
}

/** A call's inputs as the questions of a form, and the text that each has. What was not touched keeps its sample. */
export function callQuestions(inputs: readonly Input[], entries: Entries) {
  const texts: Record<string, string> = {};
  const following: Record<string, string> = {};
  const questions = inputs.flatMap((input): Question[] => {
    const { id, name, help, sample } = input;
    const entered = Object.hasOwn(entries, id) ? textOf(entries[id]) : (following[id] ?? sample);
    const asked = {
      name: id,
      label: asText(name),
      message: asText(messageOf(input)),
      help: asText(help) || undefined,
    };
    const typed = (key: string, text: string): Question => {
      texts[id] = text;
      return { ...asked, name: key, kind: "text", value: text, problem: problemWith(input, text) };
    };
    if (!input.choices) return [typed(id, entered)];
    const choices = choicesOf(input);
    const value = [entered, sample].find((text) => choices.some(({ key }) => key === text)) ?? OTHER;
    texts[id] = value;
    Object.assign(following, input.choices.find(({ text }) => text === value)?.sets);
    const picker: Question = { ...asked, kind: "choice", value, choices };
    return value === OTHER ? [picker, typed(`typed ${id}`, textOf(entries[`typed ${id}`]))] : [picker];
  });
  return { questions, texts };
}
