// The program that holds a project's plopfile. It runs apart from the TUI, because a plopfile may
// import the app, print, hang or exit, and because a new process sees the file's latest text.
import { pasteable } from "../../../generators/answers.ts";
import { yieldsToProject } from "../../../generators/built-in-names.ts";
import { GENERATOR_NAMES } from "../../../generators/catalog.ts";
import { loadPlop, ownGeneratorNames } from "../../../generators/plop/load.ts";
import { messageOf } from "../../../runtime/rules/errors.ts";
import { type Answers, answerPrompts, fitsForm } from "../../cli/plop-answers.ts";
import type { Entries } from "../../cli/question.ts";
import { section, wrap } from "../display/text.ts";
import { marks, theme } from "../display/theme.ts";
import { serveRequests } from "../processes/serve-requests.ts";
import type { HostRequest, ProjectGenerator } from "./client.ts";

const loading = loadPlop(process.cwd());
// Each request reports a failure to load for itself.
loading.catch(() => {});

async function list(): Promise<ProjectGenerator[]> {
  const plop = await loading;
  const own = ownGeneratorNames(plop).filter(
    (name) => yieldsToProject(name) || !GENERATOR_NAMES.some((known) => known === name),
  );
  return own.map((name) => {
    const { description = "", prompts = [] } = plop.getGenerator(name);
    return { name, description, fitsForm: fitsForm(prompts) };
  });
}

async function answer(name: string, entries: Entries) {
  const { prompts = [] } = (await loading).getGenerator(name);
  return fitsForm(prompts) ? answerPrompts(prompts, entries) : undefined;
}

/** Plop's own actions report a path. Any other reports a sentence. */
function describe(type: string, result: string): string {
  if (type === "skip") return `skipped: ${result}`;
  const isPath = ["add", "modify", "append"].includes(type);
  return isPath ? `${type === "add" ? "create" : "modify"} ${result.replace(/^[\\/]/, "")}` : result || type;
}

/** Plop wraps what an action rejects with, but passes on as it is what one throws at once. */
function describeFailure(failure: { type?: string; path?: string; error?: string } | undefined): string {
  if (failure?.error === undefined) return messageOf(failure);
  return [failure.type, failure.path, failure.error].filter(Boolean).join(" ");
}

async function run(name: string, entries: Entries, shown: string): Promise<never> {
  const generator = (await loading).getGenerator(name);
  const answers: Answers = (await answer(name, entries))?.answers ?? (await generator.runPrompts());
  const { failures } = await generator.runActions(answers, {
    onComment: (comment) => console.log(comment),
    onSuccess: ({ type, path = "" }) => console.log(marks.good(describe(type, path))),
    onFailure: (failure) => console.log(marks.bad(describeFailure(failure))),
  });
  const command = wrap(theme.accent(pasteable(shown)), process.stdout.columns, "  ");
  if (failures.length === 0) console.log(section("On the command line", command).join("\n"));
  process.exit(failures.length === 0 ? 0 : 1);
}

async function serve(request: HostRequest): Promise<unknown> {
  if (request.type === "list") return list();
  if (request.type === "ask") return (await answer(request.name, request.entries))?.questions ?? [];
  return run(request.name, request.entries, request.shown).catch((error) => {
    console.log(marks.bad(messageOf(error)));
    process.exit(1);
  });
}

serveRequests(serve);
