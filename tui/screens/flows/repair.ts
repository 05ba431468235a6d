import type { Reference } from "../../../generators/definition.ts";
import { suggestionsFor } from "../../../generators/doctor/suggestions.ts";
import { findingLines, migrationLines } from "../../components/health.ts";
import { count, section, wrap } from "../../state/display/text.ts";
import { existing } from "../../state/generator-questions.ts";
import { type Item, nounOf } from "../../state/items.ts";
import type { Workspace } from "../../state/workspace.ts";
import { MenuScreen } from "../menu.tsx";
import { MessageScreen } from "../message.tsx";
import { openGenerator, previewGenerator } from "./generate.ts";
import { openMigrations } from "./run.ts";

const REMOVABLE: Reference[] = ["app", "api", "resource", "model", "field", "permission", "job", "mail"];

export function undo(workspace: Workspace): Promise<void> {
  return previewGenerator(workspace, "undo", {});
}

export function openRemoveForm(workspace: Workspace, kind: Reference, selection?: Item): Promise<void> {
  return openGenerator(workspace, "remove", selection, { preset: { kind } });
}

export function removeItem(workspace: Workspace, item: Item): unknown {
  if (item.kind === "project") return openRemoveMenu(workspace);
  const answers = { kind: item.kind, targets: [item.target] };
  // A resource has one more question: whether its model stays.
  if (item.kind === "resource") return openGenerator(workspace, "remove", item, { preset: answers });
  return previewGenerator(workspace, "remove", answers);
}

export function openRemoveMenu(workspace: Workspace): void {
  const removals = REMOVABLE.flatMap((kind) => {
    const amount = existing(kind, workspace).length;
    const description = `Choose from ${count(amount, nounOf(kind))}`;
    return amount === 0 ? [] : { label: kind, description, run: () => openRemoveForm(workspace, kind) };
  });
  const items = [
    ...removals,
    { label: "undo", description: "Revert the last generator run", run: () => undo(workspace) },
    { label: "nuke", description: "Delete the whole project", run: () => openGenerator(workspace, "nuke") },
  ];
  workspace.stack.open(new MenuScreen(workspace.stack, { title: "Remove", items, staysOpen: true }));
}

export function openDoctor(workspace: Workspace): void {
  const { stack } = workspace;
  const canFix = workspace.diagnose().some(({ fixable }) => fixable);
  const suggestions = suggestionsFor(workspace.folder);
  const fix = () => previewGenerator(workspace, "doctor", {});
  stack.open(
    new MessageScreen(stack, {
      title: "Doctor",
      lines: (width) => [
        ...section("Source", findingLines(workspace, width)).slice(1),
        ...section("Migrations", migrationLines(workspace, width)),
        ...section(
          "Consider",
          suggestions.flatMap((suggestion) => wrap(suggestion, width, "  ")),
        ),
      ],
      bindings: [
        ...(canFix ? [{ keys: ["f"], hint: "fix", help: "Preview the repairs", run: fix }] : []),
        {
          keys: ["m"],
          hint: "migrations",
          help: "Write or apply migrations",
          run: () => openMigrations(workspace),
        },
      ],
    }),
  );
}
