import type { DatabaseError } from "pg";
import type { Failure, FailureKind } from "../adapter.ts";

const KINDS: [code: RegExp, FailureKind][] = [
  [/^23505$/, "unique"],
  [/^23503$/, "reference"],
  [/^23502$/, "null"],
  [/^23514$/, "check"],
  // Too long, out of range, malformed, or too large to index.
  [/^(?:2200[1378]|22021|22025|22P0[25]|54000)$/, "value"],
  [/^53100$/, "full"],
  // A lost connection, exhausted resources, a shutdown, or a deadlock that another try would avoid.
  [/^(?:08(?!P01)...|53...|57P..|40001|40P01|55P03|25006)$/, "unavailable"],
];

const NAMES = /(?:"[^"]*")+|\w+/g;
const KEY = /^[^(]*\(((?:"[^"]*"|[\w, ])+)\)=/;

const unquoted = (name: string) => (name.startsWith('"') ? name.slice(1, -1).replaceAll('""', '"') : name);

export function readFailure(error: Error): Failure | undefined {
  const { severity, code = "", table, column, constraint, detail = "" } = error as DatabaseError;
  const kind = severity && KINDS.find(([pattern]) => pattern.test(code))?.[1];
  if (!kind) return undefined;
  // "Key (a, b)=(1, 2) already exists."
  const keyed = KEY.exec(detail)?.[1]?.match(NAMES)?.map(unquoted);
  // Bun gives every error a `column`, which is a place in the source code.
  return { kind, table, constraint, columns: typeof column === "string" ? [column] : (keyed ?? []) };
}
