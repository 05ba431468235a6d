import type { Scope } from "../connection/scope.ts";
import type { EntityManager } from "../handle.ts";

/** The scope behind each object that MikroORM holds as its "transaction context". */
export const scopesOfContexts = new WeakMap<object, Scope>();

export function scopeOf(em: EntityManager): Scope | undefined {
  return scopesOfContexts.get(em.getTransactionContext() as object);
}
