import MagicString from "magic-string";
import { type Comment, type Node, type ParseResult, type Program, parseSync } from "oxc-parser";
import { GeneratorError } from "../errors.ts";
import type { Tree } from "./tree.ts";

/** A file that parses. */
export interface Source {
  readonly path: string;
  readonly text: string;
  readonly program: Program;
  readonly comments: readonly Comment[];
}

/** A source with pending edits. Offsets always refer to the text before any of them. */
export interface Edit extends Source {
  readonly edits: MagicString;
}

export function isScript(path: string): boolean {
  return /\.[cm]?[jt]sx?$/.test(path);
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split("\n").length;
}

export const wouldNotParse = (path: string, problem: string) =>
  `${path} would not parse after this change (${problem}).`;

/** Parses a file, or throws what `refuse` makes of the place and reason of its first error. */
export function parseOrRefuse(path: string, text: string, refuse: (problem: string) => string): ParseResult {
  const result = parseSync(path, text, { showSemanticErrors: true, preserveParens: false });
  const error = result.errors.find(({ severity }) => severity === "Error");
  if (!error) return result;
  const line = lineAt(text, error.labels.at(-1)?.start ?? 0);
  throw new GeneratorError(refuse(`line ${line}: ${error.message.replace(/\.$/, "")}`));
}

/** `isStaged` says that a generator wrote the text, so that an error is not laid at the user's door. */
export function parseSource(path: string, text: string, isStaged = false): Source {
  const result = parseOrRefuse(path, text, (problem) =>
    isStaged ? wouldNotParse(path, problem) : `${path} does not parse (${problem}). Fix it first.`,
  );
  return { path, text, program: result.program, comments: result.comments };
}

const parsed = new WeakMap<Tree, Map<string, Source>>();

/** A staged or stored file, parsed once for each content. */
export function readSource(tree: Tree, path: string): Source {
  const text = tree.read(path);
  if (text === undefined) throw new GeneratorError(`${path} does not exist. Restore it, and try again.`);
  const sources = parsed.get(tree) ?? new Map<string, Source>();
  parsed.set(tree, sources);
  const known = sources.get(path);
  const source = known?.text === text ? known : parseSource(path, text, tree.isStaged(path));
  sources.set(path, source);
  return source;
}

/**
 * Stages edits to a TypeScript file. Bytes that no edit touches stay as they are.
 *
 * @example
 * editSource(tree, "apps/blog/index.ts", (file) => insertAtAnchor(file, "models", "PostModel"));
 */
export function editSource(tree: Tree, path: string, change: (file: Edit) => void): void {
  const source = readSource(tree, path);
  const edits = new MagicString(source.text);
  change({ ...source, edits });
  tree.write(path, edits.toString());
}

export function textOf(source: Source, node: { start: number; end: number }): string {
  return source.text.slice(node.start, node.end);
}

const isNode = (value: Partial<Node> | null): value is Node =>
  typeof value?.type === "string" && typeof value.start === "number";

export function childrenOf(node: Node): Node[] {
  const children: Node[] = [];
  for (const value of Object.values(node)) {
    if (typeof value !== "object") continue;
    if (isNode(value)) children.push(value);
    else if (Array.isArray(value)) for (const each of value) if (isNode(each)) children.push(each);
  }
  return children;
}

/** Calls `visit` for a node and everything in it, parents first. */
export function walk(node: Node, visit: (node: Node, parent: Node | undefined) => void, parent?: Node): void {
  visit(node, parent);
  for (const child of childrenOf(node)) walk(child, visit, node);
}

export function lineEndOf(text: string): string {
  return /\r?\n/.exec(text)?.[0] ?? "\n";
}

/** Where the line that holds `offset` starts, after any BOM. */
export function lineStart(text: string, offset: number): number {
  const start = offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1;
  return start === 0 && text.startsWith("\uFEFF") ? 1 : start;
}

export function startsLine(text: string, offset: number): boolean {
  return /^[ \t]*$/.test(text.slice(lineStart(text, offset), offset));
}

export function indentAt(text: string, offset: number): string {
  return /^[ \t]*/.exec(text.slice(lineStart(text, offset), offset))?.[0] ?? "";
}

/** Gives the later lines of some code, written with two-space indents, the file's indents and line ends. */
export function fitCode(text: string, code: string, indent: string): string {
  const unit = /^(\t| {2,8})(?![ *])\S/m.exec(text)?.[1] ?? "  ";
  return code
    .split(/\r?\n/)
    .map((line, position) =>
      position === 0 || line === ""
        ? line
        : indent + line.replace(/^(?: {2})+/, (lead) => unit.repeat(lead.length / 2)),
    )
    .join(lineEndOf(text));
}

/** Removes a stretch of text: its whole lines if nothing else is on them, else it and the spaces after it. */
export function removeSpan({ text, edits }: Edit, start: number, end: number): void {
  const [trailing = "", lineEnd] = /^[ \t]*(?:(\r?\n|$)|)/.exec(text.slice(end)) ?? [];
  if (lineEnd === undefined) edits.remove(start, end + trailing.length);
  else if (startsLine(text, start) && lineEnd) edits.remove(lineStart(text, start), end + trailing.length);
  else edits.remove(text.slice(0, start).trimEnd().length, end);
}
