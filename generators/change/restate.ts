import type { CallExpression, Node } from "oxc-parser";
import { KINDS } from "../../runtime/rules/fields.ts";
import { MODIFIER_NAMES } from "../../runtime/rules/values/options.ts";
import { addImport, removeImports, usedNames } from "../edit/imports.ts";
import { appendEntries, removeEntries } from "../edit/lists.ts";
import { asObject, elementsOf, keyOf, propertiesOf, propertyValue, unwrap } from "../edit/literals.ts";
import { type Edit, editSource, parseSource, readSource, type Source, textOf } from "../edit/source.ts";
import type { Tree } from "../edit/tree.ts";
import { GeneratorError } from "../errors.ts";
import { addRelatedTypes, removeRelatedType } from "../field/related-types.ts";
import { scopeOf } from "../field/stage.ts";
import { formatField } from "../field-syntax/format.ts";
import type { FieldSpec } from "../field-syntax/types.ts";
import { fieldsCode } from "../model/code.ts";
import type { NewField } from "../model/relations.ts";
import { type ModelInfo, modelOptions } from "../project/models.ts";

/** The options that a FIELD states by leaving them out. */
const STATED = new Set(
  "null unique index blank default min max maxSize precision scale onDelete related".split(" "),
);

/** The options that describe a column of one type, and so go when the field's new kind lacks them. */
const OF_A_TYPE = new Set(["asText", "padded", "anyScale", "arrayOf", "zoneless"]);

function isLiteral(node: Node): boolean {
  if (node.type === "UnaryExpression") return isLiteral(node.argument);
  if (node.type === "ArrayExpression") return elementsOf(node).every(isLiteral);
  if (node.type === "ObjectExpression")
    return node.properties.every((part) => part.type === "Property" && isLiteral(part.value));
  return node.type === "Literal";
}

/** A field's call, in its parts: `field.fk(() => TagModel, { null: true })`. */
function partsOf(call: CallExpression, { values, target }: FieldSpec) {
  const [first, second] = call.arguments;
  return values || target ? { subject: first, options: second } : { subject: undefined, options: first };
}

function callOf(source: Source, model: ModelInfo, name: string): CallExpression {
  const call = propertyValue(propertyValue(modelOptions(source, model.label), "fields"), name);
  if (call?.type === "CallExpression") return call;
  throw new GeneratorError(`${model.label}.${name} is not written in place. Edit ${model.file}.`);
}

/** Each field as the FIELD that would leave it as it is. That omits the values that are code. */
export function currentFields(tree: Tree, model: ModelInfo): { name: string; text: string }[] {
  const source = readSource(tree, model.file);
  return model.fields.map((field) => {
    const options = propertiesOf(partsOf(callOf(source, model, field.name), field).options);
    const codes = options.flatMap(([, { value }]) =>
      isLiteral(unwrap(value) ?? value) ? [] : textOf(source, value),
    );
    const omitted = MODIFIER_NAMES.filter((modifier) => codes.includes(String(field[modifier])));
    const text = formatField({
      ...field,
      ...Object.fromEntries(omitted.map((modifier) => [modifier, undefined])),
    });
    return { name: field.name, text };
  });
}

/** Writes a field's call anew, and gives the options that it kept and dropped, as they were written. */
export function restateField(tree: Tree, model: ModelInfo, old: FieldSpec, field: NewField) {
  const source = readSource(tree, model.file);
  const code = fieldsCode(model, [field], scopeOf(source));
  const draft = parseSource("field.ts", `({ ${code.entries.join()} })`);
  const [statement] = draft.program.body;
  const wantedCall = propertyValue(
    statement?.type === "ExpressionStatement" ? statement.expression : undefined,
    field.name,
  );
  const wanted = wantedCall?.type === "CallExpression" ? partsOf(wantedCall, field) : undefined;
  const stated = new Map(
    propertiesOf(wanted?.options).map(([key, { value }]) => [key, textOf(draft, value)]),
  );

  const current = partsOf(callOf(source, model, old.name), old);
  if (current.options && !asObject(current.options))
    throw new GeneratorError(
      `The options of ${model.label}.${old.name} are not written in place. Edit ${model.file}.`,
    );
  const unstated = propertiesOf(current.options).filter(([key]) => !stated.has(key));
  const taken: readonly string[] = KINDS[field.type].options;
  const goes = (key: string) => STATED.has(key) || (OF_A_TYPE.has(key) && !taken.includes(key));
  const dropped = new Map(
    unstated.filter(([key, { value }]) => goes(key) && isLiteral(unwrap(value) ?? value)),
  );
  const edit = (change: (file: Edit, call: CallExpression, options: Node | undefined) => void) =>
    editSource(tree, model.file, (file) => {
      const call = callOf(file, model, old.name);
      change(file, call, asObject(partsOf(call, old).options));
    });

  // One step at a time, so that comments among the options stay where they are.
  edit((file, _, options) => {
    for (const [key, property] of propertiesOf(options)) {
      const value = stated.get(key);
      if (value !== undefined && value !== textOf(file, property.value))
        file.edits.overwrite(property.start, property.end, `${key}: ${value}`);
    }
  });
  const added = [...stated]
    .filter(([key]) => !propertyValue(current.options, key))
    .map(([key, value]) => `${key}: ${value}`);
  edit((file, _, options) => options && appendEntries(file, options, added));
  edit(
    (file, _, options) => options && removeEntries(file, options, (entry) => dropped.has(keyOf(entry) ?? "")),
  );
  edit((file, call, options) => {
    const optionsCode = options ? textOf(file, options) : `{ ${added.join(", ")} }`;
    const codes = [
      wanted?.subject && textOf(draft, wanted.subject),
      !/^\{\s*\}$/.test(optionsCode) && optionsCode,
    ];
    const start = call.callee.type === "MemberExpression" ? call.callee.property.start : call.start;
    const typeArguments =
      call.typeArguments && old.type === field.type ? textOf(file, call.typeArguments) : "";
    file.edits.overwrite(
      start,
      call.end,
      `${field.type}${typeArguments}(${codes.filter(Boolean).join(", ")})`,
    );
  });

  const sideOf = ({ target, related, type }: FieldSpec) =>
    related && `${target}.${related} ${type === "one"}`;
  const hasNewSide = sideOf(old) !== sideOf(field);
  if (hasNewSide && old.related) edit((file) => removeRelatedType(file, `${old.target}.${old.related}`));
  edit((file) => {
    for (const spec of code.imports) addImport(file, spec);
    if (hasNewSide) addRelatedTypes(file, code.related);
  });
  edit((file) => removeImports(file, usedNames(source).difference(usedNames(file))));
  return {
    kept: unstated.map(([key]) => key).filter((key) => !dropped.has(key)),
    dropped: [...dropped.values()].map((property) => textOf(source, property)),
  };
}
