import { existsSync } from "node:fs";
import { join } from "node:path";
import { shellWord } from "../../../generators/answers.ts";
import { MindoffError } from "../../../runtime/rules/errors.ts";
import { mindoffCommand } from "../../state/processes/process-list.ts";
import type { ProcessSpec, TerminalProcess } from "../../state/processes/terminal-process.ts";
import type { Workspace } from "../../state/workspace.ts";
import { MenuScreen } from "../menu.tsx";
import { OutputScreen } from "../output.tsx";

const MIGRATIONS = "Migrations";

async function runProcess(workspace: Workspace, spec: Omit<ProcessSpec, "cwd">): Promise<TerminalProcess> {
  const child = await workspace.processes.start({ ...spec, cwd: workspace.folder });
  workspace.stack.open(new OutputScreen(workspace, child));
  return child;
}

/** Runs the tests under `paths`, or all of them when there are no paths. */
export async function runTests(workspace: Workspace, paths: readonly string[]): Promise<void> {
  // Without "./", Bun takes a path as a filter, which other files could match too.
  const present = paths.filter((path) => existsSync(join(workspace.folder, path))).map((path) => `./${path}`);
  if (paths.length > 0 && present.length === 0) {
    workspace.stack.notice = `It has no tests: there is no ${paths[0]}.`;
    return;
  }
  const args = ["test", ...present];
  await runProcess(workspace, { title: "Tests", shown: ["bun", ...args].map(shellWord).join(" "), args });
}

export function runInstall(workspace: Workspace): Promise<TerminalProcess> {
  return runProcess(workspace, { title: "Install", shown: "bun install", args: ["install"] });
}

export function openMigrations(workspace: Workspace, first?: "make"): void {
  const { stack, processes, migrations } = workspace;
  const running = processes.find(MIGRATIONS);
  if (running?.isRunning) {
    stack.open(new OutputScreen(workspace, running));
    return;
  }
  const item = (label: string, description: string, ...words: string[]) => ({
    label,
    description,
    async run() {
      // One that was left running may be waiting for an answer, and must not be cut short.
      const earlier = processes.find(MIGRATIONS);
      if (earlier?.isRunning) return stack.open(new OutputScreen(workspace, earlier));
      const child = await runProcess(workspace, { title: MIGRATIONS, ...mindoffCommand(words), asks: true });
      void child.finished.then(
        () => words[0] === "makemigrations" && child.state === "passed" && menu.select("apply"),
      );
    },
  });
  const items = [
    item("make", "Write a migration for the changes to the models", "makemigrations"),
    item("apply", "Apply the pending migrations", "migrate"),
    item("status", "List the applied and the pending ones", "migrate", "--status"),
    item("revert", "Take the last one back. It asks first", "migrate", "--down"),
    item("rename", "Write one with renames that you type, such as a swap", "makemigrations", "--rename"),
  ];
  const { changes = [], pending = [] } = migrations.status ?? {};
  const selected = first ?? (changes.length === 0 && pending.length > 0 ? "apply" : "make");
  const menu = new MenuScreen(stack, { title: MIGRATIONS, items, selected, staysOpen: true });
  stack.open(menu);
}

export function toggleServer(workspace: Workspace): unknown {
  const { server, stack } = workspace;
  return server?.isRunning ? stack.during("Stopping", () => server.stop()) : workspace.startServer();
}

/** Shows the dev server's log, and starts the server if it does not run. */
export async function showServer(workspace: Workspace): Promise<void> {
  if (!workspace.server?.isRunning) await workspace.startServer();
  if (workspace.server) workspace.stack.open(new OutputScreen(workspace, workspace.server));
}

/** Hands the terminal to the person's own editor. */
export async function editFile({ stack, folder, processes }: Workspace, file: string): Promise<void> {
  const editor =
    process.env["VISUAL"] || process.env["EDITOR"] || ["nano", "vi"].find((name) => Bun.which(name));
  if (!editor) throw new MindoffError(`No editor is set. Set EDITOR, or open ${file} yourself.`);
  await stack.suspend(async () => {
    // EDITOR may hold flags, so a shell reads it. The path stays an argument.
    const child = Bun.spawn(["sh", "-c", `exec ${editor} "$1"`, "sh", join(folder, file)], {
      cwd: folder,
      env: processes.children.environment,
      stdio: ["inherit", "inherit", "inherit"],
    });
    const code = await processes.children.adopt(child).exited;
    if (code !== 0) stack.notice = `${editor} ended with the code ${code}. Check EDITOR.`;
  });
}
