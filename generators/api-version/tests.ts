import type { CallExpression } from "oxc-parser";
import { appendEntries } from "../edit/lists.ts";
import { asObject, identifierOf, propertyValue, stringOf } from "../edit/literals.ts";
import { editSource, readSource, type Source, textOf, walk } from "../edit/source.ts";
import type { Tree } from "../edit/tree.ts";

/** The calls of `name(…)` or `something.name(…)` whose first argument is a text that `matches`. */
function callsOf(source: Source, name: string, matches: (first: string) => boolean): CallExpression[] {
  const calls: CallExpression[] = [];
  walk(source.program, (node) => {
    if (node.type !== "CallExpression") return;
    const callee = identifierOf(node.callee.type === "MemberExpression" ? node.callee.property : node.callee);
    if (callee === name && matches(stringOf(node.arguments[0]) ?? "")) calls.push(node);
  });
  return calls;
}

export function unpinnedCalls(tree: Tree, test: string, route: string): number {
  const calls = callsOf(readSource(tree, test), "call", (first) => first === route);
  return calls.filter((call) => !propertyValue(call.arguments[1], "version")).length;
}

/** Points a copied test at the new version of its route. */
export function pinVersion(tree: Tree, test: string, route: string, from: number, to: number): void {
  editSource(tree, test, (file) => {
    for (const call of callsOf(file, "call", (first) => first === route)) {
      const options = asObject(call.arguments[1]);
      const version = propertyValue(options, "version");
      if (version && textOf(file, version) === String(from))
        file.edits.update(version.start, version.end, String(to));
      else if (options && !version) appendEntries(file, options, [`version: ${to}`]);
      else if (call.arguments.length === 1) appendEntries(file, call, [`{ version: ${to} }`]);
    }
    for (const call of callsOf(file, "describe", (title) => [route, `${route} v${from}`].includes(title))) {
      const [title] = call.arguments;
      if (title) file.edits.update(title.start + 1, title.end - 1, `${route} v${to}`);
    }
  });
}
