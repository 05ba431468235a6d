import type { Tree } from "../edit/tree.ts";
import { GeneratorError } from "../errors.ts";
import { stageFieldRemoval } from "../field/remove.ts";
import { requireOwnModel } from "../model/read.ts";
import { importTargets, specifiersIn } from "../project/modules.ts";
import type { Mention } from "./dependents.ts";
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

/** A name as a string, a key or a property, in a file that imports the model. */
function propertyMention(name: string, label: string, modelFile: string): Mention {
  return {
    pattern: new RegExp(`["'\`]-?${name}(?:__\\w+)?["'\`]|\\.${name}\\b(?!\\()|[{,]\\s*${name}\\s*[:,}]`),
    says: `uses ${label}.${name}`,
    where: (path, text) =>
      specifiersIn(path, text).some((specifier) => importTargets(path, specifier).includes(modelFile)),
  };
}

export function removeField(tree: Tree, target: string): Removal {
  const [typedModel = "", name = ""] = target.split(".");
  const { label, file } = requireOwnModel(tree, typedModel);
  stageFieldRemoval(tree, typedModel, name);
  return { label: `${label}.${name}`, mentions: [propertyMention(name, label, file)] };
}
