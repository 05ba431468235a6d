import { type Item, modelOf } from "../../state/items.ts";
import type { Binding } from "../../state/keys.ts";
import type { Workspace } from "../../state/workspace.ts";
import { openCall } from "../call/open-call.ts";
import { JobsScreen } from "../data/jobs.tsx";
import { RowsScreen } from "../data/rows.tsx";
import { openCommand, openJobRun } from "../flows/command.ts";
import { payloadSample } from "./curl.ts";

export function fakeBinding(workspace: Workspace, model: string): Binding {
  const run = () => openCommand(workspace, "fake", [model]);
  return { keys: ["F"], hint: "fake", help: `Fill ${model} with made-up rows`, run };
}

/** `x` runs the selection, and `v` shows what it has in the database. */
export function tryBindings(workspace: Workspace, item: Item): Binding[] {
  const { stack } = workspace;
  const bindings: Binding[] = [];
  const jobsOf = (name: string) => ({
    keys: ["v"],
    hint: "jobs",
    help: "Show its jobs",
    run: () => stack.open(new JobsScreen(workspace, name)),
  });
  if (item.kind === "api" || item.kind === "resource")
    bindings.push({
      keys: ["x"],
      hint: "call",
      help: "Call it on the dev server",
      run: () => openCall(workspace, item),
    });
  if (item.kind === "api" && item.info.versions.some(({ mode }) => mode === "queue"))
    bindings.push(jobsOf(`${item.app}__${item.name}`));
  if (item.kind === "job") {
    const run = () => openJobRun(workspace, item.target, payloadSample(item.info.payload));
    bindings.push({ keys: ["x"], hint: "run", help: "Run it now", run }, jobsOf(item.target));
  }
  const model = modelOf(workspace.items, item)?.target ?? (item.kind === "resource" && item.info.model);
  if (model) {
    const run = () => stack.open(new RowsScreen(workspace, model, fakeBinding(workspace, model)));
    bindings.push({ keys: ["v"], hint: "rows", help: `Show the rows of ${model}`, run });
  }
  return bindings;
}
