import { closest, distance } from "fastest-levenshtein";
import { type FieldKind, KIND_NAMES, KINDS } from "../../runtime/rules/fields.ts";
import { MODIFIER_NAMES, type ModifierName, WORDING } from "../../runtime/rules/values/options.ts";
import { FieldSyntaxError } from "./error.ts";
import { fieldProblem } from "./rules.ts";
import { type FieldSpec, MODIFIERS, modifiersOf, typeOf } from "./types.ts";

const MAX_FIELD_LENGTH = 4000;
const MAX_FIELDS = 500;

// What people type when they come from Django, Rails or SQL.
const OTHER_SPELLINGS = new Map<string, string>([
  ["nullable", "null"],
  ["optional", "null"],
  ["max_length", "max"],
  ["to_field", "to"],
  ["related_name", "related"],
  ["verbose_name", "label"],
  ["help_text", "description"],
]);

/**
 * Reads one `name:type[:modifier…]`, or throws a `FieldSyntaxError` that names the fix.
 *
 * @example
 * parseField("title:string:max=200"); // { name: "title", type: "string", max: "200" }
 */
export function parseField(text: string): FieldSpec {
  const refuse = (reason: string) => new FieldSyntaxError(text, reason);
  if (text.length > MAX_FIELD_LENGTH) throw refuse(`A field is at most ${MAX_FIELD_LENGTH} characters long.`);

  const [name = "", typeText = "", ...segments] =
    text.trim().match(/(?<=^|:)(?:(?:default|label|description)="(?:[^"\\]|\\.)*"(?=:|$)|[^:]*)/gi) ?? [];
  if (typeText === "") throw refuse(`It needs a name and a type, such as ${name || "title"}:string.`);
  const field = readType(name, typeText, refuse);
  for (const segment of rejoinDefault(field.type, segments)) readModifier(field, segment, refuse);

  const problem = fieldProblem(field);
  if (problem) throw refuse(problem);
  return field;
}

/** Reads a list of FIELDs, or one line of them between spaces, and refuses a repeated name. */
export function parseFields(texts: string | readonly string[]): FieldSpec[] {
  const list = typeof texts === "string" ? splitFields(texts) : texts;
  if (list.length > MAX_FIELDS) {
    throw new FieldSyntaxError(list[MAX_FIELDS] ?? "", `One command takes at most ${MAX_FIELDS} fields.`);
  }
  const seen = new Set<string>();
  return list.map((text) => {
    const field = parseField(text);
    const key = field.name.toLowerCase();
    if (seen.has(key)) throw new FieldSyntaxError(text, `The name "${field.name}" is given twice. Keep one.`);
    seen.add(key);
    return field;
  });
}

/** Splits a line of FIELDs at its spaces, except inside quotes. */
export function splitFields(line: string): string[] {
  return line.match(/(?:[=,]"(?:[^"\\]|\\.)*"|\S)+/g) ?? [];
}

type Refuse = (reason: string) => FieldSyntaxError;

function splitAtEquals(segment: string): [key: string, value: string | undefined] {
  const at = segment.indexOf("=");
  return at < 0
    ? [segment.toLowerCase(), undefined]
    : [segment.slice(0, at).toLowerCase(), segment.slice(at + 1)];
}

function hint(typed: string, known: readonly string[]): string {
  const meant =
    OTHER_SPELLINGS.get(typed) ?? KIND_NAMES.find((kind) => KINDS[kind].syntax.aliases.includes(typed));
  const near = meant ?? closest(typed.slice(0, 40), known);
  const isNear = known.includes(near) && (meant !== undefined || distance(typed, near) <= 2);
  return isNear ? ` Did you mean "${near}"?` : "";
}

/** An enum's value goes in quotes where its spaces would end the FIELD. */
export const unquoteValue = (text: string): string => text.replace(/^"(.*)"$/, "$1");

function readType(name: string, text: string, refuse: Refuse): FieldSpec {
  const [key, detail] = splitAtEquals(text);
  if (key === "object" && detail === undefined) return { name, type: "json", isObject: true };
  if (key === "list" || key === "array") {
    throw refuse(
      `A payload's list names the type of its items, as in ${name}:string:list or ${name}:object:list.`,
    );
  }
  const type = KIND_NAMES.find((known) => known === key);
  if (!type) {
    throw refuse(
      `There is no type "${key}".${hint(key, [...KIND_NAMES, "object"])} The types are ${KIND_NAMES.join(", ")}.`,
    );
  }
  const { argument } = KINDS[type].syntax;
  if (argument === "values")
    return { name, type, values: detail ? detail.split(",").map((each) => unquoteValue(each.trim())) : [] };
  if (argument === "target") return { name, type, target: detail ?? "" };
  if (detail !== undefined) {
    throw refuse(`The type ${type} takes no value. Modifiers follow a colon, as in ${name}:${type}:null.`);
  }
  return { name, type };
}

function modifierOf(segment: string): ModifierName | undefined {
  const [key] = splitAtEquals(segment);
  return MODIFIER_NAMES.find((known) => known === key);
}

function rejoinDefault(type: FieldKind, segments: readonly string[]): string[] {
  const joined: string[] = [];
  for (const segment of segments) {
    const last = joined.at(-1) ?? "";
    const runsOn = KINDS[type].syntax.hasColons && /^default=(?!")/i.test(last) && !modifierOf(segment);
    if (runsOn) joined[joined.length - 1] = `${last}:${segment}`;
    else joined.push(segment);
  }
  return joined;
}

function readModifier(field: FieldSpec, segment: string, refuse: Refuse): void {
  if (segment === "") throw refuse("It has a colon with nothing after it. Remove the colon.");
  const [key, value] = splitAtEquals(segment);
  const modifier = modifierOf(segment);
  const allowed = modifiersOf(field);
  if (!modifier) {
    const text = (["default", ...WORDING] as const).find((each) => field[each] !== undefined);
    const quoting = text ? ` A ${text} that holds a colon goes in quotes: '${text}="a:b"'.` : "";
    throw refuse(
      `There is no modifier "${key}".${hint(key, MODIFIER_NAMES)} The type ${typeOf(field)} takes ${allowed.join(", ")}.${quoting}`,
    );
  }
  if (field[modifier] !== undefined) throw refuse(`It gives ${modifier} twice. Keep one.`);

  const { takes, example } = MODIFIERS[modifier];
  if (takes === "flag") {
    if (value !== undefined) throw refuse(`${modifier} takes no value. Write :${modifier}, or leave it out.`);
    Object.assign(field, { [modifier]: true });
  } else if (value === undefined || (value === "" && modifier !== "default")) {
    throw refuse(`${modifier} needs a value, as in ${example}.`);
  } else {
    Object.assign(field, { [modifier]: takes === "choice" ? value.toLowerCase() : unquote(value, refuse) });
  }
}

function unquote(value: string, refuse: Refuse): string {
  if (!value.startsWith('"')) return value;
  try {
    return String(JSON.parse(value));
  } catch {
    throw refuse(
      `${value} is not a whole quoted text. Close the quotes, and write \\" for a quote inside them.`,
    );
  }
}
