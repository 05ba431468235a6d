import { theme } from "./theme.ts";

export const widthOf = (text: string): number => Bun.stringWidth(text);

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters to find
const CONTROLS = /\x1b(?!\[[\d;]*m)|[\x00-\x1a\x1c-\x1f\x7f-\x9f]/g;

/** Keeps colours, and defuses every other control character, which would move the cursor. */
function printable(text: string): string {
  return text.replace(CONTROLS, (character) => {
    if (character === "\t") return "  ";
    return character === "\r" || character === "\n" ? " " : "·";
  });
}

const ESCAPES: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** Controls, line separators, and the marks that turn the direction of writing. */
const UNSEEN = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Text from a user or a database, on one line. Whatever could steer the terminal is spelled out, colours too. */
export function asText(text: string): string {
  const spell = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return text.replace(UNSEEN, (character) => ESCAPES[character] ?? spell(character));
}

/** The same, wrapped, and with its own line breaks kept. */
export function textLines(text: string, width: number, prefix = ""): string[] {
  return wrap(text.split(/\r?\n/).map(asText).join("\n"), width, prefix);
}

/** Cuts a line to `width` columns, with an ellipsis. */
export function clip(text: string, width: number): string {
  const line = printable(text);
  if (width <= 0) return "";
  if (widthOf(line) <= width) return line;
  // Bun keeps a double-width character that straddles the cut.
  const cut = Bun.sliceAnsi(line, 0, width, "…");
  return widthOf(cut) <= width ? cut : Bun.sliceAnsi(line, 0, width - 1, "…");
}

/** Cuts or pads a line to exactly `width` columns. */
export function fit(text: string, width: number): string {
  const line = clip(text, width);
  return line + " ".repeat(Math.max(0, width - widthOf(line)));
}

/** Cuts a path from the left, since its end says most. */
export function clipStart(path: string, width: number): string {
  const excess = widthOf(path) - width;
  return excess <= 0 ? path : `…${Bun.sliceAnsi(path, excess + 1)}`;
}

/** One text at each end of a line. The right one gives way when both do not fit. */
export function spread(left: string, right: string, width: number): string {
  const gap = width - widthOf(printable(left)) - widthOf(right);
  return gap >= 1 ? printable(left) + " ".repeat(gap) + right : fit(left, width);
}

/** Wraps at words. Later lines hang under the end of `prefix`, and under a line's own indent. */
export function wrap(text: string, width: number, prefix = ""): string[] {
  const hang = " ".repeat(widthOf(prefix));
  const lines = text.split(/\r?\n/).flatMap((raw) => {
    const line = printable(raw);
    const room = Math.max(1, width - hang.length);
    if (widthOf(line) <= room) return [line];
    const indent = " ".repeat(Math.min(line.length - line.trimStart().length, Math.floor(room / 2)));
    const parts = Bun.wrapAnsi(line.trimStart(), room - indent.length, { hard: true }).split("\n");
    return parts.map((part) => indent + part);
  });
  return lines.map((line, index) => (index === 0 ? prefix : hang) + line);
}

/** The first `most` lines, with an ellipsis if there were more. */
export function firstLines(lines: readonly string[], most: number, width: number): string[] {
  if (lines.length <= most) return [...lines];
  return [...lines.slice(0, most - 1), clip(`${lines[most - 1]} …`, width)];
}

/** Rows in aligned columns. Only the last column wraps. */
export function table(rows: readonly (readonly string[])[], width: number): string[] {
  const columns = Math.max(0, ...rows.map((row) => row.length - 1));
  const widths = Array.from({ length: columns }, (_, column) =>
    Math.min(Math.floor(width / 2), Math.max(...rows.map((row) => widthOf(row[column] ?? "")))),
  );
  return rows.flatMap((row) => {
    const prefix = widths.map((size, column) => `${fit(row[column] ?? "", size)}  `).join("");
    return wrap(row[columns] ?? "", width, prefix);
  });
}

/** A blank line, a heading and its lines; nothing when there are no lines. */
export function section(heading: string, lines: readonly string[]): string[] {
  return lines.length === 0 ? [] : ["", theme.strong(heading), ...lines];
}

/** A row of a list. The arrow shows the selection where colours and inverse video do not. */
export function listRow(text: string, width: number, isSelected: boolean, isFocused = true): string {
  if (!isSelected) return fit(`  ${text}`, width);
  if (!isFocused) return fit(`${theme.accent("❯")} ${theme.strong(text)}`, width);
  return theme.selected(fit(`❯ ${Bun.stripANSI(text)}`, width));
}

export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? "" : "s"}`;
}

export const capital = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);
