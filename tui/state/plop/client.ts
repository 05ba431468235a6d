import { join } from "node:path";
import { shellWord } from "../../../generators/answers.ts";
import { kebabCase } from "../../../generators/names.ts";
import type { Entries, Question } from "../../cli/question.ts";
import { HostLink } from "../processes/host-link.ts";
import type { ProcessList } from "../processes/process-list.ts";
import type { TerminalProcess } from "../processes/terminal-process.ts";

export interface ProjectGenerator {
  name: string;
  description: string;
  /** Otherwise Inquirer asks its questions, in the output pane. */
  fitsForm: boolean;
}

export type HostRequest =
  | { type: "list" }
  | { type: "ask"; name: string; entries: Entries }
  | { type: "run"; name: string; entries: Entries; shown: string };

/** The TUI's end of the process that holds the project's plopfile. */
export class PlopClient {
  readonly #link: HostLink<HostRequest>;
  readonly #processes: ProcessList;
  #hasRun = false;

  constructor(processes: ProcessList, root: string) {
    this.#processes = processes;
    this.#link = new HostLink(processes, "plopfile.ts", {
      title: "Generator",
      shown: "plopfile.ts",
      args: [join(import.meta.dir, "host.ts")],
      cwd: root,
      asks: true,
      isOnce: true,
    });
  }

  list(): Promise<ProjectGenerator[]> {
    return this.#link.request({ type: "list" });
  }

  ask(name: string, entries: Entries): Promise<Question[]> {
    return this.#link.request({ type: "ask", name, entries });
  }

  /** Runs the generator, after which the process ends. The process holds its output. */
  async run(name: string, entries: Entries, shown: string): Promise<TerminalProcess> {
    const child = await this.#link.child;
    this.#hasRun = true;
    child.spec.shown = shown;
    child.startedAt = performance.now();
    await this.#link.send({ type: "run", name, entries, shown });
    return this.#processes.list(child);
  }

  close(): void {
    if (!this.#hasRun) this.#link.close();
  }
}

/** The command line that gives these answers. A password is left out of it. */
export function plopCommandLine(name: string, questions: readonly Question[]): string {
  const words = questions.flatMap(({ name, kind, value, fallback }) => {
    if (kind === "confirm") return `--${value === "yes" ? "" : "no-"}${kebabCase(name)}`;
    if (kind === "password") return `--${kebabCase(name)} …`;
    return [`--${kebabCase(name)}`, ...[value || fallback || ""].flat().map(shellWord)];
  });
  return ["mindoff", shellWord(name), ...words].join(" ");
}
