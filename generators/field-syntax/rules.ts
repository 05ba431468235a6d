import { KINDS } from "../../runtime/rules/fields.ts";
import { newFieldNameProblem, propertyNameProblem } from "../../runtime/rules/reserved-names.ts";
import { DELETE_RULES, MODIFIER_NAMES, WORDING } from "../../runtime/rules/values/options.ts";
import { type FieldSpec, isRelation, MAX_LEAST_ITEMS, MODIFIERS, modifiersOf, typeOf } from "./types.ts";
import { valuesProblem } from "./values.ts";

// A list of objects is two levels of JSON, and this keeps the deepest within a body's usual limit.
const MAX_DEPTH = 4;
const MODEL_NAME = /^(?:[\w-]+\/)?[\w-]+$/;

/** Why a field cannot be used, with the fix; undefined when it can. */
export function fieldProblem(field: FieldSpec): string | undefined {
  return (
    nameProblem(field.name) ??
    argumentProblem(field) ??
    modifierProblem(field) ??
    listProblem(field) ??
    relationProblem(field) ??
    valuesProblem(field)
  );
}

/** Why a well-formed field is one for a payload only. */
export function payloadOnlyProblem({ name, isObject, list }: FieldSpec): string | undefined {
  if (!isObject && !list && !name.includes(".")) return undefined;
  return `Only a payload has lists, objects and dotted names. A model keeps such values in ${name.split(".")[0]}:json, or in rows of another model.`;
}

function nameProblem(name: string): string | undefined {
  if (name === "") return "It needs a name before the first colon, as in title:string.";
  const parts = name.split(".");
  if (parts.length > MAX_DEPTH) return `A name has at most ${MAX_DEPTH} parts.`;
  return parts.map(propertyNameProblem).find(Boolean);
}

function argumentProblem(field: FieldSpec): string | undefined {
  if (isRelation(field) && !MODEL_NAME.test(field.target ?? "")) {
    return `${field.type} needs the model that it points to, as in ${field.name}:${field.type}=blog/Post.`;
  }
  if (KINDS[field.type].syntax.argument !== "values") return undefined;
  const values = field.values ?? [];
  if (values.length === 0) return `enum needs its values, as in ${field.name}:enum=draft,published.`;
  if (values.includes("")) return "One of its values is empty. Remove the extra comma.";
  if (values.some((value) => /[:,"\p{C}]|[^\S ]/u.test(value))) {
    return 'A value cannot hold a colon, a comma or a quote. Use "_", as in in_review.';
  }
  const repeated = values.find((value, position) => values.indexOf(value) !== position);
  return repeated === undefined ? undefined : `It lists the value "${repeated}" twice. Keep one.`;
}

function modifierProblem(field: FieldSpec): string | undefined {
  const allowed = modifiersOf(field);
  const stray = MODIFIER_NAMES.find(
    (modifier) => field[modifier] !== undefined && field[modifier] !== false && !allowed.includes(modifier),
  );
  if (!stray) return combinationProblem(field);
  if (field.type === "fk" && stray === "unique")
    return `A unique foreign key is written one=${field.target}.`;
  if (field.type === "text" && (stray === "unique" || stray === "index")) {
    return `PostgreSQL cannot index text of any length. Use ${field.name}:string:max=500:${stray}.`;
  }
  if (isRelation(field) && stray === "index") return "A relation is always indexed. Remove index.";
  return `The type ${typeOf(field)} does not take ${stray}. It takes ${allowed.join(", ")}.`;
}

function combinationProblem(field: FieldSpec): string | undefined {
  if (field.blank && Number(field.min) > 0) return "min refuses the empty text that blank allows. Keep one.";
  const empty = WORDING.find((modifier) => field[modifier]?.trim() === "");
  return empty && `${empty} needs some text, as in ${MODIFIERS[empty].example}.`;
}

function listProblem({ list, min_items, max_items, default: given }: FieldSpec): string | undefined {
  if (!list) return (min_items ?? max_items) && "min_items and max_items are for a list. Add :list.";
  if (given !== undefined) return "A list takes no default. Add :null for one that may be left out.";
  if (!/^\d{1,9}$/.test(min_items ?? "0") || Number(min_items) > MAX_LEAST_ITEMS) {
    return `min_items must be a whole number from 0 to ${MAX_LEAST_ITEMS}.`;
  }
  if (!/^[1-9]\d{0,8}$/.test(max_items ?? "1")) return "max_items must be a whole number above 0.";
  return Number(min_items) > Number(max_items)
    ? `min_items (${min_items}) is above max_items (${max_items}).`
    : undefined;
}

function relationProblem(field: FieldSpec): string | undefined {
  if (field.on_delete !== undefined && !DELETE_RULES.includes(field.on_delete)) {
    return `on_delete is one of ${DELETE_RULES.join(", ")}.`;
  }
  if (field.on_delete === "set_null" && !field.null) {
    return "on_delete=set_null empties the field, so it must allow that. Add :null.";
  }
  if (field.on_delete === "set_default" && field.default === undefined) {
    return field.type === "one"
      ? "A one-to-one field has no default to fall back on. Use on_delete=set_null with :null."
      : "on_delete=set_default needs the id to fall back on. Add :default=<id>.";
  }
  if (field.to !== undefined && field.default !== undefined) return "A relation with to takes no default.";
  if (field.through !== undefined && !MODEL_NAME.test(field.through)) {
    return `through needs the model that holds the links, as in ${MODIFIERS.through.example}.`;
  }
  if (isRelation(field) && field.default === "") return "The default must be the id of a row.";
  const related = field.related === undefined ? undefined : newFieldNameProblem(field.related);
  return related && `related=${field.related} cannot be used. ${related}`;
}
