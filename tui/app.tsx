/** @jsxRuntime automatic @jsxImportSource react */
import { constants } from "node:os";
import { relative } from "node:path";
import { render } from "ink";
import { shellWord } from "../generators/answers.ts";
import { findProjectRoot } from "../generators/project/root.ts";
import type { TuiOptions } from "./cli/command.ts";
import { Frame } from "./components/frame.tsx";
import { openCreateMenu } from "./screens/flows/create.ts";
import { openRemoveMenu } from "./screens/flows/repair.ts";
import { openWorkspace } from "./screens/open-workspace.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const;
const CRASHES = ["uncaughtException", "unhandledRejection"] as const;
const BRACKETED_PASTE_ON = "\x1b[?2004h";

/**
 * Runs the full-screen TUI until the person leaves it. However it ends, the terminal is restored
 * and its child processes are stopped.
 *
 * @example
 * await openTui({ cwd: process.cwd(), menu: "create" });
 */
export async function openTui({ cwd, menu }: TuiOptions): Promise<void> {
  const ending = Promise.withResolvers<void>();
  const workspace = openWorkspace(cwd, ending.resolve);
  const { stack } = workspace;
  stack.perform(() => {
    workspace.refresh();
    if (!workspace.project || !menu) return undefined;
    return menu === "create" ? openCreateMenu(workspace, undefined) : openRemoveMenu(workspace);
  });

  const onSignal = (signal: (typeof SIGNALS)[number]) => {
    // While an editor has the terminal, Ctrl+C is meant for the editor.
    if (signal === "SIGINT" && !process.stdin.isRaw && stack.isBusy) return;
    process.exitCode = 128 + constants.signals[signal];
    ending.resolve();
  };
  const { killAll } = workspace.processes.children;
  for (const signal of SIGNALS) process.on(signal, onSignal);
  for (const crash of CRASHES) process.on(crash, ending.reject);
  process.on("exit", killAll);

  // Ink takes the keyboard only after its first frame. A key echoed before that would shift every later one.
  process.stdin.setRawMode(true);
  process.stdout.write(BRACKETED_PASTE_ON);
  const ink = render(<Frame workspace={workspace} />, {
    alternateScreen: true,
    interactive: true,
    exitOnCtrlC: false,
    incrementalRendering: true,
    maxFps: 60,
  });
  try {
    await Promise.race([ending.promise, ink.waitUntilExit()]);
  } finally {
    stack.close();
    ink.unmount();
    await workspace.close();
    for (const signal of SIGNALS) process.off(signal, onSignal);
    for (const crash of CRASHES) process.off(crash, ending.reject);
  }
  // A program cannot move its shell into the project that it has just made.
  const way = relative(cwd, workspace.folder);
  if (workspace.project && findProjectRoot(cwd) === undefined) console.log(`Next: cd ${shellWord(way)}`);
}
