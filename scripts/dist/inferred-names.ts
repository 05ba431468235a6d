import MagicString from "magic-string";
import { parseSync, type Span, Visitor } from "oxc-parser";

const holds = (outer: Span, inner: Span) => outer.start <= inner.start && inner.end <= outer.end;

/**
 * Renames each `infer Name` that shadows another type of its file. The bundler can take its uses
 * for that other type, and `skipLibCheck` would hide the damage.
 */
export function unshadowInferred(file: string, text: string): string {
  if (!text.includes("infer ")) return text;
  const { program, module } = parseSync(file, text);
  const outer = new Set([
    ...module.staticImports.flatMap(({ entries }) => entries.map(({ localName }) => localName.value)),
    ...[...text.matchAll(/^(?:export )?(?:declare )?(?:abstract )?\w+ (\w+)/gm)].map(([, name]) => name),
  ]);
  const conditions: { extendsType: Span; trueType: Span }[] = [];
  const inferred: (Span & { name: string })[] = [];
  const uses: (Span & { name: string })[] = [];
  new Visitor({
    TSConditionalType: (node) => void conditions.push(node),
    TSInferType: (node) => void inferred.push(node.typeParameter.name),
    TSTypeParameter: (node) => void uses.push(node.name),
    TSMappedType: (node) => void uses.push(node.key),
    TSTypeReference: ({ typeName }) => void (typeName.type === "Identifier" && uses.push(typeName)),
  }).visit(program);

  const edits = new MagicString(text);
  for (const declared of inferred.filter(({ name }) => outer.has(name))) {
    const scope = conditions.findLast(({ extendsType }) => holds(extendsType, declared))?.trueType;
    const inScope = uses.filter((use) => scope && use.name === declared.name && holds(scope, use));
    for (const { start, end, name } of [declared, ...inScope]) edits.update(start, end, `Inferred${name}`);
  }
  return edits.toString();
}
