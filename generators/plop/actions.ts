import { readFileSync } from "node:fs";
import { relative, resolve } from "node:path";
import type { ActionConfig, NodePlopAPI } from "node-plop";
import { insertAtAnchor } from "../edit/anchors.ts";
import { commitLocked, withProjectLock } from "../edit/commit.ts";
import { addImport, type ImportSpec } from "../edit/imports.ts";
import { type Plan, planOf } from "../edit/plan.ts";
import { editSource, isScript } from "../edit/source.ts";
import { Tree } from "../edit/tree.ts";
import { GeneratorError } from "../errors.ts";
import { findProjectRoot } from "../project/root.ts";

interface Templated {
  /** From the plopfile's folder. Like every text here, it is a Handlebars template. */
  path: string;
  template?: string;
  templateFile?: string;
}

export interface AddStep extends Templated {
  type: "add";
}

export interface AnchorStep extends Templated {
  type: "anchor";
  /** `routes` for the comment `// mindoff:routes`. */
  anchor: string;
  imports?: readonly ImportSpec[];
}

export type Step = AddStep | AnchorStep;

/**
 * A Plop action that inserts code above a `// mindoff:<anchor>` comment, with the imports it needs.
 * It fails on a missing anchor, does nothing the second time, and `mindoff undo` reverts it.
 *
 * @example
 * anchor({ path: "jobs/index.ts", anchor: "jobs", template: "{{camelCase name}}" })
 */
export function anchor(options: Omit<AnchorStep, "type">): AnchorStep {
  return { type: "anchor", ...options };
}

/**
 * A Plop action that makes several `add` and `anchor` actions one change: all of them, or none.
 *
 * @example
 * together([{ type: "add", path: "jobs/{{name}}.ts", template: "…" }, anchor({ … })])
 */
export function together(steps: readonly Step[]): ActionConfig & { steps: readonly Step[] } {
  return { type: "together", steps };
}

function stageStep(tree: Tree, step: Step, answers: object, plop: NodePlopAPI): void {
  const render = (text: string) => plop.renderString(text, answers);
  const path = relative(tree.root, resolve(plop.getDestBasePath(), render(step.path)));
  const file = step.templateFile && resolve(plop.getPlopfilePath(), render(step.templateFile));
  const code = render(file ? readFileSync(file, "utf8") : (step.template ?? ""));
  if (step.type === "add") {
    tree.create(path, code);
    return;
  }
  if (step.type !== "anchor") throw new GeneratorError('together() takes only "add" and "anchor" actions.');
  if (!isScript(path))
    throw new GeneratorError(`${path} is not TypeScript or JavaScript, so it has no anchors.`);
  editSource(tree, path, (source) => insertAtAnchor(source, render(step.anchor), code.trim() ? code : []));
  for (const { from, default: main = "", named = [] } of step.imports ?? []) {
    const spec = { from: render(from), default: render(main), named: named.map(render) };
    editSource(tree, path, (source) => addImport(source, spec));
  }
}

const rootOf = (plop: NodePlopAPI) => findProjectRoot(plop.getDestBasePath()) ?? plop.getDestBasePath();

export function planSteps(steps: readonly Step[], answers: object, plop: NodePlopAPI): Plan {
  const tree = new Tree(rootOf(plop));
  for (const step of steps) stageStep(tree, step, answers, plop);
  const paths = tree.changes().map(({ path }) => path);
  return planOf(tree, `a plopfile action on ${paths.join(", ")}`);
}

export function runSteps(steps: readonly Step[], answers: object, plop: NodePlopAPI): Promise<string> {
  return withProjectLock(rootOf(plop), () => {
    const plan = planSteps(steps, answers, plop);
    commitLocked(plan);
    return plan.changes.map(({ kind, path }) => `${kind} ${path}`).join(", ") || "It is there already.";
  });
}
