import { inspect } from "node:util";
import { Script } from "node:vm";
import { Collection } from "@mikro-orm/core";
import type { Runtime } from "../../../runtime/core/runtime.ts";
import { translateDatabaseError } from "../../../runtime/db/errors.ts";
import type { EntityManager } from "../../../runtime/db/handle.ts";
import { findModel } from "../../../runtime/db/models/description.ts";
import { asLibrary } from "../../../runtime/db/unloaded-rows.ts";
import { unsavedChangeOf } from "../../../runtime/db/unsaved-changes.ts";
import { runtimeFile } from "../../../runtime/rules/executable.ts";
import { explain } from "../failure.ts";
import { red } from "../style.ts";
import { type Names, projectNames } from "./names.ts";
import { compile } from "./syntax.ts";

const FILE_NAME = "[shell]";
const MINDOFF_FOLDER = runtimeFile("../");

/** The names that one run of the shell keeps between its pieces of code. */
export class Session {
  readonly names: Names;
  readonly #em: EntityManager;
  readonly #root: string;

  constructor(runtime: Runtime) {
    this.#root = runtime.root;
    this.#em = runtime.database.fork();
    this.names = Object.assign(projectNames(runtime), { em: this.#em, _: undefined });
  }

  /** Runs TypeScript, and gives the value of its last expression, awaited. */
  async run(code: string): Promise<unknown> {
    const { declared, expression, endsInDeclaration } = compile(code);
    if (!expression) return undefined;
    for (const name of declared) if (!(name in this.names)) this.names[name] = undefined;
    // The names stay out of the global object, where `const fetch = 1` would break mindoff itself.
    const handle = Symbol.for("mindoff.shell");
    Object.assign(globalThis, { [handle]: this.names });
    const wrapped = `(function () { with (this) return ${expression}\n}).call(globalThis[Symbol.for("mindoff.shell")])`;
    const script = new Script(wrapped, {
      filename: FILE_NAME,
      importModuleDynamically: (specifier) => import(Bun.resolveSync(specifier, this.#root)),
    });
    const value = await (await script.runInThisContext({ breakOnSigint: true }))?.value;
    if (endsInDeclaration) return undefined;
    if (value !== undefined) this.names["_"] = value;
    return value;
  }

  /** What leaving now would lose, and how to keep it. */
  get unsavedWork(): { what: string; remedy: string } | undefined {
    if (this.#em.isInTransaction())
      return {
        what: "an open transaction",
        remedy: "`await em.commit()` saves it, and `await em.rollback()` drops it.",
      };
    const what = asLibrary(() => unsavedChangeOf(this.#em));
    return what ? { what, remedy: "`await em.flush()` saves it, and `em.clear()` drops it." } : undefined;
  }

  /** An open transaction holds a connection, which closing the database would wait for. */
  async dropWork(): Promise<void> {
    while (this.#em.isInTransaction()) await this.#em.rollback();
    this.#em.clear();
  }
}

/** Rows print themselves, with no secret field. The ORM's own objects would fill the screen. */
export function show(value: unknown, colors = Bun.enableANSIColors && process.stdout.isTTY === true): string {
  const model = findModel(value);
  if (model)
    return `${model.label} { ${model.fields.map(({ name, kind }) => `${name}: ${kind}`).join(", ")} }`;
  if (value instanceof Collection)
    return value.isInitialized() ? show(value.getItems(), colors) : "Not loaded. Call loadItems() on it.";
  return inspect(value, { colors, depth: 4, breakLength: 100 });
}

/** The stack is shown as far as it lies in the project's own files. */
export function printFailure(thrown: unknown): void {
  const error = translateDatabaseError(thrown) ?? thrown;
  const isOwnFrame = (line: string) =>
    /^\s+at .*\//.test(line) && !line.includes("node_modules") && !line.includes(MINDOFF_FOLDER);
  const described =
    error instanceof Error
      ? [`${error.name}: ${error.message}`, ...(error.stack ?? "").split("\n").filter(isOwnFrame)].join("\n")
      : `Thrown: ${show(error, false)}`;
  process.stderr.write(`${red(explain(error) ?? described)}\n`);
}
