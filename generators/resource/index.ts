import { defineGenerator, type Prompt } from "../definition.ts";
import { filePrompts } from "../model/file-prompts.ts";
import { withFileFields } from "../model/from-file.ts";
import { modelPrompts, uniqueAmongLivePrompt } from "../model/prompts.ts";
import { MIGRATE_NEXT } from "../model/stage.ts";
import { ACCESS_CHOICES } from "../project/access.ts";
import { checkOwner, modelFor, parsePath, type ResourceAnswers } from "./check.ts";
import { stageResource } from "./stage.ts";

export default defineGenerator<ResourceAnswers>({
  name: "resource",
  description: "Add REST routes and tests for a new or existing model",
  examples: [
    "mindoff resource blog/Post title:string body:text author:fk=auth/User --access read --owner author",
    "mindoff resource notes/Note text:text scan:file:null user:fk=auth/User --owner user --soft-delete",
    "mindoff resource notes/Remark note:fk=Note text:text --owner note.user",
    "mindoff resource blog/Comment post:fk=Post body:text --path 'posts/:post/comments'",
    "mindoff resource blog/Post --path staff/posts --access admin",
    "mindoff resource shop/Product --from products.xlsx",
  ],
  prompts: [
    {
      kind: "text",
      name: "name",
      message: "The app and the model, new or existing",
      placeholder: "<app>/<Name>",
      positional: true,
      required: true,
      creates: "resource",
      validate: (name, _, tree) => void modelFor(tree, { name }),
    },
    ...(modelPrompts as readonly Prompt<ResourceAnswers>[]),
    {
      kind: "text",
      name: "path",
      message: "The path under the app's prefix, as in posts/:post/comments (the model's plural, if none)",
      placeholder: "PATH",
      validate: (path) => void parsePath(path),
    },
    {
      kind: "choice",
      name: "access",
      message: "Who may use it?",
      choices: ACCESS_CHOICES,
      default: "authenticated",
    },
    {
      kind: "text",
      name: "owner",
      message: "The way from a row to its owners, such as author, task.by or org.members (none, if empty)",
      placeholder: "FIELD",
      validate: (owner, answers, tree) => void checkOwner(tree, answers, owner),
    },
    uniqueAmongLivePrompt as Prompt<ResourceAnswers>,
    ...(filePrompts as readonly Prompt<ResourceAnswers>[]),
  ],

  async stage(tree, given) {
    const file = await withFileFields(tree, given);
    const { model, isNewModel, url, testFile, warnings } = stageResource(tree, file.answers);
    return {
      summary: `Added ${url}, which serves ${isNewModel ? "the new model " : ""}${model.label}.`,
      warnings: [...file.warnings, ...warnings],
      next: [...(isNewModel ? [MIGRATE_NEXT] : []), ...file.next, `bun test ${testFile}`],
    };
  },
});
