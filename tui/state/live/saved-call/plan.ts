import { addImport, findDeclaration, importPath } from "../../../../generators/edit/imports.ts";
import { type Plan, planOf } from "../../../../generators/edit/plan.ts";
import { editSource, fitCode, lineEndOf, readSource } from "../../../../generators/edit/source.ts";
import { Tree } from "../../../../generators/edit/tree.ts";
import { literal, objectCode } from "../../../../generators/field-syntax/code.ts";
import { testOf } from "../../../../generators/project/app-index.ts";
import { requireModel } from "../../../../generators/project/models.ts";
import { SETTINGS_FILE } from "../../../../generators/project/root.ts";
import { MindoffError } from "../../../../runtime/rules/errors.ts";
import { asText } from "../../display/text.ts";
import type { Children } from "../../processes/children.ts";
import type { CallResult, Route, Scenario } from "../protocol.ts";
import { assertionsOf } from "./assertions.ts";
import { entryCode } from "./code.ts";
import { rehearse, type Take } from "./rehearse.ts";

export interface SavedCall {
  root: string;
  /** The file of the API or the resource. The test joins its tests, so it is renamed and removed with them. */
  source: string;
  title: string;
  route: Route;
  result: CallResult;
}

/** Why a call cannot become a test, if it cannot. */
function obstacleToSaving({ answer, job, scenario }: CallResult): string | undefined {
  if (typeof scenario === "string") return scenario;
  if (job?.isUnfinished || answer.isCut) return "Its answer did not come whole.";
  if (answer.status === 429) return "It met the rate limit. Wait, and call again.";
  return answer.status >= 500
    ? "It failed, and a test should not hold it to that. Mend it, and call again."
    : undefined;
}

export function refuseUnfitCall(result: CallResult): void {
  const obstacle = obstacleToSaving(result);
  if (obstacle) throw new MindoffError(`This call cannot be saved as a test. ${obstacle}`);
}

/** Gives the test file a kit and the scenario's models, and returns the code of each step before the call. */
function stageSetup(tree: Tree, file: string, { users, rows }: Scenario): [variable: string, code: string][] {
  if (!tree.exists(file)) {
    const settings = literal(importPath(file, SETTINGS_FILE));
    tree.create(
      file,
      `import { test } from "bun:test";\nimport { createTestKit } from "mindoff/testing";\nimport settings from ${settings};\n\nconst kit = createTestKit(settings);\n`,
    );
  }
  if (!findDeclaration(readSource(tree, file), "kit"))
    throw new MindoffError(`${file} has no kit at its top. Add: const kit = createTestKit(settings);`);
  editSource(tree, file, (source) => addImport(source, { from: "bun:test", named: ["test"] }));
  const made = rows.map(({ variable, model, values }): [string, string] => {
    const { binding, file: from, app, name } = requireModel(tree, model);
    const specifier = importPath(file, from);
    // Two apps may each have a model of one name.
    const holder = findDeclaration(readSource(tree, file), binding);
    const isFree =
      !holder || (holder.type === "ImportDeclaration" && `${holder.source.value}.ts`.startsWith(specifier));
    const local = isFree ? binding : `${app}_${name}Model`;
    const named = [isFree ? binding : `${binding} as ${local}`];
    editSource(tree, file, (source) => addImport(source, { from: specifier, named }));
    const entries = Object.entries(values).map(([key, code]) => entryCode(key, code));
    return [
      variable,
      `kit.make(${[local, ...(entries.length > 0 ? [objectCode(entries)] : [])].join(", ")})`,
    ];
  });
  return [
    ...Object.entries(users).map(([variable, details]): [string, string] => [
      variable,
      `kit.mockUser(${details})`,
    ]),
    ...made,
  ];
}

function callCode(
  { route, result }: SavedCall,
  { users, params, query, payload, isUntyped }: Scenario,
): string {
  const isTyped = !isUntyped && ![400, 422].includes(result.answer.status);
  // Text in `body` would go as it is, and not as JSON.
  const key = isTyped || payload?.startsWith('"') ? "payload" : "body";
  const options = [
    // A resource's tests go on to its next version. An API's stay with their own.
    (route.action === "" || route.version > 1) && `version: ${route.version}`,
    "user" in users && "user",
    params && `params: ${params}`,
    query && `query: ${query}`,
    payload && `${key}: ${payload}`,
  ].filter((option) => typeof option === "string");
  const words = [literal(route.name), ...(options.length > 0 ? [objectCode(options)] : [])];
  return `const response = await kit.call(${words.join(", ")});`;
}

function refuseOtherAnswer({ answer }: CallResult, takes: Take[]): void {
  // A route without the envelope shows its code only to a test.
  const other = takes.find(({ status, code }) => status !== answer.status || (answer.code ?? code) !== code);
  if (!other) return;
  const said = ({ status, code }: Pick<Take, "status" | "code">) => `${status} ${code ?? ""}`.trim();
  throw new MindoffError(
    `Nothing was saved: in a test the call answers ${said(other)}, and not ${said(answer)}. ` +
      "It depends on more than the caller and the rows that it names, so write this test by hand.\n\n" +
      asText(other.text.slice(0, 400)),
  );
}

/** Adds a call to its route's tests. It is rehearsed first, so that the test expects what a test really gets. */
export async function planSavedCall(call: SavedCall, children: Children): Promise<Plan> {
  const { root, source, title, route, result } = call;
  refuseUnfitCall(result);
  const scenario = result.scenario as Scenario;
  const file = testOf(source) === source ? `tests/${route.name}.test.ts` : testOf(source);
  const [draft, tree] = [new Tree(root), new Tree(root)];
  stageSetup(draft, file, scenario);
  const setup = stageSetup(tree, file, scenario);
  const declare = ([variable, code]: [string, string]) => `const ${variable} = await ${code};`;
  const calling = callCode(call, scenario);
  const steps = [...setup.map(declare), calling].join("\n");
  const takes = await rehearse({
    tree: draft,
    file,
    steps,
    variables: setup.map(([name]) => name),
    children,
  });
  refuseOtherAnswer(result, takes);

  const assertions = assertionsOf(takes, steps);
  const made = setup.map(([variable, code], at) => {
    const later = [...setup.slice(at + 1).map(([, each]) => each), calling, ...assertions].join("\n");
    const isUsed = new RegExp(`(?<![.\\w])${variable}\\b(?!:)`).test(later.replace(/"(?:\\.|[^"\\])*"/g, ""));
    return isUsed ? declare([variable, code]) : `await ${code};`;
  });
  const body = [...made, calling, ...assertions].map((line) => `  ${line}`);
  const test = [`test(${literal(title)}, async () => {`, ...body, "});"].join("\n");
  editSource(tree, file, (edit) => {
    const { text, edits } = edit;
    if (assertions.some((line) => line.startsWith("expect")))
      addImport(edit, { from: "bun:test", named: ["expect"] });
    const lineEnd = lineEndOf(text);
    edits.append(`${text.endsWith("\n") ? "" : lineEnd}${lineEnd}${fitCode(text, test, "")}${lineEnd}`);
  });
  return planOf(tree, `save a call of ${route.name} as a test`, {
    summary: `Saved the call as the test ${literal(title)}.`,
    next: [`bun test ./${file}`],
  });
}
