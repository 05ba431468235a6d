const NONE_BUT_KEPT: readonly unknown[] = Object.freeze([]);

/** The values to run a statement with, when it will come again even if it binds none. */
export const kept = (params: readonly unknown[]): readonly unknown[] =>
  params.length > 0 ? params : NONE_BUT_KEPT;

/**
 * Whether an engine should keep a statement prepared. MikroORM writes its values into the text, so one with none
 * bound seldom comes again, unless its caller says so by `kept`.
 */
export const isWorthKeeping = (params: readonly unknown[]): boolean =>
  params.length > 0 || params === NONE_BUT_KEPT;
