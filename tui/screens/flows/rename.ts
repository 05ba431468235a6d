import { currentFields } from "../../../generators/change/restate.ts";
import { Tree } from "../../../generators/edit/tree.ts";
import { type Item, modelOf, nounOf } from "../../state/items.ts";
import type { Binding } from "../../state/keys.ts";
import type { Workspace } from "../../state/workspace.ts";
import { MenuScreen } from "../menu.tsx";
import { openGenerator } from "./generate.ts";

/** The key that renames the selection. A resource is named after its model, so that is what it renames. */
export function renameBinding(workspace: Workspace, item: Item): Binding[] {
  const [kind, target] =
    item.kind === "resource" ? (["model", item.info.model] as const) : [item.kind, item.target];
  if (!target || !["app", "api", "model", "field"].includes(kind)) return [];
  const run = () => openGenerator(workspace, "rename", item, { preset: { kind, target } });
  const hint = kind === "field" ? "rename" : undefined;
  return [{ keys: ["R"], hint, help: `Rename the ${nounOf(kind)} ${target}`, run }];
}

export function renameField(workspace: Workspace, model: Item): Promise<void> {
  return openGenerator(workspace, "rename", model, { preset: { kind: "field" } });
}

/** The key that restates the selected field, or one of the selected model's. */
export function changeBinding(workspace: Workspace, item: Item): Binding[] {
  const model = modelOf(workspace.items, item);
  if (!model || model.info.fields.length === 0) return [];
  // Each opens the form with its FIELD as it is now, to be edited.
  const choices = () =>
    currentFields(new Tree(workspace.folder), model.info).map(({ name, text }) => ({
      label: name,
      description: text,
      run: () =>
        openGenerator(workspace, "change", model, {
          preset: { name: model.target },
          suggested: { fields: text },
        }),
    }));
  if (item.kind === "field") {
    const run = () =>
      choices()
        .find(({ label }) => label === item.name)
        ?.run();
    return [{ keys: ["C"], hint: "change", help: `Change the field ${item.target}`, run }];
  }
  const { stack } = workspace;
  const run = () =>
    stack.open(new MenuScreen(stack, { title: `Change a field of ${model.target}`, items: choices() }));
  return [{ keys: ["C"], help: "Change a field", run }];
}
