import { BUILT_IN_PREFIX, yieldsToProject } from "../../../generators/built-in-names.ts";
import { GENERATOR_NAMES, type GeneratorName, loadGenerators } from "../../../generators/catalog.ts";
import type { Entries, Question } from "../../cli/question.ts";
import { mayAddGenerators } from "../../cli/yielding.ts";
import { theme } from "../../state/display/theme.ts";
import type { Item } from "../../state/items.ts";
import { PlopClient, type ProjectGenerator, plopCommandLine } from "../../state/plop/client.ts";
import type { Workspace } from "../../state/workspace.ts";
import { FormScreen } from "../form/form-screen.tsx";
import { type MenuItem, MenuScreen } from "../menu.tsx";
import { errorScreen } from "../message.tsx";
import { OutputScreen } from "../output.tsx";
import { openGenerator } from "./generate.ts";

/** These add nothing to a project. Any other generator is in the menu. */
const NOT_CREATORS: GeneratorName[] = [
  "init",
  "rename",
  "change",
  "remove",
  "undo",
  "doctor",
  "nuke",
  "upgrade",
];

/** The order of the menu. One that is not named here comes last. */
const USUAL: GeneratorName[] = [
  "app",
  "api",
  "api-version",
  "resource",
  "model",
  "field",
  "permission",
  "job",
  "mail",
];

const LIKELY_NEXT: Record<Item["kind"], GeneratorName> = {
  project: "app",
  app: "api",
  api: "api",
  resource: "resource",
  model: "field",
  field: "field",
  permission: "permission",
  job: "job",
  mail: "mail",
  broken: "api",
};

/** The built-in generators at once, and the plopfile's own as soon as it has loaded. */
export async function openCreateMenu(workspace: Workspace, selection: Item | undefined): Promise<void> {
  const { stack } = workspace;
  const generators = await loadGenerators();
  const mayYield = mayAddGenerators(workspace.folder);
  const names = new Set([...USUAL, ...GENERATOR_NAMES.filter((name) => !NOT_CREATORS.includes(name))]);
  const items = [...names].flatMap((label): MenuItem[] => {
    const { description = "" } = generators.find(({ name }) => name === label) ?? {};
    const run = () => openGenerator(workspace, label, selection);
    const item = { label, description, mayBeReplaced: mayYield && yieldsToProject(label), run };
    if (label !== "model") return [item];
    const fromFile = () => openFromFile(workspace, selection);
    return [item, { label: "model --from", description: FROM_FILE, run: fromFile }];
  });
  const plop = new PlopClient(workspace.processes, workspace.folder);
  const more = plop.list().then(
    (own): MenuItem[] => {
      workspace.ownNames.learn(own);
      const ownItems = own.map((generator) => ({
        label: generator.name,
        description: generator.description || "From plopfile.ts",
        run: () => openOwnGenerator(workspace, plop, generator, selection),
      }));
      // One with a built-in one's name takes its place, and the built-in one goes last under its longer name.
      return ownItems.map((item) => {
        const builtIn = items.find(({ label }) => label === item.label);
        if (!builtIn) return item;
        items[items.indexOf(builtIn)] = item;
        return { ...builtIn, label: BUILT_IN_PREFIX + builtIn.label };
      });
    },
    (error): MenuItem[] => [
      {
        label: "plopfile.ts",
        description: theme.bad("✗ It does not load. Enter shows why"),
        run: () => stack.open(errorScreen(stack, error)),
      },
    ],
  );
  const selected = selection && LIKELY_NEXT[selection.kind];
  stack.open(
    new MenuScreen(stack, {
      title: "New",
      items,
      more,
      selected,
      staysOpen: true,
      closed: () => plop.close(),
    }),
  );
}

export const FROM_FILE = "Add a model with the fields of a CSV, JSON or .xlsx file";

export function openFromFile(workspace: Workspace, selection: Item | undefined): Promise<void> {
  return openGenerator(workspace, "model", selection, { startsWith: ["from", "sheet"] });
}

async function openOwnGenerator(
  workspace: Workspace,
  plop: PlopClient,
  { name, fitsForm }: ProjectGenerator,
  selection?: Item,
) {
  const { stack, drafts } = workspace;
  const draft = `plopfile ${name}`;
  const entries = drafts.get(draft) ?? (fitsForm ? fromSelection(await plop.ask(name, {}), selection) : {});
  drafts.set(draft, entries);
  let questions: Question[] = [];

  async function run(): Promise<void> {
    const child = await plop.run(name, entries, plopCommandLine(name, questions));
    void child.finished.then(() => child.state === "passed" && drafts.delete(draft));
    stack.home();
    stack.open(new OutputScreen(workspace, child));
  }

  if (!fitsForm) return run();
  return FormScreen.open(stack, {
    title: name,
    entries,
    async resolve(entered) {
      questions = await plop.ask(name, entered);
      return questions;
    },
    summary: {
      title: "On the command line",
      text: () => (questions.some(({ problem }) => problem) ? undefined : plopCommandLine(name, questions)),
    },
    finish: {
      label: "Run",
      isFinal: true,
      help: "Run the generator's actions. They write at once, with no preview",
      run,
    },
  });
}

/** A prompt called `app`, `api`, `resource` or `model` starts from the selection. */
function fromSelection(questions: readonly Question[], selection: Item | undefined): Entries {
  if (!selection?.app) return {};
  const known: Entries = { [selection.kind]: selection.target, app: selection.app };
  const asked = questions.filter(
    ({ name, kind }) => Object.hasOwn(known, name) && ["text", "choice"].includes(kind),
  );
  return Object.fromEntries(asked.map(({ name }) => [name, known[name] ?? ""]));
}
