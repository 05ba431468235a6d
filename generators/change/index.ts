import { shellWord } from "../answers.ts";
import { defineGenerator } from "../definition.ts";
import { removeEntries } from "../edit/lists.ts";
import { keyOf, propertyValue } from "../edit/literals.ts";
import { editSource } from "../edit/source.ts";
import { Tree } from "../edit/tree.ts";
import { GeneratorError } from "../errors.ts";
import { parseFields } from "../field-syntax/parse.ts";
import type { FieldSpec } from "../field-syntax/types.ts";
import { refuseUnloadable, stageMigration } from "../migration/stage.ts";
import { checkNewFields } from "../model/check.ts";
import { type NewField, withTarget } from "../model/relations.ts";
import { snakeCase, suggestion } from "../names.ts";
import { type ModelInfo, modelOptions, requireOwnModel } from "../project/models.ts";
import { adoptedColumnOf, adoptedWarning, refuseRewrites } from "./adopted.ts";
import { restateField } from "./restate.ts";
import { restateTest } from "./tests.ts";

type ChangeAnswers = { name: string; fields: string[]; fill: string[]; rename: string[] };

function currentField({ label, fields }: ModelInfo, name: string): FieldSpec {
  const field = fields.find((each) => each.name === name);
  if (field) return field;
  const hint = suggestion(
    name,
    fields.map((each) => each.name),
  );
  throw new GeneratorError(
    `${label} has no field ${name} to change.${hint} To add one, run \`mindoff field\`.`,
  );
}

/** Checks the FIELDs as if they were new, on a model that lacks them. */
function checkFields(tree: Tree, typed: string, texts: readonly string[]): NewField[] {
  const model = requireOwnModel(tree, typed);
  const specs = parseFields(texts).map((spec) => {
    const { target, related } = currentField(model, spec.name);
    // Code elsewhere uses the reverse side, so it stays as long as the target does.
    const keepsSide = related !== undefined && withTarget(tree, model, spec).target === target;
    return keepsSide ? { related, ...spec } : spec;
  });
  const without = new Tree(tree.root);
  editSource(without, model.file, (file) => {
    const fields = propertyValue(modelOptions(file, model.label), "fields");
    if (fields) removeEntries(file, fields, (entry) => specs.some(({ name }) => name === keyOf(entry)));
  });
  return checkNewFields(without, requireOwnModel(without, typed), specs);
}

/** A flag of `makemigrations`, whose words may leave the model out. */
function flagWith(flag: string, { label }: ModelInfo, words: readonly string[]): string[] {
  return words.length === 0
    ? []
    : [flag, ...words.map((word) => (/^\w+\//.test(word) ? word : `${label}.${word}`))];
}

export default defineGenerator<ChangeAnswers>({
  name: "change",
  description: "Restate fields of a model, with their migration",
  examples: [
    "mindoff change blog/Post title:string:max=300",
    "mindoff change blog/Post language:string --fill language=en",
    "mindoff change blog/Post status:enum=draft,published --rename status.live=published",
  ],
  destructive: true,
  prompts: [
    {
      kind: "text",
      name: "name",
      message: "The model",
      placeholder: "<app>/<Name>",
      positional: true,
      required: true,
      picks: "model",
      validate: (name, _, tree) => void requireOwnModel(tree, name),
    },
    {
      kind: "texts",
      name: "fields",
      message: "The fields as they should be, each name:type[:modifier…]",
      placeholder: "FIELD",
      positional: true,
      required: true,
      validate: (texts, { name }, tree) => void checkFields(tree, name, texts),
    },
    {
      kind: "texts",
      name: "fill",
      message: "Values for the rows that lack a newly required field, as in language=en",
      placeholder: "FIELD=VALUE",
    },
    {
      kind: "texts",
      name: "rename",
      message: "New names for an enum's stored values, as in status.live=published",
      placeholder: "OLD=NEW",
    },
  ],

  async stage(tree, { name, fields: texts, fill, rename }) {
    const model = requireOwnModel(tree, name);
    const fields = checkFields(tree, name, texts);
    refuseRewrites(tree, model, "--fill", fill);
    refuseRewrites(tree, model, "--rename", rename);
    const warnings = fields.flatMap((field) => {
      const before = tree.read(model.file);
      const old = currentField(model, field.name);
      const column = adoptedColumnOf(tree, model, field.name);
      const { kept, dropped } = restateField(tree, model, old, field);
      if (tree.read(model.file) === before) return [];
      const loss = `${model.label}.${field.name} loses ${dropped.join(" and ")}, which the FIELD does not state.`;
      return [
        ...(dropped.length > 0 ? [loss] : []),
        ...(column ? [adoptedWarning(column, old, field)] : []),
        ...restateTest(tree, model, field, kept),
      ];
    });
    const names = fields.map((field) => field.name);
    if (tree.changes().length === 0)
      throw new GeneratorError(`${model.label} already has ${texts.join(" ")}.`);
    await refuseUnloadable(tree);
    const migrated = await stageMigration(tree, {
      title: snakeCase(`change ${model.name} ${names.join(" ")}`),
      // The preview shows what would be lost, and asks.
      flags: ["--yes", ...flagWith("--fill", model, fill), ...flagWith("--rename", model, rename)],
      fillCommand(subject) {
        const fills = ["--fill", ...fill, `${subject.replace(`${model.label}.`, "")}=VALUE`];
        const renames = rename.length > 0 ? ["--rename", ...rename] : [];
        return `mindoff change ${[model.label, ...texts, ...renames, ...fills].map(shellWord).join(" ")}`;
      },
    });
    return {
      summary: `Changed ${names.join(", ")} of ${model.label}.`,
      warnings: [...warnings, ...migrated.warnings],
      next: ["bun run typecheck && bun test", ...migrated.next],
    };
  },
});
