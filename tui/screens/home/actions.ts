import type { GeneratorName } from "../../../generators/catalog.ts";
import { type Item, modelOf, nounOf } from "../../state/items.ts";
import type { Binding } from "../../state/keys.ts";
import type { Workspace } from "../../state/workspace.ts";
import { JobsScreen } from "../data/jobs.tsx";
import { openCommand } from "../flows/command.ts";
import { copyBinding } from "../flows/copy.ts";
import { FROM_FILE, openCreateMenu, openFromFile } from "../flows/create.ts";
import { openGenerator } from "../flows/generate.ts";
import { changeBinding, renameBinding, renameField } from "../flows/rename.ts";
import { openDoctor, openRemoveForm, openRemoveMenu, removeItem, undo } from "../flows/repair.ts";
import { editFile, openMigrations, runInstall, runTests, toggleServer } from "../flows/run.ts";
import { type MenuItem, MenuScreen } from "../menu.tsx";
import { OutputScreen } from "../output.tsx";
import { openCommandMenu } from "./commands.ts";
import { curlParts } from "./curl.ts";
import { fakeBinding, tryBindings } from "./try-it.ts";

/** The keys that act on the selected item. */
function itemBindings(workspace: Workspace, item: Item): Binding[] {
  const subject = item.kind === "project" ? "the project" : `the ${nounOf(item.kind)} ${item.target}`;
  const curl = curlParts(item, workspace.address).join(" ");
  const edit = { keys: ["e"], help: `Edit ${item.file}`, run: () => editFile(workspace, item.file) };
  if (item.kind === "broken") return [{ ...edit, hint: "edit" }];
  const removal = item.kind === "project" ? "Remove something, or nuke the project" : `Remove ${subject}`;
  const model = modelOf(workspace.items, item);
  const reshaping = [...renameBinding(workspace, item), ...changeBinding(workspace, item)];
  return [
    ...(item.kind === "field" ? reshaping : []),
    ...tryBindings(workspace, item),
    {
      keys: ["d"],
      hint: item.kind === "project" ? undefined : "remove",
      help: removal,
      run: () => removeItem(workspace, item),
    },
    { keys: ["t"], hint: "test", help: `Test ${subject}`, run: () => runTests(workspace, item.tests) },
    edit,
    ...(item.kind === "field" ? [] : reshaping),
    ...(model ? [{ ...fakeBinding(workspace, model.target), hint: undefined }] : []),
    ...(curl ? [copyBinding(workspace.stack, "the curl line", curl)] : []),
  ];
}

/** The keys that act on the whole project. */
function projectBindings(workspace: Workspace, item?: Item): Binding[] {
  const { stack, server, processes } = workspace;
  const latest = processes.all.findLast((child) => child.takesKeys) ?? processes.all.at(-1);
  const serve = server?.isRunning
    ? { hint: "stop", help: "Stop the dev server" }
    : { hint: "serve", help: "Start the dev server" };
  const output = latest && {
    keys: ["o"],
    hint: "output",
    help: "Show the output of the server, the tests or the migrations",
    run: () => stack.open(new OutputScreen(workspace, latest)),
  };
  const install = {
    keys: ["i"],
    hint: "install",
    help: "Install the dependencies",
    run: () => runInstall(workspace),
  };
  return [
    ...(workspace.isInstalled ? [] : [install]),
    { keys: ["s"], ...serve, run: () => toggleServer(workspace) },
    ...(output ? [output] : []),
    {
      keys: [":"],
      hint: "commands",
      help: "Run any command, or one of your own",
      run: () => openCommandMenu(workspace, item),
    },
    {
      keys: ["m"],
      hint: "migrate",
      help: "Write, apply or revert migrations",
      run: () => openMigrations(workspace),
    },
    { keys: ["u"], hint: "undo", help: "Undo the last generator run", run: () => undo(workspace) },
    {
      keys: ["D"],
      hint: "doctor",
      help: "Doctor: find and fix what is out of place",
      run: () => openDoctor(workspace),
    },
    {
      keys: ["J"],
      hint: "jobs",
      help: "Show the jobs, to retry or cancel",
      run: () => stack.open(new JobsScreen(workspace)),
    },
    { keys: ["!"], help: "Open a shell with em and every model", run: () => openCommand(workspace, "shell") },
    { keys: ["T"], help: "Run every test", run: () => runTests(workspace, []) },
    { keys: ["X"], help: "Remove several things, or nuke the project", run: () => openRemoveMenu(workspace) },
    { keys: ["r"], help: "Read the project again", run: () => workspace.refresh() },
  ];
}

const GENERATORS: Record<Item["kind"], [GeneratorName, string][]> = {
  project: [
    ["app", "Add an app"],
    ["adopt", "Adopt the tables of an existing database"],
  ],
  app: [
    ["api", "Add an API"],
    ["resource", "Add a resource"],
    ["model", "Add a model"],
    ["permission", "Add a permission"],
    ["job", "Add a job"],
    ["mail", "Add a mail"],
  ],
  api: [["api-version", "Add the next version"]],
  resource: [["field", "Add fields to its model"]],
  model: [
    ["field", "Add fields"],
    ["resource", "Serve it as a resource"],
  ],
  field: [["field", "Add fields to its model"]],
  permission: [],
  job: [],
  mail: [],
  broken: [],
};

/** The commands that belong to the project as a whole, and those that take a model. */
const COMMANDS: Record<"project" | "model", [name: string, description: string][]> = {
  project: [
    ["createuser", "Create a user"],
    ["group", "List or change the groups"],
    ["dumpdata", "Back the database up to a file"],
    ["loaddata", "Fill the database from a backup"],
    ["build", "Build the server as one executable"],
  ],
  model: [
    ["import", "Import rows from a file"],
    ["export", "Export the rows"],
  ],
};

/** Everything that can be done with an item, with the keys that do it directly. */
function openActions(workspace: Workspace, item: Item): void {
  const generate = (name: GeneratorName, description: string): MenuItem => ({
    label: "",
    description,
    run: () => openGenerator(workspace, name, item),
  });
  const isProject = item.kind === "project";
  // On the project itself, d and t already do what X and T do.
  const wider = isProject ? projectBindings(workspace).filter(({ keys }) => !/^[XT]$/.test(keys.join())) : [];
  const bindings = [...itemBindings(workspace, item), ...wider];
  const plain = (description: string, run: () => unknown): MenuItem => ({ label: "", description, run });
  const model = item.kind === "field" ? undefined : modelOf(workspace.items, item);
  const onFields = model?.info.fields.length
    ? [
        plain("Rename a field", () => renameField(workspace, model)),
        plain("Remove fields", () => openRemoveForm(workspace, "field", model)),
      ]
    : [];
  const commands = (isProject ? COMMANDS.project : model ? COMMANDS.model : []).map(([name, description]) =>
    plain(description, () => openCommand(workspace, name, model ? [model.target] : [])),
  );
  const items = [
    ...GENERATORS[item.kind].map(([name, description]) => generate(name, description)),
    ...(item.kind === "app" ? [plain(FROM_FILE, () => openFromFile(workspace, item))] : []),
    ...bindings.map(({ keys, help, run }) => ({
      label: keys[0] ?? "",
      keys,
      description: help,
      run: () => run({ name: "" }),
    })),
    ...onFields,
    ...commands,
    ...(isProject
      ? [
          generate("eject", "Eject a generator's templates, to edit them"),
          generate("upgrade", "Upgrade to the mindoff that is running"),
        ]
      : []),
  ];
  workspace.stack.open(new MenuScreen(workspace.stack, { title: item.target, items }));
}

/** Home's own keys, those that matter most first, since the footer shows only as many as fit. */
export function homeBindings(
  workspace: Workspace,
  item: Item | undefined,
): [first: Binding[], rest: Binding[]] {
  const create = {
    keys: ["n"],
    hint: "new",
    help: "Run a generator",
    run: () => openCreateMenu(workspace, item),
  };
  if (!item) return [[create], projectBindings(workspace)];
  const actions = {
    keys: ["enter"],
    hint: "actions",
    help: "List what can be done with it",
    run: () => openActions(workspace, item),
  };
  return [[actions, create, ...itemBindings(workspace, item)], projectBindings(workspace, item)];
}
