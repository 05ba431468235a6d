import type { ModelDescription } from "../../../models/description.ts";
import type { Rewrite } from "../../orm.ts";
import { among, type Node, parse, split } from "./nodes.ts";
import { type Column, type Edits, readStatement, type Tables } from "./statements.ts";

// SQLite keeps a decimal as text, so SQL that a user writes would find "9.10" above "10.50". This casts a decimal
// where it is compared or sorted, and nowhere else, so that what is selected keeps every digit.

const READS_ROWS = /^(?:\s|--[^\n]*|\/\*[\s\S]*?\*\/)*(?:select|with|update|delete|insert|replace)\b/i;
const PLAIN_INSERT = /^\s*insert into \S+ \([^)]*\) values /i;

const hasPlaceholder = (nodes: readonly Node[]): boolean =>
  nodes.some(({ key, inner }) => key === "?" || (inner && hasPlaceholder(inner)));

const rangeOf = (nodes: readonly Node[]) => ({ start: nodes[0]?.start ?? 0, end: nodes.at(-1)?.end ?? 0 });

function withCasts(sql: string, tables: Tables): string {
  // By range, since a part may be read twice.
  const casts = new Map<string, { start: number; end: number; source: readonly Node[] | undefined }>();
  const add = (nodes: readonly Node[], source?: readonly Node[]) => {
    const range = rangeOf(nodes);
    if (nodes.length > 0) casts.set(`${range.start} ${range.end}`, { ...range, source });
  };
  const edits: Edits = {
    cast: (nodes) => add(nodes),
    substitute(term, expression) {
      add(term, expression);
      return !hasPlaceholder(expression);
    },
  };
  for (const { nodes } of split(parse(sql), among(";"))) readStatement(nodes, tables, edits);

  const sorted = [...casts.values()].sort((a, b) => a.start - b.start || b.end - a.end);
  function render({ start, end }: { start: number; end: number }, firstCast = 0): string {
    let [text, position] = ["", start];
    for (let at = firstCast; at < sorted.length; at++) {
      const cast = sorted[at];
      if (!cast || cast.start >= end) break;
      if (cast.start < position || cast.end > end) continue;
      const inner = cast.source ? render(rangeOf(cast.source)) : render(cast, at + 1);
      // Not `numeric`, which makes an integer of "10.00", and so an integer's division of what follows.
      text += `${sql.slice(position, cast.start)} cast(${inner} as real)`;
      position = cast.end;
    }
    return text + sql.slice(position, end);
  }
  return render({ start: 0, end: sql.length });
}

const columnsOf = ({ columns }: ModelDescription): Column[] =>
  columns.map(({ column, kind, scale }) => ({
    name: column.toLowerCase(),
    decimal: kind === "decimal" ? { as: "text", scale } : undefined,
  }));

/** A pattern for these names as a statement spells them. */
const anyOf = (names: readonly string[]) =>
  names.map((name) => RegExp.escape(name.replaceAll('"', '""'))).join("|");

export function decimalRewrite(models: readonly ModelDescription[]): Rewrite {
  const tables = new Map(models.map((model) => [model.table.toLowerCase(), columnsOf(model)]));
  const decimals = [...tables].flatMap(([table, columns]) =>
    columns.filter(({ decimal }) => decimal).map(({ name }) => ({ table, name })),
  );
  if (decimals.length === 0) return (sql) => sql;
  const names = anyOf(decimals.map(({ name = "" }) => name));
  const namesTable = new RegExp(`(?<!\\w)(?:${anyOf(decimals.map(({ table }) => table))})(?!\\w)`, "i");
  // The ORM writes a column in backticks, and compares a decimal by itself unless the other side is a fragment.
  const hasFragment = new RegExp(`(?<![\`\\w])(?:${names})(?!\\w)|\`(?:${names})\` (?:[<>]|!?= [^'])`, "i");
  return (sql, isHandWritten) => {
    const mayCompare = isHandWritten || (!PLAIN_INSERT.test(sql) && hasFragment.test(sql));
    return mayCompare && READS_ROWS.test(sql) && namesTable.test(sql) ? withCasts(sql, tables) : sql;
  };
}
