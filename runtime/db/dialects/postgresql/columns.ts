import { Sql, sql } from "../../sql/sql.ts";

/** An array of the names of a table's columns, from an array of their numbers. */
export const namesOf = (table: string, numbers: string): Sql =>
  new Sql(`array(select cast(attname as text) from unnest(${numbers}) with ordinality k(number, place)
    join pg_attribute on attrelid = ${table} and attnum = number order by place)`);

/** The type that another is made of, through any number of domains, with its modifier and whether one refuses null. */
export const baseOf = (type: Sql, modifier: Sql): Sql => sql`lateral (
  with recursive chain(oid, modifier, is_required) as (select ${type}, ${modifier}, false
    union all select typbasetype, typtypmod, is_required or typnotnull from chain join pg_type using (oid) where typtype = 'd')
  select * from chain join pg_type using (oid) where typtype <> 'd')`;

/** What to select columns from: `pg_attribute`, with the `own` type of each, its `base` type and its default. */
export const COLUMNS = sql`pg_attribute join pg_type own on own.oid = atttypid
  cross join ${baseOf(sql`atttypid`, sql`atttypmod`)} base
  left join pg_attrdef on adrelid = attrelid and adnum = attnum`;

/** The expression that fills such a column in a new row. */
export const DEFAULT_SQL = sql`case when attidentity = '' then coalesce(pg_get_expr(adbin, adrelid), pg_get_expr(own.typdefaultbin, 0))
  else format('nextval(%L)', pg_get_serial_sequence(cast(cast(attrelid as regclass) as text), attname)) end`;
