import { deleteRows } from "../db/deletion/delete.ts";
import { translateDatabaseError } from "../db/errors.ts";
import type { EntityManager } from "../db/handle.ts";
import { type AnyRow, describeModel, type ModelDescription } from "../db/models/description.ts";
import { type Field, idOf, isRelation, type RelationField } from "../db/models/field.ts";
import type { Model } from "../db/models/row.ts";
import type { Shape } from "../db/serializers/shape.ts";
import { ApiError, MindoffValidationError } from "../rules/errors.ts";
import { computedDefaultOf } from "../rules/fields.ts";
import type { Strictness } from "../rules/strict.ts";
import { Invalid } from "../rules/values/invalid.ts";
import type { DeleteRule } from "../rules/values/options.ts";
import { requireField } from "./factory.ts";
import { failureFrom } from "./failure.ts";
import type { CurrentProject } from "./running-test.ts";
import { seeded } from "./seeded.ts";

/** What a field must do. A key that is left out is not checked. */
export interface FieldRules {
  /** This serializer's output has the field. */
  shownBy?: Shape;
  /** A new row needs a value, and null is refused. */
  required?: true;
  /** The value of a new row that is given none, or a word such as "now". */
  default?: unknown;
  /** Values that pass the field's rules. */
  takes?: readonly unknown[];
  /** Values that do not, each under its error code. */
  refuses?: Readonly<Record<string, unknown>>;
  /** A second row with the same value is refused. With "caseless", in other letter case too. */
  unique?: true | "caseless";
  /** What deleting the target does to the row. */
  onDelete?: DeleteRule;
}

export interface RuleTools {
  /**
   * Asserts a field's rules, so that a test fails when one of them is dropped or changed.
   *
   * @example
   * await kit.assertField(PostModel, "stars", { required: true, takes: [1, 5], refuses: { min: 0, max: 6 } });
   */
  assertField<Entity extends object>(
    model: Model<Entity>,
    name: keyof NoInfer<Entity> & string,
    rules: FieldRules,
  ): Promise<void>;

  /**
   * Asserts that a second row with the same values in these fields is refused.
   *
   * @example
   * await kit.assertUnique(PriceModel, ["sku", "region"]);
   */
  assertUnique<Entity extends object>(
    model: Model<Entity>,
    names: readonly (keyof NoInfer<Entity> & string)[],
  ): Promise<void>;
}

const show = (value: unknown) => Bun.inspect(value, { compact: true }).replace(/(?<=^.{60}).+/s, "…");

function hasDefault(field: Field, expected: unknown): boolean {
  if (computedDefaultOf(field.kind, field.default)) return field.default === expected;
  return field.default !== undefined && Bun.deepEquals(field.defaultValue(), field.parse(expected));
}

function* valueProblems(field: Field, rules: FieldRules, strict: Strictness): Generator<string> {
  if (rules.shownBy && !rules.shownBy.readable.includes(field)) yield "Its serializer does not show it.";
  if (rules.required && !field.required) yield "It is not required.";
  if ("default" in rules && !hasDefault(field, rules.default)) {
    yield `Its default is ${show(field.default)}, not ${show(rules.default)}.`;
  }
  for (const value of rules.takes ?? []) {
    const result = field.parseNew(value, strict);
    if (result instanceof Invalid) yield `It refuses ${show(value)}. ${result.message}`;
  }
  for (const [code, value] of Object.entries(rules.refuses ?? {})) {
    const result = field.parseNew(value, strict);
    if (!(result instanceof Invalid)) yield `It takes ${show(value)}, which should give "${code}".`;
    else if (result.code !== code) yield `It refuses ${show(value)} with "${result.code}", not "${code}".`;
  }
}

const make = (em: EntityManager, { model }: ModelDescription, values: object) =>
  seeded().factory.make(em, model, values) as Promise<AnyRow>;

async function takesTwin(em: EntityManager, model: ModelDescription, fields: Field[], inOtherCase = false) {
  const given = fields.map((field) => [field.name, isRelation(field) ? {} : seeded().factory.value(field)]);
  const first = await make(em, model, Object.fromEntries(given));
  const same = fields.map(({ name, relation }) => [
    name,
    inOtherCase ? `${first[name]}`.toUpperCase() : relation?.to ? first[name] : idOf(first[name]),
  ]);
  try {
    await make(em, model, Object.fromEntries(same));
    return true;
  } catch (error) {
    const refusal = translateDatabaseError(error) ?? error;
    if (refusal instanceof MindoffValidationError && refusal.errors.some(({ code }) => code === "unique"))
      return false;
    throw error;
  }
}

const OUTCOMES: Record<DeleteRule, string> = {
  cascade: "deletes the row",
  protect: "is refused",
  restrict: "is refused",
  do_nothing: "is refused",
  set_null: "empties the field",
  set_default: "points the row elsewhere",
};

async function outcomeOfDeletion(em: EntityManager, model: ModelDescription, field: RelationField) {
  // The rows that defaults name are made first, so that none of them is the one that goes.
  if ((await em.count(model.model)) === 0) await make(em, model, {});
  const { id, [field.name]: target } = await make(em, model, { [field.name]: {} });
  try {
    await deleteRows(em, field.relation.target.model, { id: idOf(target) } as never, { hard: true });
  } catch (error) {
    const refusal = translateDatabaseError(error) ?? error;
    if (refusal instanceof ApiError && refusal.code === "PROTECTED") return OUTCOMES.protect;
    throw error;
  }
  const row = await em.fork().findOne(model.model, id, { filters: false });
  return OUTCOMES[!row ? "cascade" : row[field.name] === null ? "set_null" : "set_default"];
}

async function deletionProblem(em: EntityManager, model: ModelDescription, field: Field, rule: DeleteRule) {
  if (!isRelation(field) || field.kind === "m2m") return "It is no foreign key.";
  const outcome = await outcomeOfDeletion(em, model, field);
  if (outcome !== OUTCOMES[rule]) return `Deleting its target ${outcome}, which "${rule}" does not do.`;
  // The three rules that refuse differ only inside a larger deletion or transaction.
  return field.relation.onDelete === rule ? undefined : `Its onDelete is not "${rule}".`;
}

const CHANGED_ON_PURPOSE = "If that was meant, change this test to match.";

export function ruleTools(currentProject: CurrentProject): RuleTools {
  const tools: RuleTools = {
    async assertField(given, name, rules) {
      const fail = failureFrom(tools.assertField);
      const { em, runtime } = currentProject();
      const model = describeModel(given);
      const field = requireField(model, name);
      const { unique, onDelete } = rules;
      const problems = [
        ...valueProblems(field, rules, runtime.strict),
        unique &&
          (await takesTwin(em, model, [field], unique === "caseless")) &&
          "Two rows can share a value.",
        onDelete && (await deletionProblem(em, model, field, onDelete)),
      ].flatMap((problem) => (problem ? `  ${problem}` : []));
      if (problems.length === 0) return;
      throw fail([`${model.label}.${name} is not as expected.`, ...problems, CHANGED_ON_PURPOSE].join("\n"));
    },

    async assertUnique(given, names) {
      const fail = failureFrom(tools.assertUnique);
      const model = describeModel(given);
      const fields = names.map((name) => requireField(model, name));
      if (!(await takesTwin(currentProject().em, model, fields))) return;
      throw fail(`Two rows of ${model.label} can share ${names.join(" and ")}. ${CHANGED_ON_PURPOSE}`);
    },
  };
  return tools;
}
