import { asText, count, table, textLines, wrap } from "../../state/display/text.ts";
import { theme } from "../../state/display/theme.ts";
import type { Answer } from "../../state/live/protocol.ts";

const JSON_LINE = /^(\s*)("(?:\\.|[^"\\])*": )?(.*?)(,?)$/s;

export const duration = (ms: number): string =>
  ms < 1000 ? `${ms.toFixed(ms < 10 ? 1 : 0)} ms` : `${(ms / 1000).toFixed(1)} s`;

export const sizeText = (bytes: number): string =>
  bytes < 1024 ? count(bytes, "byte") : `${(bytes / 1024).toFixed(1)} KB`;

export function statusText({ status, statusText: words, code }: Answer): string {
  const [mark, paint] =
    status < 300 ? ["✓", theme.good] : status < 500 ? ["▲", theme.warn] : ["✗", theme.bad];
  return paint(theme.strong(`${mark} ${status} ${asText(code ?? words)}`));
}

function paintJson(line: string): string {
  const [, indent = "", key = "", value = "", comma = ""] = JSON_LINE.exec(asText(line)) ?? [];
  const paint = value.startsWith('"') ? theme.good : /^[[\]{}]/.test(value) ? String : theme.special;
  return indent + theme.accent(key) + paint(value) + comma;
}

export function bodyLines({ kind, text, bytes, isCut, headers }: Answer, width: number): string[] {
  const type = new Map(headers).get("content-type") ?? "an unknown type";
  if (bytes === 0) return [theme.faint("No body.")];
  const rest = isCut ? ["", theme.warn("▲ The body goes on. Only its start was read.")] : [];
  if (kind === "binary") return [theme.faint(`${sizeText(bytes)} of ${asText(type)}.`), ...rest];
  const lines =
    kind === "json"
      ? text.split("\n").flatMap((line) => wrap(paintJson(line), width))
      : textLines(text, width);
  return [...lines, ...rest];
}

export function headerLines({ headers }: Answer, width: number): string[] {
  return table(
    headers.map(([name, value]) => [theme.accent(asText(name)), asText(value)]),
    width,
  );
}
