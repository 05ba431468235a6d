import { quote, quoteText } from "../../sql/quote.ts";

/** The sequence that counts a table's primary key, whatever that is called. It is null where there is none. */
export function sequenceOf(table: string): string {
  const name = quoteText(quote(table));
  // A column's default may draw on a sequence that the column does not own.
  return `(select coalesce(pg_get_serial_sequence(${name}, attname)::regclass, (select min(s.seqrelid)::regclass from pg_attrdef d
      join pg_depend on classid = 'pg_attrdef'::regclass and objid = d.oid join pg_sequence s on s.seqrelid = refobjid
      where adrelid = attrelid and adnum = attnum))
    from pg_index join pg_attribute on attrelid = indrelid and attnum = indkey[0]
    where indisprimary and indrelid = ${name}::regclass)`;
}
