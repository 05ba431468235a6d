import type { CallExpression, Node, ObjectExpression } from "oxc-parser";
import type { Source } from "./source.ts";

export type Property = Extract<ObjectExpression["properties"][number], { type: "Property" }>;

/** Looks through `as`, `satisfies` and `!`. */
export function unwrap(node: Node | null | undefined): Node | undefined {
  const isWrapper =
    node?.type === "TSAsExpression" ||
    node?.type === "TSSatisfiesExpression" ||
    node?.type === "TSNonNullExpression";
  return isWrapper ? unwrap(node.expression) : (node ?? undefined);
}

export function keyOf(node: Node | null | undefined): string | undefined {
  if (node?.type !== "Property" || node.computed) return undefined;
  if (node.key.type === "Identifier") return node.key.name;
  return node.key.type === "Literal" ? String(node.key.value) : undefined;
}

export function asObject(node: Node | null | undefined): ObjectExpression | undefined {
  const inner = unwrap(node);
  return inner?.type === "ObjectExpression" ? inner : undefined;
}

/** The properties of an object literal whose keys are plain; none for any other node. */
export function propertiesOf(node: Node | null | undefined): [key: string, property: Property][] {
  return (asObject(node)?.properties ?? []).flatMap((property) => {
    const key = keyOf(property);
    return key !== undefined && property.type === "Property" ? [[key, property]] : [];
  });
}

/** The value of one key of an object literal. */
export function propertyValue(node: Node | null | undefined, key: string): Node | undefined {
  return unwrap(propertiesOf(node).find(([name]) => name === key)?.[1].value);
}

export function elementsOf(node: Node | null | undefined): Node[] {
  const inner = unwrap(node);
  return inner?.type === "ArrayExpression" ? inner.elements.filter((element) => element !== null) : [];
}

export function stringOf(node: Node | null | undefined): string | undefined {
  const inner = unwrap(node);
  if (inner?.type === "Literal") return typeof inner.value === "string" ? inner.value : undefined;
  const isPlain = inner?.type === "TemplateLiteral" && inner.expressions.length === 0;
  return isPlain ? (inner.quasis[0]?.value.cooked ?? undefined) : undefined;
}

export function stringsOf(node: Node | null | undefined): string[] {
  return elementsOf(node).flatMap((element) => stringOf(element) ?? []);
}

export function identifierOf(node: Node | null | undefined): string | undefined {
  const inner = unwrap(node);
  return inner?.type === "Identifier" ? inner.name : undefined;
}

export interface TopLevelCall {
  call: CallExpression;
  /** The constant that holds it, or "default". */
  binding: string;
}

/** The values of a file's top-level constants by name, and its default export as "default". */
function topLevelValues({ program }: Source): [binding: string, value: Node | null | undefined][] {
  return program.body.flatMap((statement): ReturnType<typeof topLevelValues> => {
    if (statement.type === "ExportDefaultDeclaration") return [["default", statement.declaration]];
    const declaration = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement;
    if (declaration?.type !== "VariableDeclaration") return [];
    return declaration.declarations.map(({ id, init }) => [identifierOf(id) ?? "", init]);
  });
}

export function constantValue(source: Source, name: string | undefined): Node | undefined {
  return name ? unwrap(topLevelValues(source).find(([binding]) => binding === name)?.[1]) : undefined;
}

/** The calls of `callee` that a file exports by default or keeps in a top-level constant. */
export function findCalls(source: Source, callee: string): TopLevelCall[] {
  return topLevelValues(source).flatMap(([binding, value]) => {
    const call = unwrap(value);
    return call?.type === "CallExpression" && identifierOf(call.callee) === callee ? [{ call, binding }] : [];
  });
}

/** The object literal that a file passes to `callee`, such as `defineApi`. */
export function findOptions(source: Source, callee: string): ObjectExpression | undefined {
  return findCalls(source, callee)[0]?.call.arguments.map(asObject).findLast(Boolean);
}
