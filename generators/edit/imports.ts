import { posix } from "node:path";
import type { ImportDeclaration, Node } from "oxc-parser";
import { GeneratorError } from "../errors.ts";
import { findAnchors } from "./anchors.ts";
import { appendEntries, entriesOf, removeEntries } from "./lists.ts";
import { identifierOf } from "./literals.ts";
import {
  type Edit,
  indentAt,
  lineAt,
  lineEndOf,
  lineStart,
  removeSpan,
  type Source,
  startsLine,
  textOf,
  walk,
} from "./source.ts";

export interface ImportSpec {
  from: string;
  default?: string;
  /** Each is `Name`, or `Name as Alias`. */
  named?: readonly string[];
}

export function importsOf({ program }: Source): ImportDeclaration[] {
  return program.body.filter((statement) => statement.type === "ImportDeclaration");
}

/** The specifier by which the file at `from` imports the file at `to`. */
export function importPath(from: string, to: string): string {
  const path = posix.relative(posix.dirname(from), to);
  return path.startsWith("../") ? path : `./${path}`;
}

const withoutEnding = (specifier: string) =>
  specifier.startsWith(".") ? specifier.replace(/\.[jt]s$/, "").replace(/\/index$/, "") : specifier;

function declaredBy(statement: Node): string[] {
  const isExport =
    statement.type === "ExportNamedDeclaration" || statement.type === "ExportDefaultDeclaration";
  const node = isExport ? statement.declaration : statement;
  if (node?.type === "ImportDeclaration") return node.specifiers.map(({ local }) => local.name);
  if (node?.type !== "VariableDeclaration")
    return (node && "id" in node && [identifierOf(node.id) ?? ""]) || [];
  const names: string[] = [];
  for (const { id } of node.declarations) {
    walk(id, (part, parent) => {
      const isKey = parent?.type === "Property" && parent.key === part && !parent.shorthand;
      if (part.type === "Identifier" && !isKey) names.push(part.name);
    });
  }
  return names;
}

/** The top-level statement that declares or imports a name. */
export function findDeclaration({ program }: Source, name: string): Node | undefined {
  return program.body.find((statement) => declaredBy(statement).includes(name));
}

function isMissing(file: Source, local: string, from: string): boolean {
  const holder = findDeclaration(file, local);
  if (!holder) return true;
  if (holder.type === "ImportDeclaration" && withoutEnding(holder.source.value) === withoutEnding(from))
    return false;
  throw new GeneratorError(
    `${file.path} already uses the name ${local}, on line ${lineAt(file.text, holder.start)}. Choose another name.`,
  );
}

/** Adds an import in the file's own style, unless it is there. A name that is taken is refused. */
export function addImport(file: Edit, spec: ImportSpec): void {
  const imports = importsOf(file);
  const main = spec.default && isMissing(file, spec.default, spec.from) ? [spec.default] : [];
  let named = (spec.named ?? []).filter((name) => isMissing(file, name.split(" ").at(-1) ?? name, spec.from));

  const sibling = imports.find(
    (node) => node.source.value === spec.from && node.importKind !== "type" && entriesOf(node)?.length,
  );
  if (sibling) {
    appendEntries(file, sibling, named);
    named = [];
  }
  const clause = [...main, ...(named.length > 0 ? [`{ ${named.join(", ")} }`] : [])].join(", ");
  if (clause === "") return;

  const model = imports[0];
  const from = JSON.stringify(spec.from);
  const isSingle = model !== undefined && textOf(file, model.source).startsWith("'") && !from.includes("'");
  const semicolon = model && !textOf(file, model).endsWith(";") ? "" : ";";
  insertImport(
    file,
    spec.from,
    `import ${clause} from ${isSingle ? `'${from.slice(1, -1)}'` : from}${semicolon}`,
  );
}

// Packages first, then far files, then near ones: the order that import sorters keep.
function sortKey(specifier: string): string {
  const distance = specifier.startsWith(".") ? 99 - (specifier.match(/\.\.\//g)?.length ?? 0) : 10;
  return `${distance}${specifier}`;
}

const folderOf = (specifier: string) => /^\.\/(\w+)\//.exec(specifier)?.[1];

const followsBlankLine = ({ text }: Source, { start }: Node) =>
  /\n\r?\n$/.test(text.slice(Math.max(0, start - 3), start));

/**
 * An app's index.ts has a blank line before the imports from each of its folders, unless its author keeps none.
 * Without it, one branch's last API and another's first model would be added at the same place.
 */
function hasParagraphs(file: Source): boolean {
  const imports = importsOf(file);
  const firsts = imports.filter((each, at) => {
    const folder = folderOf(each.source.value);
    return folder !== undefined && folder !== folderOf(imports[at - 1]?.source.value ?? "");
  });
  return findAnchors(file, "imports").length > 0 && firsts.every((each) => followsBlankLine(file, each));
}

function insertImport(file: Edit, from: string, statement: string): void {
  const { text, edits } = file;
  const lineEnd = lineEndOf(text);
  const imports = importsOf(file);
  const key = sortKey(from);
  const previous = imports.findLast(({ source }) => sortKey(source.value) <= key) ?? imports.at(-1);
  const folder = folderOf(from);
  const startsParagraph = previous && folder !== folderOf(previous.source.value) && hasParagraphs(file);
  const next = startsParagraph && imports.find(({ source }) => folderOf(source.value) === folder);
  if (next) return void edits.appendLeft(next.start, statement + lineEnd);
  // A paragraph whose imports were deleted by hand has left its blank line.
  const vacancy =
    startsParagraph && /^(?:\r?\n){2}(?=\r?\n|\/\/ mindoff:imports)/.exec(text.slice(previous.end));
  if (vacancy) return void edits.appendLeft(previous.end + vacancy[0].length, statement + lineEnd);
  if (previous) {
    const gap = startsParagraph ? lineEnd + lineEnd : lineEnd;
    const remark = /^[ \t]*\/\/(?! ?mindoff:)[^\r\n]*/.exec(text.slice(previous.end))?.[0] ?? "";
    edits.appendLeft(previous.end + remark.length, gap + indentAt(text, previous.start) + statement);
    return;
  }
  const anchor = findAnchors(file, "imports").find(({ start }) => startsLine(text, start));
  const top = file.program.hashbang ? text.indexOf("\n") + 1 : 0;
  edits.appendLeft(lineStart(text, anchor?.start ?? top), statement + lineEnd);
}

/** Removes the blank line of each paragraph whose imports all go. */
function removeEmptiedParagraphs(file: Edit, goes: (declaration: ImportDeclaration) => boolean): void {
  if (!hasParagraphs(file)) return;
  for (const [folder, members] of Map.groupBy(importsOf(file), ({ source }) => folderOf(source.value))) {
    const start = members[0]?.start ?? 0;
    if (folder && members.every(goes)) file.edits.remove(lineStart(file.text, start - 1), start);
  }
}

/** Removes the imports of these local names, and a declaration that is left with none. */
export function removeImports(file: Edit, names: ReadonlySet<string>): void {
  const isUnwanted = (node: Node) => "local" in node && names.has(identifierOf(node.local) ?? "");
  removeEmptiedParagraphs(file, ({ specifiers }) => specifiers.length > 0 && specifiers.every(isUnwanted));
  for (const declaration of importsOf(file)) {
    const { specifiers } = declaration;
    if (!specifiers.some(isUnwanted)) continue;
    const [first] = specifiers;
    if (specifiers.every(isUnwanted)) removeSpan(file, declaration.start, declaration.end);
    else removeEntries(file, declaration, isUnwanted);
    if (first?.type === "ImportDefaultSpecifier" && isUnwanted(first) && !specifiers.every(isUnwanted)) {
      removeSpan(file, first.start, file.text.indexOf(",", first.end) + 1);
    }
  }
}

/** The names that a file's code mentions, outside its imports and other than as keys. */
export function usedNames({ program }: Source): Set<string> {
  const names = new Set<string>();
  for (const statement of program.body) {
    if (statement.type === "ImportDeclaration") continue;
    walk(statement, (node, parent) => {
      const isKey =
        parent?.type === "Property" && parent.key === node && !parent.computed && !parent.shorthand;
      const isMember = parent?.type === "MemberExpression" && parent.property === node && !parent.computed;
      if (node.type === "Identifier" && !isKey && !isMember) names.add(node.name);
    });
  }
  return names;
}
