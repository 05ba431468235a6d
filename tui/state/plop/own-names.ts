import { BUILT_IN_PREFIX, yieldsToProject } from "../../../generators/built-in-names.ts";
import { listUserCommands } from "../../cli/project/user-command.ts";
import { mayAddGenerators } from "../../cli/yielding.ts";
import type { ProcessList } from "../processes/process-list.ts";
import { PlopClient, type ProjectGenerator } from "./client.ts";

/** The built-in names that the project has taken for a command or a generator of its own. */
export class OwnNames {
  readonly #processes: ProcessList;
  readonly #root: () => string;
  readonly #changed: () => void;
  /** Undefined until the plopfile has been read. */
  #generators: string[] | undefined;
  #isChecking = false;

  constructor(processes: ProcessList, root: () => string, changed: () => void) {
    this.#processes = processes;
    this.#root = root;
    this.#changed = changed;
  }

  /** How the command line asks for the built-in one. While the plopfile is unread, the long name is the sure one. */
  typed(name: string): string {
    if (!yieldsToProject(name)) return name;
    const root = this.#root();
    const isTaken =
      listUserCommands(root).includes(name) || (this.#generators?.includes(name) ?? mayAddGenerators(root));
    return isTaken ? BUILT_IN_PREFIX + name : name;
  }

  learn(generators: readonly ProjectGenerator[]): void {
    this.#generators = generators.map(({ name }) => name);
    this.#changed();
  }

  forget(): void {
    this.#generators = undefined;
  }

  /** Reads the plopfile in the background, if that could shorten this name. */
  check(name: string): void {
    if (this.#generators || this.#isChecking || !yieldsToProject(name) || !mayAddGenerators(this.#root()))
      return;
    this.#isChecking = true;
    const plop = new PlopClient(this.#processes, this.#root());
    void plop
      .list()
      .then((generators) => this.learn(generators))
      .catch(() => {})
      .finally(() => {
        this.#isChecking = false;
        plop.close();
      });
  }
}
