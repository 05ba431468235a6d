import { createHash } from "node:crypto";
import { quote } from "./quote.ts";
import type { Token } from "./tokens.ts";

// MikroORM reads dots, spaces, quotes and question marks in a name as SQL. So it is given a plain word in place of
// such a name, and each of its statements gets the real one back on its way to the database.

const PLAIN = /^[A-Za-z_]\w*$/;
const PREFIX = "mindoff_name_";
const standIns = new Map<string, string>();
const realNames = new Map<string, string>();

/** What MikroORM knows a table or a column by. */
export function ormName(name: string): string {
  if (PLAIN.test(name) && !(name in Object.prototype)) return name;
  return standIns.getOrInsertComputed(name, () => {
    const standIn = PREFIX + createHash("sha256").update(name).digest("hex").slice(0, 16);
    realNames.set(standIn, name);
    return standIn;
  });
}

/** Only quoted names change, never a value that happens to spell one. */
export function withRealNames(sql: string, tokenize: (sql: string) => Token[]): string {
  if (realNames.size === 0 || !sql.includes(PREFIX)) return sql;
  let [text, copied] = ["", 0];
  for (const token of tokenize(sql)) {
    const name = /^["`]/.test(token.text) ? realNames.get(token.text.slice(1, -1)) : undefined;
    if (name === undefined) continue;
    text += sql.slice(copied, token.start) + quote(name);
    copied = token.end;
  }
  return text + sql.slice(copied);
}

/** A result's row with its columns under the names that MikroORM asked for. */
export function withOrmNames(row: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(Object.entries(row).map(([name, value]) => [standIns.get(name) ?? name, value]));
}

export const hasStandIns = (): boolean => standIns.size > 0;
