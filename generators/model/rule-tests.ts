import type { Node } from "oxc-parser";
import { findDeclaration } from "../edit/imports.ts";
import { identifierOf, stringOf, stringsOf } from "../edit/literals.ts";
import { editSource, fitCode, lineEndOf, readSource, type Source, walk } from "../edit/source.ts";
import type { Tree } from "../edit/tree.ts";
import { problemOf } from "../errors.ts";
import { defaultOf, literal, objectCode, valueCode } from "../field-syntax/code.ts";
import { isCaseless, isFile } from "../field-syntax/types.ts";
import { isScalar } from "../field-syntax/values.ts";
import type { ModelInfo } from "../project/models.ts";
import { isToOne, type NewField } from "./relations.ts";
import { ruleValues } from "./rule-values.ts";

const MEGABYTE = 1024 * 1024;
/** A larger file than this is not worth its memory in a test. */
const MAX_TESTED_MEGABYTES = 100;

function fileRefusals({ type, max }: NewField): Record<string, string | false> {
  const size = Math.floor(Number(max) * MEGABYTE) + 1;
  const bytes = Number.isInteger(Number(max)) ? `${Number(max)} * 1024 * 1024 + 1` : size;
  return {
    max_size: Number(max) <= MAX_TESTED_MEGABYTES && `new File([new Uint8Array(${bytes})], "large")`,
    file_type: type === "image" && 'new File(["<svg/>"], "fake.png", { type: "image/png" })',
  };
}

const entriesOf = (codes: Record<string, string | false | undefined>) =>
  Object.entries(codes).flatMap(([key, code]) => (code ? `${key}: ${code}` : []));

/** The test of one field. It spells its values out, so that it fails when the model loses a rule. */
export function fieldTest(model: ModelInfo, field: NewField, serializer: string | undefined): string {
  const values = isScalar(field) ? ruleValues(field) : { takes: [], refuses: {} };
  const hasDefault = field.default !== undefined;
  const takes = [...(field.null ? [null] : []), ...values.takes].map(valueCode);
  const refuses = entriesOf({
    null: hasDefault && !field.null && "null",
    ...Object.fromEntries(Object.entries(values.refuses).map(([code, value]) => [code, valueCode(value)])),
    ...(isFile(field) && fileRefusals(field)),
  });
  const rules = entriesOf({
    shownBy: serializer,
    required: !field.null && !hasDefault && field.type !== "m2m" && "true",
    default: hasDefault && literal(defaultOf(field, field.targetModel?.id)),
    takes: takes.length > 0 && `[${takes.join(", ")}]`,
    refuses: refuses.length > 0 && objectCode(refuses),
    unique: isCaseless(field) ? literal("caseless") : (field.unique || field.type === "one") && "true",
    onDelete: isToOne(field) && literal(field.on_delete ?? "protect"),
  });
  const call = `kit.assertField(${model.binding}, ${literal(field.name)}, ${objectCode(rules)})`;
  return rules.length > 0 ? testCode(`${model.label}.${field.name} keeps its rules`, call) : "";
}

export function groupTest({ label, binding }: ModelInfo, names: readonly string[]): string {
  return testCode(
    `${label} keeps ${names.join(" and ")} unique`,
    `kit.assertUnique(${binding}, ${literal(names)})`,
  );
}

const testCode = (title: string, call: string) =>
  `test(${literal(title)}, async () => {\n  await ${call};\n});`;

/** A test that the user has deleted or broken is no reason to refuse a change to the model. */
const canEdit = (tree: Tree, path: string) => tree.exists(path) && !problemOf(() => readSource(tree, path));

/** Tests stand in the order of their fields' names, so that two branches seldom add one at the same place. */
export const inNameOrder = (fields: readonly NewField[]) =>
  fields.toSorted((a, b) => (a.name < b.name ? -1 : 1));

function testedField(statement: Node, { label }: ModelInfo): string | undefined {
  const call = statement.type === "ExpressionStatement" ? statement.expression : undefined;
  const title = call?.type === "CallExpression" ? stringOf(call.arguments[0]) : undefined;
  return title?.startsWith(`${label}.`) ? /\.(\w+) keeps its rules$/.exec(title)?.[1] : undefined;
}

/** The end of the code that a field's test follows. */
function placeOfTest({ program: { body }, text }: Source, model: ModelInfo, name: string): number {
  const names = body.map((statement) => testedField(statement, model));
  const next = names.findIndex((other) => other !== undefined && other > name);
  const previous = body[next >= 0 ? next - 1 : names.findLastIndex(Boolean)];
  if (!previous) return text.trimEnd().length;
  return previous.end + (/^[ \t]*\/\/[^\r\n]*/.exec(text.slice(previous.end))?.[0].length ?? 0);
}

/** Adds the tests of new fields to the model's test file, and gives a warning if that has no room for them. */
export function addFieldTests(
  tree: Tree,
  model: ModelInfo,
  fields: readonly NewField[],
  areListed: boolean,
): string[] {
  const path = model.testFile;
  if (!tree.exists(path)) return [];
  const source = canEdit(tree, path) ? readSource(tree, path) : undefined;
  const has = (name = "") => source !== undefined && findDeclaration(source, name) !== undefined;
  if (!["test", "kit", model.binding].every(has)) {
    return [
      `${path} got no tests of the new fields. It must parse, and have test, kit and ${model.binding}.`,
    ];
  }
  const serializer = areListed && has(model.serializer) ? model.serializer : undefined;
  editSource(tree, path, (file) => {
    const { text, edits } = file;
    for (const field of inNameOrder(fields)) {
      const code = fieldTest(model, field, serializer);
      const gap = lineEndOf(text).repeat(2);
      if (code) edits.appendLeft(placeOfTest(file, model, field.name), gap + fitCode(text, code, ""));
    }
  });
  return [];
}

/** Whether a statement is a test whose one assertion is about this field. */
function isTestOf(statement: Node, binding: string, name: string): boolean {
  const call = statement.type === "ExpressionStatement" ? statement.expression : undefined;
  if (call?.type !== "CallExpression" || identifierOf(call.callee) !== "test") return false;
  const subjects: boolean[] = [];
  walk(call, (node) => {
    if (node.type !== "CallExpression") return;
    const callee = identifierOf(node.callee.type === "MemberExpression" ? node.callee.property : node.callee);
    if (!/^(?:assert|expect)/.test(callee ?? "")) return;
    const [model, names] = node.arguments;
    const isOfRules =
      (callee === "assertField" || callee === "assertUnique") && identifierOf(model) === binding;
    subjects.push(isOfRules && [stringOf(names), ...stringsOf(names)].includes(name));
  });
  return subjects.length > 0 && subjects.every(Boolean);
}

/** The exact reverse of `addFieldTests`. A test that also asserts something else stays. */
export function removeFieldTests(tree: Tree, { testFile, binding }: ModelInfo, name: string): void {
  if (!canEdit(tree, testFile)) return;
  editSource(tree, testFile, ({ program, text, edits }) => {
    for (const { start, end } of program.body.filter((statement) => isTestOf(statement, binding, name))) {
      edits.remove(text.slice(0, start).trimEnd().length, end);
    }
  });
}
