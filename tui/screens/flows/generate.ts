import { commandLine } from "../../../generators/answers.ts";
import { type GeneratorName, loadGenerator } from "../../../generators/catalog.ts";
import type { Answers, Generator } from "../../../generators/definition.ts";
import type { Plan } from "../../../generators/edit/plan.ts";
import { findProjectRoot } from "../../../generators/project/root.ts";
import { planGenerator } from "../../../generators/run.ts";
import type { Entries } from "../../cli/question.ts";
import { theme } from "../../state/display/theme.ts";
import type { FieldContext } from "../../state/field-questions.ts";
import {
  entriesFromSelection,
  existing,
  generatorQuestions,
  type Surroundings,
} from "../../state/generator-questions.ts";
import type { Item } from "../../state/items.ts";
import { mindoffCommand } from "../../state/processes/process-list.ts";
import type { Workspace } from "../../state/workspace.ts";
import { FieldsEditor } from "../form/fields-editor.ts";
import { FormScreen } from "../form/form-screen.tsx";
import { OutputScreen } from "../output.tsx";
import { PreviewScreen } from "../preview.tsx";
import { outcomeScreen } from "./outcome.ts";

const TITLES: Partial<Record<GeneratorName, string>> = {
  init: "New project",
  api: "New API",
  "api-version": "New API version",
  field: "New fields",
  rename: "Rename",
  change: "Change fields",
  remove: "Remove",
  nuke: "Delete the project",
  upgrade: "Upgrade",
  adopt: "Adopt a database",
  eject: "Eject templates",
};

interface Start {
  /** Answers that are not asked for. By default, those that the selection gives. */
  preset?: Entries;
  /** Unlike `preset`, these are still asked. */
  suggested?: Entries;
  /** Questions to ask right after the name. */
  startsWith?: readonly string[];
}

/** The generator, under the name that reaches it on this project's command line. */
function asTyped({ ownNames }: Workspace, generator: Generator): Generator {
  const command = ownNames.typed(generator.name);
  return command === generator.name ? generator : { ...generator, command };
}

/** Opens a built-in generator's form, with the answers that were left in it or that the selection gives. */
export async function openGenerator(
  workspace: Workspace,
  name: GeneratorName,
  selection?: Item,
  { preset, suggested, startsWith = [] }: Start = {},
) {
  const { stack, drafts } = workspace;
  const generator = await loadGenerator(name);
  if (needsApp(workspace, generator)) {
    await openGenerator(workspace, "app");
    stack.notice = theme.warn("Everything lives in an app, so add one first.");
    return;
  }
  const given = preset ?? entriesFromSelection(generator, selection);
  const draft = `${name} ${JSON.stringify({ ...suggested, ...given })}`;
  const entries = drafts.get(draft) ?? { ...suggested, ...given };
  drafts.set(draft, entries);
  const around = (): Surroundings => ({ folder: workspace.folder, items: workspace.items, selection });
  workspace.ownNames.check(name);
  let latest = generatorQuestions(generator, entries, around());
  await FormScreen.open(stack, {
    title: TITLES[name] ?? `New ${name}`,
    entries,
    given: Object.keys(given),
    resolve(entered) {
      latest = generatorQuestions(generator, entered, around());
      const early = latest.questions.filter((question) => startsWith.includes(question.name));
      const others = latest.questions.filter((question) => !early.includes(question));
      return others.toSpliced(others.findIndex((question) => question.name === "name") + 1, 0, ...early);
    },
    summary: {
      title: "On the command line",
      text: () =>
        latest.questions.some(({ problem }) => problem)
          ? undefined
          : commandLine(asTyped(workspace, generator), latest.given),
    },
    fieldsEditor: (host) => new FieldsEditor(stack, host, fieldContext(generator, latest.given, around())),
    finish: {
      label: "Preview",
      help: "See every change before anything is written",
      run: () => previewGenerator(workspace, name, latest.given, () => drafts.delete(draft)),
    },
  });
}

function needsApp({ items }: Workspace, { prompts: [first] }: Generator): boolean {
  return first?.creates !== undefined && first.creates !== "app" && !items.some(({ kind }) => kind === "app");
}

function fieldContext({ prompts }: Generator, { name }: Answers, around: Surroundings): FieldContext {
  const isPayload = prompts.some((prompt) => prompt.kind === "fields" && prompt.of === "payload");
  const [model] = around.items
    .filter((item) => item.kind === "model")
    .filter(({ target }) => target === name);
  return {
    isPayload,
    takenNames: isPayload ? [] : (model?.info.fields.map((field) => field.name) ?? []),
    targets: [
      { key: "auth/User", label: "auth/User", description: "The built-in user" },
      ...existing("model", around).filter(({ key }) => key !== name),
      { key: "self", label: "self", description: "This same model" },
    ],
  };
}

/** Shows what a generator would do with these answers, and does it on consent. */
export async function previewGenerator(
  workspace: Workspace,
  name: GeneratorName,
  given: Answers,
  onWritten?: () => void,
) {
  const { stack } = workspace;
  const generator = asTyped(workspace, await loadGenerator(name));
  const makePlan = () => planGenerator(generator, given, workspace.folder);

  function show(plan: Plan): void {
    if (plan.changes.length === 0 && typeof plan.history === "string") {
      stack.open(outcomeScreen(workspace, plan));
      return;
    }
    const isDestructive = generator.destructive === true;
    const apply = () => stack.during("Writing", () => write(plan));
    stack.open(new PreviewScreen(stack, { plan, isDestructive, apply }));
  }

  async function write(seen: Plan): Promise<void> {
    if (generator.finish) {
      await runAsCommand(workspace, seen, onWritten);
      return;
    }
    // Plop plans afresh, so consent to the preview holds only while that gives the same changes.
    const [{ loadBuiltInPlop, runPlopGenerator }, plan] = await Promise.all([
      import("../../../generators/plop/load.ts"),
      makePlan(),
    ]);
    if (!Bun.deepEquals(plan.changes, seen.changes)) {
      stack.back();
      show(plan);
      stack.dropWaitingKeys();
      stack.notice = theme.warn("Files changed meanwhile, so this preview is new. Nothing is written yet.");
      return;
    }
    if (plan.history === "erase") await Promise.all(workspace.processes.all.map((child) => child.stop()));
    await runPlopGenerator(await loadBuiltInPlop(workspace.folder), name, { ...given, yes: true });
    onWritten?.();
    workspace.refresh({ revealNew: true });
    stack.home();
    stack.open(outcomeScreen(workspace, plan));
  }

  show(await stack.during("Planning", makePlan));
}

/** A generator that goes on to install runs as a child, so that its progress shows and it can be stopped. */
async function runAsCommand(workspace: Workspace, plan: Plan, onWritten?: () => void): Promise<void> {
  const { stack, processes } = workspace;
  const child = await processes.start({
    title: "Generator",
    ...mindoffCommand(wordsOf(plan.command)),
    cwd: workspace.folder,
    isOnce: true,
  });
  stack.home();
  stack.open(new OutputScreen(workspace, child));
  void child.finished.then(() => {
    if (findProjectRoot(plan.root) === undefined) return;
    onWritten?.();
    workspace.moveTo(plan.root);
  });
}

/** The arguments of a line that `commandLine` wrote. */
function wordsOf(command: string): string[] {
  const words = command.match(/(?:'[^']*'|\\'|[^\s'])+/g) ?? [];
  return words.slice(1).map((word) => word.replace(/'([^']*)'|\\(')/g, "$1$2"));
}
