import type { Node } from "oxc-parser";
import { propertyValue, stringOf } from "../edit/literals.ts";
import { lineAt, parseSource, type Source, textOf, walk } from "../edit/source.ts";
import { suggestion } from "../names.ts";
import type { Finding } from "./finding.ts";

/** The arguments of a call that name a response code. */
function codeArguments(source: Source, node: Node): (Node | undefined)[] {
  if (node.type !== "CallExpression" && node.type !== "NewExpression") return [];
  const callee = textOf(source, node.callee);
  if (callee === "respond.json" || callee === "ApiError") return [node.arguments[0]];
  if (callee === "MindoffValidationError") return [node.arguments[1]];
  return /^ensure\b/.test(callee) ? [propertyValue(node.arguments.at(-1), "code")] : [];
}

/** The response codes that a file spells out and that are not among `known`. */
export function codeFindings(file: string, text: string, known: readonly string[]): Finding[] {
  // Most files name only known codes, and need no syntax tree to show it.
  const named = [...text.matchAll(/(?:respond\s*\.json|ApiError)\(\s*(?:["'`](\w+)["'`])?/g)];
  const isPlain = named.every(([, code]) => code && known.includes(code));
  if (isPlain && !/\bensure\b|MindoffValidationError/.test(text)) return [];

  const source = parseSource(file, text);
  const findings: Finding[] = [];
  walk(source.program, (node) => {
    const choices = codeArguments(source, node).flatMap((each): (Node | undefined)[] =>
      each?.type === "ConditionalExpression" ? [each.consequent, each.alternate] : [each],
    );
    for (const code of choices.map(stringOf)) {
      if (code === undefined || known.includes(code)) continue;
      const message = `${file}:${lineAt(text, node.start)} uses the unknown response code ${code}.${suggestion(code, known)} Add it to config/responses.csv, or correct it.`;
      findings.push({ file, message });
    }
  });
  return findings;
}
