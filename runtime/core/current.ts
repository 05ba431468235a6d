import { type Database, databaseOf, type EntityManager } from "../db/handle.ts";
import { MindoffError } from "../rules/errors.ts";
import type { Runtime } from "./runtime.ts";

let current: Runtime | undefined;

export function makeCurrent(runtime: Runtime): void {
  current = runtime;
}

/** The project that free functions such as `urlFor` speak of: the one created or started last. */
export function currentRuntime(caller: string): Runtime {
  if (current) return current;
  throw new MindoffError(
    `${caller} was called before the project was loaded. Call it inside run, a command or a test.`,
  );
}

const owners = new WeakMap<Database, Runtime>();

export function rememberOwner(database: Database, runtime: Runtime): void {
  owners.set(database, runtime);
}

/** The project that an entity manager belongs to, which need not be the current one. */
export function owningRuntime(em: EntityManager, caller: string): Runtime {
  return owners.get(databaseOf(em)) ?? currentRuntime(caller);
}
