import { Collection, helper } from "@mikro-orm/core";
import { databaseOf } from "./handle.ts";
import { type AnyRow, type ModelDescription, modelOf } from "./models/description.ts";

// A row that is not loaded has only its id. MikroORM and mindoff read its other fields to learn just that, and must
// get undefined. To anyone else, undefined would pass for the value.

// In an executable, generated functions are told by the bundle's own folder, since no source map covers them.
const LIBRARY_FOLDER = /\/(?:@mikro-orm|\$bunfs|~BUN)\//;
const SOURCE_FILE = /\/|\.[cm]?[jt]sx?$/;

let libraryDepth = 0;
let runtimeFolder: string | undefined;

/** Runs synchronous work that knows which rows are loaded. */
export function asLibrary<Result>(work: () => Result): Result {
  libraryDepth++;
  try {
    return work();
  } finally {
    libraryDepth--;
  }
}

/** The file that called a running function, with forward slashes. In an executable it is relative to the project. */
function fileOfCaller(callee: (...values: never[]) => unknown): string {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const trace: { stack?: string } = {};
  Object.assign(Error, {
    stackTraceLimit: 3,
    prepareStackTrace: (_: Error, [caller]: NodeJS.CallSite[]) =>
      caller?.isEval() ? "" : (caller?.getFileName() ?? ""),
  });
  Error.captureStackTrace(trace, callee);
  const file = trace.stack ?? "";
  Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  return file.replaceAll("\\", "/");
}

/** The functions that MikroORM generates have no file. */
function isReadByLibrary(getter: () => unknown): boolean {
  // From a frame too, so that it is spelled as the other frames are.
  runtimeFolder ??= fileOfCaller(fileOfCaller).replace(/db\/[^/]+$/, "");
  const file = fileOfCaller(getter);
  return !SOURCE_FILE.test(file) || file.startsWith(runtimeFolder) || LIBRARY_FOLDER.test(file);
}

/** A relation of a row in the same entity manager that leads to this one. */
function relationTo(row: AnyRow): { label: string; name: string } | undefined {
  const work = helper(row).__em?.getUnitOfWork(false);
  for (const holder of [...(work?.getIdentityMap() ?? []), ...(work?.getPersistStack() ?? [])] as AnyRow[]) {
    const model = modelOf(holder);
    if (!model || !helper(holder).__initialized) continue;
    const relation = [...model.fields, ...model.reverse].find(({ name }) => {
      const value = holder[name];
      return value === row || (value instanceof Collection && value.contains(row, false));
    });
    if (relation) return { label: model.label, name: relation.name };
  }
  return undefined;
}

function problemOf(row: AnyRow, place: string): string {
  const relation = relationTo(row);
  return relation
    ? `${place} was read through ${relation.label}.${relation.name}, which is not loaded. ` +
        `Add populate: ["${relation.name}"] to the find, or needs: ["${relation.name}"] to a computed field.`
    : `${place} was read from a row that is not loaded. Find the row, or populate the relation that leads to it.`;
}

/** A row has a property of its own for each field that it holds, so these getters are reached only for the others. */
export function guardUnloadedReads({ model, label, fields, reverse }: ModelDescription): void {
  const { prototype } = model.meta.class;
  for (const { name } of [...fields.slice(1), ...reverse]) {
    const place = `${label}.${name}`;
    function get(this: AnyRow): undefined {
      if (libraryDepth > 0 || !Object.hasOwn(this, "id")) return;
      const { __initialized, __config } = helper(this);
      if (__initialized) return;
      const { strict } = databaseOf({ config: __config });
      if ((strict.isOn || strict.wouldWarn(place)) && !isReadByLibrary(get as () => unknown))
        strict.refuse(
          place,
          asLibrary(() => problemOf(this, place)),
        );
    }
    function setOwn(this: AnyRow, value: unknown): void {
      Object.defineProperty(this, name, { value, writable: true, enumerable: true, configurable: true });
    }
    // MikroORM has a setter there for all but collections.
    const set = Object.getOwnPropertyDescriptor(prototype, name)?.set ?? setOwn;
    Object.defineProperty(prototype, name, { get, set, configurable: true });
  }
}
