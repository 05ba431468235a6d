import { join } from "node:path";
import type { Diagnosis } from "../../generators/doctor/diagnose.ts";
import { type ProjectInfo, readProject } from "../../generators/project/read.ts";
import { findProjectRoot } from "../../generators/project/root.ts";
import { MindoffError, messageOf } from "../../runtime/rules/errors.ts";
import { readEnvFile } from "../../runtime/server/settings/env-files.ts";
import { examineSource } from "../cli/examine.ts";
import { installedBin } from "../cli/handover.ts";
import type { DevStatus } from "../cli/project/dev-status.ts";
import { watchProject } from "../cli/project/watch.ts";
import type { Entries } from "../cli/question.ts";
import { type Item, itemsOf } from "./items.ts";
import { LiveProject } from "./live/client.ts";
import { MigrationProbe } from "./migrations.ts";
import { OwnNames } from "./plop/own-names.ts";
import { mindoffCommand, ProcessList } from "./processes/process-list.ts";
import type { TerminalProcess } from "./processes/terminal-process.ts";
import type { ScreenStack } from "./screen-stack.ts";

const DEV_SERVER = "Dev server";

/** The checks take longer than a frame, so they wait until the tree is on the screen. */
const CHECK_DELAY_MS = 50;

const SERVER_PATIENCE_MS = 120_000;
const SERVER_POLL_MS = 25;

/** The open project as its source describes it, and what runs beside it. */
export class Workspace {
  /** Undefined outside a project. */
  project: ProjectInfo | undefined;
  items: Item[] = [];
  isInstalled = false;
  /** Undefined until the first check. */
  findings: Diagnosis[] | undefined;
  /** The id of the item that Home should show next. */
  revealed: string | undefined;
  /** The answers of forms that were left unfinished. */
  readonly drafts = new Map<string, Entries>();
  readonly ownNames: OwnNames;
  readonly live: LiveProject;
  readonly stack: ScreenStack;
  readonly processes: ProcessList;
  readonly migrations: MigrationProbe;
  #folder: string;
  #serverStatus: DevStatus = { state: "starting" };
  #usualAddress = "";
  #checkTimer: Timer | undefined;
  #stopWatching: (() => void) | undefined;
  #isClosed = false;

  constructor(stack: ScreenStack, folder: string) {
    this.stack = stack;
    this.#folder = folder;
    this.processes = new ProcessList(stack.changed, () => this.refresh());
    this.ownNames = new OwnNames(this.processes, () => this.folder, stack.changed);
    this.live = new LiveProject(this.processes, () => this.folder);
    this.migrations = new MigrationProbe(this.processes.children, stack.changed);
  }

  /** The project's root, or outside a project the folder that the TUI was started in. */
  get folder(): string {
    return this.project?.root ?? this.#folder;
  }

  get server(): TerminalProcess | undefined {
    return this.processes.find(DEV_SERVER);
  }

  /** Where the dev server listens, while it does. */
  get servedAt(): string | undefined {
    const status = this.#serverStatus;
    return this.server?.isRunning && status.state === "listening" ? status.url : undefined;
  }

  /** The dev server has failed, and waits for a file to change. */
  get isServerDown(): boolean {
    return this.#serverStatus.state === "failed";
  }

  get address(): string {
    return this.servedAt ?? this.#usualAddress;
  }

  moveTo(folder: string): void {
    this.#folder = folder;
    this.refresh();
  }

  /** Reads the project again, and selects whatever is new in it. */
  refresh({ revealNew = false } = {}): void {
    if (this.#isClosed) return;
    const root = findProjectRoot(this.#folder) ?? (this.project && findProjectRoot(this.project.root));
    if (root !== this.project?.root) this.#watch(root);
    this.live.reset();
    this.ownNames.forget();
    const known = new Set(this.items.map(({ id }) => id));
    this.project = root === undefined ? undefined : readProject(root);
    this.items = this.project ? itemsOf(this.project) : [];
    this.isInstalled = root !== undefined && installedBin(root) !== undefined;
    if (revealNew) this.revealed = this.items.find(({ id }) => !known.has(id))?.id;
    this.#usualAddress = `http://localhost:${this.processes.children.environment["PORT"] || portIn(this.folder)}`;
    clearTimeout(this.#checkTimer);
    this.#checkTimer = setTimeout(() => this.#inBackground(() => this.#check()), CHECK_DELAY_MS);
    this.stack.changed();
  }

  /** Doctor's findings as of now. */
  diagnose(): Diagnosis[] {
    this.findings = examineSource(this.folder);
    return this.findings;
  }

  async startServer(): Promise<void> {
    const onStatus = (status: DevStatus) => {
      this.#serverStatus = status;
      // The dev server migrates as it starts.
      if (status.state === "listening" && !this.#isClosed) this.migrations.checkSoon(this.folder);
    };
    await this.processes.start({ title: DEV_SERVER, ...mindoffCommand(["dev"]), cwd: this.folder, onStatus });
  }

  /** The dev server's address, once it listens. */
  async untilServing(): Promise<string> {
    const deadline = Date.now() + SERVER_PATIENCE_MS;
    while (!this.servedAt && this.server?.isRunning && !this.isServerDown && Date.now() < deadline)
      await Bun.sleep(SERVER_POLL_MS);
    if (this.servedAt) return this.servedAt;
    const said = this.server?.state === "stopped" ? [] : (this.server?.tail(12) ?? []);
    throw new MindoffError(
      ["The dev server is not serving. On Home, s starts it and o shows its log.", "", ...said]
        .join("\n")
        .trim(),
    );
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#checkTimer);
    this.#watch(undefined);
    this.live.close();
    await this.processes.children.stopAll();
  }

  #check(): void {
    if (!this.project) return;
    this.migrations.checkSoon(this.folder);
    this.diagnose();
    this.stack.changed();
  }

  #watch(root: string | undefined): void {
    this.#stopWatching?.();
    this.#stopWatching = undefined;
    this.migrations.reset();
    this.migrations.status = undefined;
    this.findings = undefined;
    if (root === undefined) return;
    this.#inBackground(() => {
      this.#stopWatching = watchProject(root, () => this.#inBackground(() => this.refresh()));
    });
  }

  /** Nobody asked for this work, so its failure gets a line and no dialog. */
  #inBackground(work: () => unknown): void {
    if (this.#isClosed) return;
    Promise.try(work).catch((error) => {
      this.stack.notice = messageOf(error);
      this.stack.changed();
    });
  }
}

function portIn(root: string): string {
  return readEnvFile(join(root, ".env"))["PORT"] || "8000";
}
