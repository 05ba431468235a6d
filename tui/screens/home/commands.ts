import { BUILT_IN_PREFIX, yieldsToProject } from "../../../generators/built-in-names.ts";
import { GENERATOR_NAMES } from "../../../generators/catalog.ts";
import { listUserCommands } from "../../cli/project/user-command.ts";
import { COMMAND_GROUPS, findCommand } from "../../cli/registry.ts";
import type { Item } from "../../state/items.ts";
import type { Workspace } from "../../state/workspace.ts";
import { JobsScreen } from "../data/jobs.tsx";
import { openCommand, openOwnCommand } from "../flows/command.ts";
import { openCreateMenu } from "../flows/create.ts";
import { openGenerator } from "../flows/generate.ts";
import { openDoctor, openRemoveMenu, undo } from "../flows/repair.ts";
import { showServer } from "../flows/run.ts";
import { MenuScreen } from "../menu.tsx";

type Door = (workspace: Workspace, selection: Item | undefined) => unknown;

/** The commands that have something better than a form. */
const DOORS: Record<string, Door> = {
  create: openCreateMenu,
  delete: openRemoveMenu,
  undo,
  doctor: openDoctor,
  dev: showServer,
  jobs: (workspace) => workspace.stack.open(new JobsScreen(workspace)),
};

/** `n` has a menu of the generators already, so here they come last. */
const LAST_GROUP = "Generate";

function open(workspace: Workspace, name: string, selection: Item | undefined): unknown {
  const generator = GENERATOR_NAMES.find((each) => each === name);
  if (DOORS[name]) return DOORS[name](workspace, selection);
  return generator ? openGenerator(workspace, generator, selection) : openCommand(workspace, name);
}

/** All that the command line can do, the project's own commands first. */
export function openCommandMenu(workspace: Workspace, selection: Item | undefined): void {
  const own = listUserCommands(workspace.folder).filter(
    (name) => yieldsToProject(name) || !findCommand(name),
  );
  const groups = Object.entries(COMMAND_GROUPS).filter(([group]) => group !== LAST_GROUP);
  const listings = [...groups.reverse().flatMap(([, each]) => each), ...(COMMAND_GROUPS[LAST_GROUP] ?? [])];
  const items = [
    ...own.map((name) => ({
      label: name,
      description: `commands/${name}.ts`,
      run: () => openOwnCommand(workspace, name),
    })),
    ...listings.map(({ name, summary }) => ({
      label: own.includes(name) ? BUILT_IN_PREFIX + name : name,
      description: summary,
      run: () => open(workspace, name, selection),
    })),
  ];
  workspace.stack.open(new MenuScreen(workspace.stack, { title: "Commands", items, startsFiltering: true }));
}
