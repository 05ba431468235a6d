import { raw } from "@mikro-orm/core";
import { QueryBuilder } from "@mikro-orm/sql";
import { findModel } from "../../models/description.ts";
import { storedColumn } from "../../models/stored-names.ts";
import { Sql } from "../../sql/sql.ts";
import { ormName } from "../../sql/stand-ins.ts";
import { originOf } from "../entities.ts";
import { type Clause, type Helper, onHelper, originAt } from "./helper.ts";
import { patcherOf } from "./patch.ts";

type Part = { toQuery(): Clause } | { compile(): Clause };

interface Builder {
  toQuery(): Clause;
  helper: Helper;
  mainAlias: { meta?: { class: unknown } };
  state: { offset?: number; limit?: number; unionQuery?: Clause };
  buildUnionQuery(separator: string, others: Part[]): Builder;
  getNativeQuery(...args: unknown[]): unknown;
  wrapPaginateSubQuery(meta: unknown): void;
}

const onBuilder = patcherOf<Builder>(QueryBuilder);
const ordering = new WeakSet<Helper>();

function whileOrdering<Result>(helper: Helper, work: () => Result): Result {
  if (ordering.has(helper)) return work();
  ordering.add(helper);
  try {
    return work();
  } finally {
    ordering.delete(helper);
  }
}

/** Saying where nulls go, where there can be none, would cost an index. */
function withNullsHighest(helper: Helper, term: string): string {
  const sorted = originAt(helper, "id")?.orm.sortsNullsLowest(term);
  if (!sorted) return term;
  const { alias, column, direction } = sorted;
  const [mainAlias] = helper.splitField(column);
  const model = originOf(helper.getProperty("id", alias))?.model;
  const field = model?.columns.find((each) => ormName(storedColumn(model, each)) === column);
  if (!field || (alias === mainAlias && !field.null)) return term;
  return `${term} nulls ${direction === "asc" ? "last" : "first"}`;
}

export const orderingPatches = [
  onHelper(
    "mapper",
    "SQLite would sort decimals as text.",
    (mapper) =>
      function (key, ...rest) {
        const column = mapper.call(this, key, ...rest);
        const origin = ordering.has(this) && rest[2] === null ? originAt(this, key) : undefined;
        if (!origin || typeof column !== "string") return column;
        const stored = new Sql(origin.orm.quoteColumn(column));
        const comparable = origin.adapter.comparable(origin.field, stored);
        return comparable === stored ? column : raw(comparable.text);
      },
  ),

  onHelper(
    "getQueryOrderFromObject",
    "PostgreSQL sorts null above every value, and SQLite below.",
    (order) =>
      function (...args) {
        const terms = whileOrdering(this, () => order.apply(this, args));
        return terms.map((term) => withNullsHighest(this, term));
      },
  ),

  onBuilder(
    "wrapPaginateSubQuery",
    "A page of rows that is joined to lists is ordered again, in a subquery.",
    (wrap) =>
      function (meta) {
        whileOrdering(this.helper, () => wrap.call(this, meta));
      },
  ),

  onBuilder(
    "buildUnionQuery",
    "SQLite takes no brackets around the parts of a union.",
    (build) =>
      function (separator, others) {
        const union = build.call(this, separator, others);
        if (!union.state.unionQuery || !findModel(this.mainAlias.meta?.class)) return union;
        const parts = [this, ...others].map((part) => ("toQuery" in part ? part.toQuery() : part.compile()));
        union.state.unionQuery.sql = parts
          .map(({ sql }) => `select * from (${sql}) as part`)
          .join(` ${separator} `);
        return union;
      },
  ),

  onBuilder(
    "getNativeQuery",
    "SQLite takes no offset without a limit.",
    (getNativeQuery) =>
      function (...args) {
        if (this.state.offset && this.state.limit == null && findModel(this.mainAlias.meta?.class))
          this.state.limit = Number.MAX_SAFE_INTEGER;
        return getNativeQuery.apply(this, args);
      },
  ),
];
