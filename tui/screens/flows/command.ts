import { BUILT_IN_PREFIX, yieldsToProject } from "../../../generators/built-in-names.ts";
import { MindoffError } from "../../../runtime/rules/errors.ts";
import type { Entries, Question } from "../../cli/question.ts";
import { findCommand, loadCommand } from "../../cli/registry.ts";
import { commandQuestions, ownCommandQuestions } from "../../state/command-questions.ts";
import { capital } from "../../state/display/text.ts";
import { existing } from "../../state/generator-questions.ts";
import { mindoffCommand } from "../../state/processes/process-list.ts";
import type { Workspace } from "../../state/workspace.ts";
import { FormScreen } from "../form/form-screen.tsx";
import { OutputScreen } from "../output.tsx";

interface Runnable {
  name: string;
  summary: string;
  isBuiltIn: boolean;
  entries: Entries;
  given: readonly string[];
  read(entries: Entries): { questions: Question[]; words: string[] };
}

const USER = { key: "auth/User", label: "auth/User", description: "The built-in user" };

/** What a form starts with, where the command itself has no default. */
const SUGGESTED: Record<string, Entries> = { fake: { count: "20" } };

async function openRunnable(workspace: Workspace, runnable: Runnable): Promise<void> {
  const { stack, processes, ownNames } = workspace;
  const { name, summary, isBuiltIn, entries, given, read } = runnable;
  const title = capital(name);
  const running = processes.find(title);
  // It may be waiting for an answer, and must not be cut short.
  if (running?.isRunning) return stack.open(new OutputScreen(workspace, running));
  // The shell opens at once, since its one option is for scripts.
  const isRepl = isBuiltIn && name === "shell";
  let latest = read(entries);
  const shown = () => mindoffCommand([isBuiltIn ? ownNames.typed(name) : name, ...latest.words]).shown;

  async function run(): Promise<void> {
    // The prefix reaches the built-in one whatever the project has, and spares a look at the plopfile.
    const { args } = mindoffCommand([
      isBuiltIn && yieldsToProject(name) ? BUILT_IN_PREFIX + name : name,
      ...latest.words,
    ]);
    const child = await processes.start({
      title,
      shown: shown(),
      args,
      cwd: workspace.folder,
      asks: true,
      isRepl,
    });
    if (stack.top instanceof FormScreen) stack.back();
    stack.open(new OutputScreen(workspace, child));
  }

  if (latest.questions.length === 0 || isRepl) return run();
  if (isBuiltIn) ownNames.check(name);
  await FormScreen.open(stack, {
    title: name,
    entries,
    given,
    resolve(entered) {
      latest = read(entered);
      return latest.questions;
    },
    summary: {
      title: "On the command line",
      text: () => (latest.questions.some(({ problem }) => problem) ? undefined : shown()),
    },
    finish: { label: "Run", isFinal: true, help: summary, run },
  });
}

function draftOf({ drafts }: Workspace, name: string, start: Entries): Entries {
  return drafts.getOrInsertComputed(`command ${name} ${JSON.stringify(start)}`, () => ({ ...start }));
}

/** Opens a built-in command as a form made of its arguments and options. `args` are its first arguments. */
export async function openCommand(
  workspace: Workspace,
  name: string,
  args: readonly string[] = [],
): Promise<void> {
  const listing = findCommand(name);
  if (!listing) throw new MindoffError(`This mindoff has no command ${name}.`);
  const command = await workspace.stack.during("Loading", () => loadCommand(listing));
  const given = (command.arguments ?? []).slice(0, args.length).map((spec) => spec.name);
  const preset = Object.fromEntries(given.map((key, at) => [key, args[at] ?? ""]));
  const models = [...existing("model", workspace), USER];
  return openRunnable(workspace, {
    name,
    summary: listing.summary,
    isBuiltIn: true,
    entries: draftOf(workspace, name, { ...SUGGESTED[name], ...preset }),
    given,
    read: (entries) => commandQuestions(command, entries, models),
  });
}

/** Runs one of the project's jobs in a process of its own, so that no worker is needed. */
export function openJobRun(workspace: Workspace, job: string, payload: string): Promise<void> {
  const options = { payload: { type: "string", description: "Its payload, as JSON." } } as const;
  return openRunnable(workspace, {
    name: "jobs",
    summary: `Run ${job} now`,
    isBuiltIn: true,
    entries: draftOf(workspace, `jobs run ${job}`, { "--payload": payload }),
    given: [],
    read(entries) {
      const { questions, words } = commandQuestions({ options }, entries, []);
      return { questions, words: ["run", job, ...words] };
    },
  });
}

/** For a file in commands/. */
export function openOwnCommand(workspace: Workspace, name: string): Promise<void> {
  const entries = draftOf(workspace, `commands/${name}`, {});
  const summary = `Run commands/${name}.ts`;
  return openRunnable(workspace, {
    name,
    summary,
    isBuiltIn: false,
    entries,
    given: [],
    read: ownCommandQuestions,
  });
}
