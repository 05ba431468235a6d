import { join } from "node:path";
import type { AdoptedField, AdoptedModel } from "../../runtime/rules/adoption.ts";
import type { Tree } from "../edit/tree.ts";
import { modelNames } from "../project/model-names.ts";
import { wireModel } from "../project/wiring.ts";
import { renderTemplate } from "../template.ts";

const TEMPLATES = join(import.meta.dir, "..", "model");

function code(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(code).join(", ")}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const entries = Object.entries(value).map(
    ([key, item]) => `${/^[a-z]\w*$/i.test(key) ? key : `[${code(key)}]`}: ${code(item)}`,
  );
  return entries.length > 0 ? `{ ${entries.join(", ")} }` : "{}";
}

function fieldCode(app: string, { name, kind, values, target, options }: AdoptedField): string {
  const first = target ? `() => ${modelNames(app, target).binding}` : values && code(values);
  return `${name}: field.${kind}(${[first, code(options)].filter(Boolean).join(", ")})`;
}

/** Stages an adopted model, its serializer, its test and its place in the app. */
export function stageAdoptedModel(tree: Tree, app: string, { name, options, fields }: AdoptedModel): void {
  const model = { ...modelNames(app, name), serializer: `${name}Serializer` };
  const targets = [...new Set(fields.flatMap(({ target }) => (target && target !== name ? target : [])))];
  const imports = targets
    .map((target) => modelNames(app, target))
    .map(({ snake, binding }) => ({ from: `./${snake}.ts`, named: [binding] }));
  const source = renderTemplate(TEMPLATES, "model.ts", {
    model,
    imports: [
      {
        from: "mindoff",
        named: ["defineModel", "defineSerializer", ...(fields.length > 0 ? ["field"] : [])],
      },
      ...imports.sort((left, right) => (left.from < right.from ? -1 : 1)),
    ],
    options: Object.entries(options).map(([key, value]) => `${key}: ${code(value)}`),
    entries: fields.map((field) => fieldCode(app, field)),
    listed: ["id", ...fields.map((field) => field.name)],
    readOnly: fields.filter(({ options }) => options["generated"]).map((field) => field.name),
    related: "",
  });
  tree.create(model.file, source);
  tree.create(model.testFile, renderTemplate(TEMPLATES, "model.test.ts", { model, ruleTests: [] }));
  wireModel(tree, app, model.binding, `./models/${model.snake}.ts`);
}
