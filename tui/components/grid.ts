import { clip, fit, widthOf } from "../state/display/text.ts";
import { theme } from "../state/display/theme.ts";

export interface GridColumn {
  title: string;
  isNumber?: boolean;
  /** The widest that it may grow. */
  most: number;
}

const GAP = "  ";
const LEAST_WIDTH = 8;

/** Rows under a heading. As many columns as fit are shown, and the last of them is cut. */
export function gridLines(
  columns: readonly GridColumn[],
  rows: readonly (readonly string[])[],
  width: number,
) {
  const widths: number[] = [];
  let room = width;
  for (const [at, { title, most }] of columns.entries()) {
    const natural = Math.max(widthOf(title), ...rows.map((row) => Math.min(most, widthOf(row[at] ?? ""))));
    if (natural > room && room < LEAST_WIDTH && at > 0) break;
    widths.push(Math.min(natural, room));
    room -= natural + GAP.length;
  }
  const place = (text: string, size: number, at: number) =>
    columns[at]?.isNumber
      ? " ".repeat(Math.max(0, size - widthOf(text))) + clip(text, size)
      : fit(text, size);
  const line = (cells: readonly string[]) =>
    widths.map((size, at) => place(cells[at] ?? "", size, at)).join(GAP);
  return {
    heading: theme.strong(line(columns.map(({ title }) => title))),
    lines: rows.map(line),
    /** Whether something lies beyond the right edge. */
    hasMore: widths.length < columns.length || room + GAP.length < 0,
  };
}

export function progressBar(percent: number, width: number): string {
  const done = Math.round((Math.min(100, Math.max(0, percent)) * width) / 100);
  return theme.accent("━".repeat(done)) + theme.faint("╌".repeat(width - done));
}
