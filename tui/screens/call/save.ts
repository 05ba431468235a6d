import { commitPlan } from "../../../generators/edit/commit.ts";
import { type Entries, textOf } from "../../cli/question.ts";
import type { CallResult, Route } from "../../state/live/protocol.ts";
import { planSavedCall, refuseUnfitCall } from "../../state/live/saved-call/plan.ts";
import type { Workspace } from "../../state/workspace.ts";
import { outcomeScreen } from "../flows/outcome.ts";
import { FormScreen } from "../form/form-screen.tsx";
import { PreviewScreen } from "../preview.tsx";

const CALLERS = { anonymous: "an anonymous caller", user: "a user", staff: "staff" };

/** Asks what the test is called, and shows it before it is written. `source` is the route's file. */
export function saveAsTest(
  workspace: Workspace,
  source: string,
  route: Route,
  result: CallResult,
): Promise<void> {
  const { stack, folder: root, processes } = workspace;
  refuseUnfitCall(result);
  const { status, code } = result.answer;
  const fallback = `${route.action} answers ${CALLERS[result.caller.kind]} with ${code ?? status}`.trim();
  const entries: Entries = {};
  const caller = stack.top;

  async function preview(): Promise<void> {
    const title = textOf(entries["title"]).trim() || fallback;
    const plan = await stack.during("Rehearsing the call in a test", () =>
      planSavedCall({ root, source, title, route, result }, processes.children),
    );
    async function apply(): Promise<void> {
      await commitPlan(plan);
      stack.backTo(caller);
      stack.open(outcomeScreen(workspace, plan));
    }
    stack.open(new PreviewScreen(stack, { plan, isDestructive: false, apply }));
  }

  const help = "It joins the route's tests, and makes the user and the rows that the call needs.";
  return FormScreen.open(stack, {
    title: "Save as a test",
    entries,
    resolve: ({ title }) => [
      {
        name: "title",
        label: "Title",
        message: "What is the test called?",
        help,
        kind: "text",
        value: textOf(title),
        fallback,
      },
    ],
    finish: { label: "Preview", help: "See the test before it is written", run: preview },
  });
}
