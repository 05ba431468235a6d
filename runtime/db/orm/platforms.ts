import { type AbstractSqlPlatform, SqlitePlatform } from "@mikro-orm/sql";
import type { Dialect } from "../schema/tables.ts";

const asText = (value: unknown) => (value instanceof Date ? value.toISOString() : value);

/** Keeps instants as ISO text, which people can read and SQLite's date functions take. */
class IsoSqlitePlatform extends SqlitePlatform {
  // The stock platform turns a Date into milliseconds here. PostgreSQL's leaves it alone, and so does this.
  override processDateProperty(value: unknown): Date {
    return value as Date;
  }

  // Orderings are written so that they agree with PostgreSQL, and cursors have to know.
  override sortsNullsLowest(): boolean {
    return false;
  }

  override escape(value: unknown): string {
    return super.escape(asText(value));
  }

  override quoteValue(value: unknown): string {
    return super.quoteValue(asText(value));
  }
}

export async function createPlatform(dialect: Dialect): Promise<AbstractSqlPlatform> {
  if (dialect === "sqlite") return new IsoSqlitePlatform();
  const { PostgreSqlPlatform } = await import("@mikro-orm/postgresql");
  return new PostgreSqlPlatform();
}
