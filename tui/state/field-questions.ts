import { quoteValue } from "../../generators/field-syntax/format.ts";
import { unquoteValue } from "../../generators/field-syntax/parse.ts";
import { fieldProblem } from "../../generators/field-syntax/rules.ts";
import {
  type FieldSpec,
  MODIFIERS,
  measureOf,
  modifiersOf,
  TABLE_MODIFIERS,
  typeOf,
} from "../../generators/field-syntax/types.ts";
import { type FieldKind, isScalarKind, KIND_NAMES, KINDS } from "../../runtime/rules/fields.ts";
import { newFieldNameProblem } from "../../runtime/rules/reserved-names.ts";
import { type DeleteRule, LISTING, type ModifierName } from "../../runtime/rules/values/options.ts";
import { type Choice, type Entries, humanize, listOf, type Question, textOf } from "../cli/question.ts";

export interface FieldContext {
  /** A payload has no relations, indexes or reserved names. */
  isPayload: boolean;
  /** The models that a relation can point to. */
  targets: Choice[];
  takenNames: readonly string[];
}

const OBJECT: Choice = {
  key: "object",
  label: "object",
  description: "Has keys of its own, such as address.city",
};

const ON_DELETE: Record<DeleteRule, string> = {
  cascade: "Delete this row too",
  protect: "Refuse the deletion",
  restrict: "Refuse, unless a cascade takes it",
  set_null: "Empty this field",
  set_default: "Fall back on the default",
  do_nothing: "Leave it to the database",
};

const MEASURES = { size: "size, in MB", length: "length, in characters", value: "value" };

const plain = (keys: readonly string[]): Choice[] => keys.map((key) => ({ key, label: key }));

/** The questions that build one field, and the field that the entries so far describe. */
export function fieldQuestions(entries: Entries, context: FieldContext) {
  const name = textOf(entries["name"]).trim();
  const chosen = textOf(entries["type"]) || "string";
  const type = chosen === OBJECT.key ? "json" : (chosen as FieldKind);
  const field: FieldSpec = { name: "field", type, ...(chosen === OBJECT.key && { isObject: true }) };
  const questions: Question[] = [];
  const ask = (question: Omit<Question, "label">) =>
    questions.push({ ...question, label: humanize(question.name) });

  const problem = nameProblem(name, context);
  if (!problem) field.name = name;
  ask({
    name: "name",
    kind: "text",
    message: "What is the field called?",
    help: context.isPayload
      ? "Such as title, or items.sku for a key of the object items."
      : "Such as title or is_published.",
    value: textOf(entries["name"]),
    problem,
  });
  const types = KIND_NAMES.filter((each) => !context.isPayload || isScalarKind(each));
  const choices: Choice[] = types.map((key) => ({
    key,
    label: key,
    description: KINDS[key].syntax.description,
  }));
  if (context.isPayload) choices.push(OBJECT);
  ask({ name: "type", kind: "choice", message: "What does it hold?", value: chosen, choices });

  const { argument } = KINDS[type].syntax;
  if (argument === "values") {
    const value = textOf(entries["values"]);
    field.values = (value.match(/"[^"]*"|[^\s,]+/g) ?? []).map(unquoteValue);
    const problem = field.values.length === 0 ? "Give at least one value." : fieldProblem(field);
    ask({
      name: "values",
      kind: "text",
      message: "Which values are allowed?",
      help: "Such as draft, published.",
      value,
      problem,
    });
  } else if (argument === "target") {
    field.target = textOf(entries["target"]) || (context.targets[0]?.key ?? "");
    ask({
      name: "target",
      kind: "choice",
      message: "Which model does it point to?",
      value: field.target,
      choices: context.targets,
    });
  }

  const withheld: readonly ModifierName[] = context.isPayload ? TABLE_MODIFIERS : LISTING;
  const offered = modifiersOf(field).filter((each) => !withheld.includes(each));
  const ticked = offered.filter((each) => listOf(entries["options"]).includes(each));
  const options = offered.map((key) => ({ key, label: key, description: MODIFIERS[key].description }));
  ask({
    name: "options",
    kind: "choices",
    message: "Anything else? Tick what applies.",
    value: ticked,
    choices: options,
  });

  // A default is judged by the bounds, and on_delete by the default, so they are asked in that order.
  const rank = (modifier: ModifierName) => ["default", "on_delete"].indexOf(modifier);
  for (const modifier of ticked.toSorted((a, b) => rank(a) - rank(b))) {
    if (MODIFIERS[modifier].takes === "flag") Object.assign(field, { [modifier]: true });
    else ask(modifierQuestion(field, modifier, textOf(entries[modifier]), context));
  }
  return { questions, field };
}

function nameProblem(name: string, { isPayload, takenNames }: FieldContext): string | undefined {
  if (name === "") return "Give the field a name.";
  if (takenNames.some((taken) => taken.toLowerCase() === name.toLowerCase())) {
    return `There is already a field called "${name}".`;
  }
  return isPayload ? fieldProblem({ name, type: "string" }) : newFieldNameProblem(name);
}

/** Also sets the modifier on `field`. */
function modifierQuestion(
  field: FieldSpec,
  name: ModifierName,
  entry: string,
  context: FieldContext,
): Omit<Question, "label"> {
  const choices = choicesFor(field, name, context);
  const isListed = choices?.some(({ key }) => key === entry) ?? true;
  const value = isListed ? entry : name === "on_delete" ? "protect" : (choices?.[0]?.key ?? "");
  const earlier = fieldProblem(field);
  Object.assign(field, { [name]: name === "default" ? value : value.trim() });
  const own = earlier ? undefined : fieldProblem(field);
  const problem = own && value === "" ? `Give a value, or untick ${name} under Options.` : own;
  return {
    name,
    kind: choices ? "choice" : "text",
    message: boundMessage(field, name) ?? MODIFIERS[name].description,
    help: name === "default" ? KINDS[field.type].syntax.defaultHelp : undefined,
    value,
    ...(choices && { choices }),
    problem: problem?.replace(/Add :(null|default|list)\S*$/, "Tick $1 under Options."),
  };
}

function boundMessage(field: FieldSpec, modifier: ModifierName): string | undefined {
  if (modifier !== "min" && modifier !== "max") return undefined;
  const unit = MEASURES[measureOf(field) ?? "value"];
  return `The ${modifier === "min" ? "least" : "greatest"} ${unit}`;
}

function choicesFor(
  field: FieldSpec,
  modifier: ModifierName,
  { targets }: FieldContext,
): Choice[] | undefined {
  if (modifier === "through") {
    const others = targets.filter(({ key }) => !["self", "auth/User", field.target].includes(key));
    return others.length > 0 ? others : undefined;
  }
  if (modifier === "on_delete") {
    return Object.entries(ON_DELETE).map(([key, description]) => ({ key, label: key, description }));
  }
  if (modifier !== "default") return undefined;
  const listed = field.values ?? KINDS[field.type].syntax.defaultChoices;
  return listed && plain(listed);
}

/** The entries that would build this field, for changing it. */
export function entriesOfField(field: FieldSpec): Entries {
  const used = modifiersOf(field).filter((modifier) => field[modifier] !== undefined);
  return {
    ...Object.fromEntries(used.map((modifier) => [modifier, String(field[modifier])])),
    name: field.name,
    type: typeOf(field),
    values: field.values?.map(quoteValue).join(", ") ?? "",
    target: field.target ?? "",
    options: used,
  };
}
