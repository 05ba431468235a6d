import type { NodePlopAPI, PlopGeneratorConfig } from "node-plop";
import { completeAnswers, pasteable } from "../answers.ts";
import { BUILT_IN_PREFIX, yieldsToProject } from "../built-in-names.ts";
import { loadGenerators } from "../catalog.ts";
import type { Generator } from "../definition.ts";
import { commitPlan } from "../edit/commit.ts";
import { diffLines } from "../edit/diff.ts";
import type { Plan } from "../edit/plan.ts";
import { GeneratorError } from "../errors.ts";
import { planGenerator, runGenerator } from "../run.ts";
import { type AnchorStep, runSteps } from "./actions.ts";
import { listBypass, plopPrompts, refuseDroppedFlags } from "./prompts.ts";

const RUN_ACTION = "mindoff";

type Given = Record<string, unknown>;

const listFiles = ({ changes, warnings }: Plan) => [
  ...changes.map(({ kind, path }) => `  ${kind}  ${path}`),
  ...warnings.map((warning) => `! ${warning}`),
];

async function runAction(generator: Generator, given: Given, cwd: string): Promise<string> {
  refuseDroppedFlags(generator);
  if (given["dry-run"]) {
    const { changes, warnings } = await planGenerator(generator, given, cwd);
    const diffs = changes.flatMap((change) => [
      `${change.kind}  ${change.path}`,
      ...diffLines(change).map(({ text }) => text),
    ]);
    return ["Dry run. Nothing was written.", ...diffs, ...warnings.map((warning) => `! ${warning}`)].join(
      "\n",
    );
  }
  const agree = (plan: Plan) => {
    if (given["yes"] === true) return;
    const refusal =
      given["yes"] === false ? ["Cancelled."] : ["This needs consent: add --yes.", ...listFiles(plan)];
    throw new GeneratorError([...refusal, "Nothing was changed."].join("\n"));
  };
  const plan = await (generator.destructive
    ? planGenerator(generator, given, cwd)
    : runGenerator(generator, given, cwd, agree));
  if (generator.destructive) {
    agree(plan);
    await commitPlan(plan);
  }
  const lines = [plan.summary, ...listFiles(plan)];
  await generator
    .finish?.(plan, completeAnswers(generator, given), (line) => lines.push(line))
    .catch((error) => {
      throw new GeneratorError([...lines, error.message].join("\n"));
    });
  return [...lines, ...plan.next.map((step) => `Next: ${pasteable(step)}`)].join("\n");
}

function plopGenerator(generator: Generator, plop: NodePlopAPI): PlopGeneratorConfig {
  const cwd = plop.getDestBasePath();
  const withLists = (given: Given): Given => ({
    ...given,
    ...Object.fromEntries(
      generator.prompts.map((prompt) => [prompt.name, listBypass(prompt) ?? given[prompt.name]]),
    ),
  });
  const prompts = plopPrompts(generator, cwd);
  if (generator.destructive && process.stdin.isTTY) {
    // Asked last, under another name than its bypass, because its message is the plan.
    prompts.push({
      type: "confirm",
      name: "consent",
      default: false,
      when: (given: Given) => given["yes"] === undefined && !given["dry-run"],
      message: async (given: Given) =>
        ["This will:", ...listFiles(await planGenerator(generator, withLists(given), cwd)), "Go ahead?"].join(
          "\n",
        ),
    });
  }
  const action = {
    type: RUN_ACTION,
    run: (given: Given) => runAction(generator, { yes: given["consent"], ...withLists(given) }, cwd),
  };
  return { description: generator.description, prompts, actions: [action] };
}

/**
 * Registers mindoff's generators with Plop, with the `anchor` and `together` actions and the
 * `literal` helper for your own.
 *
 * @example
 * export default async function (plop: NodePlopAPI) {
 *   await registerMindoff(plop);
 * }
 */
export async function registerMindoff(plop: NodePlopAPI): Promise<void> {
  plop.setActionType(RUN_ACTION, async (answers, action) => action["run"](answers));
  plop.setActionType("anchor", (answers, action, api) => runSteps([action as AnchorStep], answers, api));
  plop.setActionType("together", (answers, action, api) => runSteps(action["steps"], answers, api));
  // Handlebars leaves alone what has a toHTML method, and would otherwise escape the quotes.
  plop.setHelper("literal", (value: unknown) => ({ toHTML: () => JSON.stringify(value ?? null) }));
  for (const generator of await loadGenerators()) registerGenerator(plop, generator);
}

/** A generator that yields gets a second name, which stays when the plopfile takes the first, before or after. */
export function registerGenerator(plop: NodePlopAPI, generator: Generator): void {
  const { name } = generator;
  const isTaken = plop.getGeneratorList().some((other) => other.name === name);
  const names = yieldsToProject(name) ? [...(isTaken ? [] : [name]), BUILT_IN_PREFIX + name] : [name];
  for (const each of names) plop.setGenerator(each, plopGenerator(generator, plop));
}

export function isBuiltIn({ actions }: Partial<PlopGeneratorConfig>): boolean {
  return Array.isArray(actions) && Object(actions[0]).type === RUN_ACTION;
}
