import { PostgreSqlPlatform } from "@mikro-orm/postgresql";
import { PostgresAdapter, PostgresIntrospector, PostgresQueryCompiler } from "kysely";
import { kindOf } from "../../models/field.ts";
import { foldFor } from "../../sql/fold-case.ts";
import { sql } from "../../sql/sql.ts";
import type { OrmDialect } from "../orm.ts";
import { folded } from "./fold-case.ts";

export const orm: OrmDialect = {
  createPlatform: () => new PostgreSqlPlatform(),
  kysely: {
    createAdapter: () => new PostgresAdapter(),
    createQueryCompiler: () => new PostgresQueryCompiler(),
    createIntrospector: (db) => new PostgresIntrospector(db),
  },
  quoteColumn: (column) => column.replace(/[^.]+/g, '"$&"'),
  like(field, column, pattern, ignoresCase) {
    const text = kindOf(field).family === "text" && !field.asText ? column : sql`cast(${column} as text)`;
    if (!ignoresCase) return sql`${text} like ${pattern}`;
    const fold = foldFor(pattern);
    return sql`${folded(text, fold(pattern), fold)} like ${fold(pattern)}`;
  },
  sortsNullsLowest: () => undefined,
  decimalValue: () => undefined,
  decimalRewrite: () => (statement) => statement,
};
