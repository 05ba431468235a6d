import { ScreenStack } from "../state/screen-stack.ts";
import { Workspace } from "../state/workspace.ts";
import { toggleHelp } from "./help.ts";
import { HomeScreen } from "./home/home.tsx";
import { errorScreen } from "./message.tsx";

/** The whole program but its terminal, with Home on top. The project has yet to be read. */
export function openWorkspace(cwd: string, onQuit: () => void): Workspace {
  const stack: ScreenStack = new ScreenStack({
    quit() {
      stack.close();
      onQuit();
    },
    showError: (error) => stack.open(errorScreen(stack, error)),
    showHelp: (bindings) => toggleHelp(stack, bindings),
  });
  const workspace = new Workspace(stack, cwd);
  stack.open(new HomeScreen(workspace));
  return workspace;
}
