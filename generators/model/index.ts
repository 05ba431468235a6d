import { defineGenerator } from "../definition.ts";
import { problemOf } from "../errors.ts";
import { filePrompts } from "./file-prompts.ts";
import { withFileFields } from "./from-file.ts";
import { modelPrompts, uniqueAmongLivePrompt } from "./prompts.ts";
import { MIGRATE_NEXT, type ModelAnswers, newModel, stageModel } from "./stage.ts";

export default defineGenerator<ModelAnswers>({
  name: "model",
  description: "Add a model, with its serializer and test",
  examples: [
    "mindoff model blog/Post title:string:max=200 body:text status:enum=draft,live:default=draft",
    "mindoff model blog/Comment post:fk=blog/Post:on_delete=cascade:related=comments author:fk=auth/User",
    "mindoff model shop/Price sku:slug region:string amount:decimal:min=0 --id int --unique sku,region",
    "mindoff model shop/Product sku:string:unique --from products.csv",
  ],
  prompts: [
    {
      kind: "text",
      name: "name",
      message: "The app and the model's name",
      placeholder: "<app>/<Name>",
      positional: true,
      required: true,
      creates: "model",
      validate: (name, _, tree) => problemOf(() => newModel(tree, { name })),
    },
    ...modelPrompts,
    uniqueAmongLivePrompt,
    ...filePrompts,
  ],
  async stage(tree, given) {
    const { answers, warnings, next } = await withFileFields(tree, given);
    const { label, table } = stageModel(tree, answers);
    return {
      summary: `Added the model ${label}, for the table ${table}.`,
      warnings,
      next: [MIGRATE_NEXT, ...next],
    };
  },
});
