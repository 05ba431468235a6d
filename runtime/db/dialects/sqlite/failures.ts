import type { Failure, FailureKind } from "../adapter.ts";

const KINDS: [code: RegExp, FailureKind][] = [
  [/^SQLITE_CONSTRAINT_(?:UNIQUE|PRIMARYKEY)$/, "unique"],
  [/^SQLITE_CONSTRAINT_FOREIGNKEY$/, "reference"],
  [/^SQLITE_CONSTRAINT_NOTNULL$/, "null"],
  [/^SQLITE_CONSTRAINT_CHECK$/, "check"],
  [/^SQLITE_TOOBIG$/, "value"],
  [/^SQLITE_(?:FULL|IOERR_(?:WRITE|SHMSIZE))$/, "full"],
  [/^SQLITE_(?:BUSY|READONLY)/, "unavailable"],
];

export function readFailure(error: Error): Failure | undefined {
  const code = String((error as { code?: unknown }).code);
  // A caseless index refuses from a trigger.
  const isCaseTwin =
    code === "SQLITE_CONSTRAINT_TRIGGER" && /^UNIQUE constraint failed: \w+_caseless$/.test(error.message);
  const kind = isCaseTwin ? "unique" : KINDS.find(([pattern]) => pattern.test(code))?.[1];
  if (!kind) return undefined;
  // "UNIQUE constraint failed: t.a, t.b", or "CHECK constraint failed: name".
  const [, table, columns] =
    /^(?:UNIQUE|NOT NULL) constraint failed: (?!index ')([^.]+)\.(.+)$/.exec(error.message) ?? [];
  return {
    kind,
    table,
    constraint: /failed: (.+)$/.exec(error.message)?.[1],
    columns: columns?.split(`, ${table}.`) ?? [],
  };
}
