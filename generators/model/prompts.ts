import type { Prompt } from "../definition.ts";
import { problemOf } from "../errors.ts";
import { parseFields } from "../field-syntax/parse.ts";
import { checkNewFields, parseLiveGroups, parseUniqueGroups } from "./check.ts";
import { type ModelAnswers, newModel } from "./stage.ts";

/** What a new model is asked after its name. `resource` asks the same. */
export const modelPrompts: readonly Prompt<ModelAnswers>[] = [
  {
    kind: "fields",
    of: "model",
    name: "fields",
    message: "Fields, each name:type[:modifier…]",
    placeholder: "FIELD",
    positional: true,
    validate: (texts, answers, tree) =>
      problemOf(() => checkNewFields(tree, newModel(tree, answers), parseFields(texts))),
  },
  {
    kind: "choice",
    name: "id",
    message: "Kind of id",
    default: "uuid",
    choices: [
      { value: "uuid", description: "A UUIDv7, made for each row" },
      { value: "int", description: "Counts up from 1" },
      { value: "string", description: "Given by the caller" },
    ],
  },
  {
    kind: "texts",
    name: "unique",
    message: "Groups of fields that are unique together, each a,b",
    placeholder: "a,b",
    // A file's fields are not known until it is read, and staging checks the groups again.
    validate: (texts, { fields, from }) =>
      from ? undefined : problemOf(() => parseUniqueGroups(texts, parseFields(fields))),
  },
  { kind: "confirm", name: "softDelete", message: "Hide deleted rows, so that they can be restored" },
];

/** Each generator asks this after its own, since Plop takes the earlier answers by their position. */
export const uniqueAmongLivePrompt: Prompt<ModelAnswers> = {
  kind: "texts",
  name: "uniqueAmongLive",
  message: "Fields or groups that are unique among the rows that are not deleted, each a or a,b",
  placeholder: "a,b",
  // Given without --soft-delete, it is refused rather than skipped.
  when: ({ softDelete, uniqueAmongLive = [] }) => softDelete || uniqueAmongLive.length > 0,
  validate: (uniqueAmongLive, answers) =>
    answers.from
      ? undefined
      : problemOf(() => parseLiveGroups({ ...answers, uniqueAmongLive }, parseFields(answers.fields))),
};
