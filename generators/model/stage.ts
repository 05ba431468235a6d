import type { ImportSpec } from "../edit/imports.ts";
import type { Tree } from "../edit/tree.ts";
import { GeneratorError } from "../errors.ts";
import { literal } from "../field-syntax/code.ts";
import { parseFields } from "../field-syntax/parse.ts";
import { type IdKind, parseModelName } from "../project/model-names.ts";
import { type ModelInfo, modelNamed } from "../project/models.ts";
import { requireApp, wireModel } from "../project/wiring.ts";
import { renderTemplate } from "../template.ts";
import { checkNewFields, checkNewTable, parseLiveGroups, parseUniqueGroups } from "./check.ts";
import { fieldsCode, relatedBlock } from "./code.ts";
import type { ReadingAnswers } from "./file-prompts.ts";
import { fieldTest, groupTest, inNameOrder } from "./rule-tests.ts";

export type ModelAnswers = {
  name: string;
  fields: string[];
  id: string;
  unique: string[];
  uniqueAmongLive: string[];
  softDelete: boolean;
  from?: string;
} & ReadingAnswers;

export const MIGRATE_NEXT = "mindoff makemigrations && mindoff migrate";

/** A model that does not exist yet, with no fields; or a refusal of its name. */
export function newModel(tree: Tree, { name, id, softDelete }: Partial<ModelAnswers>): ModelInfo {
  const names = parseModelName(name ?? "");
  const existing = modelNamed(tree, names);
  if (existing) {
    throw new GeneratorError(
      existing.app === "auth"
        ? "auth/User is built in. Point to it with fk=auth/User or one=auth/User."
        : `The model ${existing.label} already exists, in ${existing.file}. Add to it with \`mindoff field ${existing.label} FIELD…\`.`,
    );
  }
  requireApp(tree, names.app);
  const model = {
    ...names,
    id: (id || "uuid") as IdKind,
    softDelete: softDelete ?? false,
    fields: [],
    groups: [],
    serializer: `${names.name}Serializer`,
  };
  checkNewTable(tree, model);
  return model;
}

/** Stages a model, its serializer, its test and its place in the app. */
export function stageModel(tree: Tree, answers: ModelAnswers): ModelInfo {
  const model = newModel(tree, answers);
  const fields = checkNewFields(tree, model, parseFields(answers.fields));
  const groups = parseUniqueGroups(answers.unique, fields);
  const liveGroups = parseLiveGroups(answers, fields);
  const code = fieldsCode(model, fields, {
    localName: () => undefined,
    isTaken: (name) => name === model.binding,
  });

  const source = renderTemplate(import.meta.dir, "model.ts", {
    model,
    imports: sortedImports([
      { from: "mindoff", named: ["defineModel", "defineSerializer"] },
      ...code.imports,
    ]),
    options: [
      model.id !== "uuid" && `id: ${literal(model.id)}`,
      model.softDelete && "softDelete: true",
      groups.length > 0 && `unique: ${literal(groups)}`,
      liveGroups.length > 0 && `uniqueAmongLive: ${literal(liveGroups)}`,
    ].filter(Boolean),
    entries: code.entries,
    listed: ["id", ...fields.map(({ name }) => name), "created_at", "updated_at"],
    related: code.related.length > 0 ? relatedBlock(code.related) : "",
  });
  const ruleTests = [
    ...inNameOrder(fields).map((field) => fieldTest(model, field, model.serializer)),
    ...[...groups, ...liveGroups].map((names) => groupTest(model, names)),
  ];
  tree.create(model.file, source);
  tree.create(model.testFile, renderTemplate(import.meta.dir, "model.test.ts", { model, ruleTests }));
  wireModel(tree, model.app, model.binding, `./models/${model.snake}.ts`);
  return { ...model, fields, groups: [...groups, ...liveGroups] };
}

/** One import for each file: the package, then other apps, then this one. */
function sortedImports(specs: readonly ImportSpec[]): ImportSpec[] {
  // Not localeCompare, whose tables take 5 ms to load.
  const nameOrder = (name: string) => name.replace(/^type /, "").toLowerCase();
  const order = (from: string) => (from.startsWith(".") ? from : "");
  return [...Map.groupBy(specs, ({ from }) => from)]
    .sort(([left], [right]) => (order(left) < order(right) ? -1 : 1))
    .map(([from, parts]) => ({
      from,
      named: parts.flatMap(({ named = [] }) => named).sort((a, b) => (nameOrder(a) < nameOrder(b) ? -1 : 1)),
    }));
}
