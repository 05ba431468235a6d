import { fstatSync } from "node:fs";

/** Whether a stream takes colour: a terminal, unless NO_COLOR or FORCE_COLOR says otherwise. */
function hasColor(): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  if (FORCE_COLOR) return FORCE_COLOR !== "0";
  // Not process.stdout.isTTY, which loads all of Node's streams.
  return Bun.enableANSIColors && TERM !== "dumb" && fstatSync(1).isCharacterDevice();
}

const paint = (open: number, close: number) => (text: string) =>
  hasColor() ? `\x1b[${open}m${text}\x1b[${close}m` : text;

export const bold = paint(1, 22);
export const dim = paint(2, 22);
export const red = paint(31, 39);
export const green = paint(32, 39);
export const yellow = paint(33, 39);
export const cyan = paint(36, 39);

/** Two aligned columns, indented by two spaces. */
export function columns(rows: readonly (readonly [string, string])[], width?: number): string {
  const left = width ?? Math.max(...rows.map(([name]) => name.length));
  return rows.map(([name, text]) => `  ${cyan(name)}${" ".repeat(left - name.length)}  ${text}`).join("\n");
}
