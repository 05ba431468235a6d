import type { Node } from "oxc-parser";
import { findOptions, identifierOf, keyOf, propertiesOf, stringOf } from "../edit/literals.ts";
import { parseSource, type Source, walk } from "../edit/source.ts";
import type { Tree } from "../edit/tree.ts";
import { GeneratorError, problemOf } from "../errors.ts";
import { stageFieldRemoval } from "../field/remove.ts";
import { requireOwnModel } from "../model/read.ts";
import { importTargets, specifiersIn } from "../project/modules.ts";
import type { Removal } from "./targets.ts";

/** `blog/Post title body` and `blog/Post.title blog/Post.body` name the same two fields. */
export function fieldTargets(typed: readonly string[]): string[] {
  let model = "";
  const targets = typed.flatMap((word) => {
    if (!word.includes("/")) return `${model}.${word}`;
    model = word.split(".")[0] ?? "";
    return word.includes(".") ? word : [];
  });
  if (targets.length > 0 && targets.every((target) => /^[^.]+\.[^.]+$/.test(target))) return targets;
  throw new GeneratorError("Name the model and its field, as in `mindoff remove field blog/Post title`.");
}

/** Whether code spells a field's name as a property, a key or a text such as "-title" or "title__in". */
function usesField(source: Source, name: string, isOwnFile: boolean): boolean {
  const isModelFile = source.text.includes("defineModel(");
  // An API's `name` or a resource's `path` is an option, even where a field is called the same.
  const options = ["defineApi", "defineResource"].flatMap((callee) =>
    propertiesOf(findOptions(source, callee)),
  );
  const isOption = (node: Node | undefined) => options.some(([, property]) => property === node);
  let found = false;
  walk(source.program, (node, parent) => {
    if (node.type === "MemberExpression" && identifierOf(node.property) === name) {
      const isCalled = parent?.type === "CallExpression" && parent.callee === node;
      // In another model's file, `row.title` is that model's own, and `row.post.title` may be ours.
      found ||= !isCalled && (isOwnFile || !isModelFile || node.object.type === "MemberExpression");
    } else if (!isModelFile) {
      found ||= keyOf(node) === name && !isOption(node);
      found ||= stringOf(node)?.replace(/^-|__\w+$/g, "") === name && !isOption(parent);
    }
  });
  return found;
}

export function removeField(tree: Tree, target: string): Removal {
  const [typedModel = "", name = ""] = target.split(".");
  const { label, file } = requireOwnModel(tree, typedModel);
  stageFieldRemoval(tree, typedModel, name);
  const appearsIn = (path: string, text: string) => {
    // A test says `status` and `data` of its responses, and fails by itself where it means the field.
    if (!text.includes(name) || /\.test\.\w+$/.test(path)) return false;
    const knowsModel =
      path === file ||
      specifiersIn(path, text).some((specifier) => importTargets(path, specifier).includes(file));
    if (!knowsModel) return false;
    return (
      problemOf(() => parseSource(path, text)) !== undefined ||
      usesField(parseSource(path, text), name, path === file)
    );
  };
  return {
    label: `${label}.${name}`,
    mentions: [{ says: `uses ${label}.${name}`, appearsIn }],
    next: ["bun run typecheck"],
  };
}
