import { EntitySchema, MikroORM } from "@mikro-orm/core";
import { PostgreSqlDriver } from "@mikro-orm/postgresql";
import { SqliteDriver } from "@mikro-orm/sql";
import { plainSqliteDialect } from "../support/plain-sqlite.ts";
import { type ProductRow, TABLE } from "./catalog.ts";

// Plain MikroORM over the same tables: mindoff's own entities would add its validation to the rival's time.
const Category = new EntitySchema<{ id: number }>({
  name: "PlainCategory",
  tableName: "tbl_bench_category",
  properties: { id: { type: "integer", primary: true } },
});

const Product = new EntitySchema<
  Omit<ProductRow, "category"> & { category: object; created_at: string; updated_at: string }
>({
  name: "PlainProduct",
  tableName: TABLE,
  properties: {
    id: { type: "string", primary: true },
    sku: { type: "string" },
    name: { type: "string" },
    price: { type: "string" },
    stock: { type: "integer" },
    active: { type: "boolean" },
    released: { type: "string" },
    category: { kind: "m:1", entity: () => Category as never },
    created_at: { type: "string" },
    updated_at: { type: "string" },
  },
});

export async function plainOrm(url: string) {
  const path = /^sqlite:(.*)/.exec(url)?.[1];
  const connection = path
    ? { driver: SqliteDriver, dbName: path, driverOptions: plainSqliteDialect(path) }
    : { driver: PostgreSqlDriver, clientUrl: url };
  const orm = await MikroORM.init({ entities: [Category, Product], ...(connection as object) });
  return {
    async createAndFlush(rows: readonly ProductRow[]) {
      const em = orm.em.fork();
      const now = new Date().toISOString();
      for (const row of rows) em.create(Product, { ...row, created_at: now, updated_at: now } as never);
      await em.flush();
    },
    [Symbol.asyncDispose]: () => orm.close(),
  };
}
