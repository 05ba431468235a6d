import { MindoffError } from "../../../runtime/rules/errors.ts";
import { asText, wrap } from "../../state/display/text.ts";
import { theme } from "../../state/display/theme.ts";
import type { ScreenStack } from "../../state/screen-stack.ts";
import type { Workspace } from "../../state/workspace.ts";
import { MessageScreen } from "../message.tsx";

interface Asking {
  title: string;
  text: string;
  /** What a yes does, for the footer. */
  hint: string;
  /** Enter is too easily pressed once too often, so only a harmless step takes it. */
  isHarmless?: boolean;
  run(): unknown;
}

/** Asks before a step. */
export function ask(stack: ScreenStack, { title, text, hint, isHarmless, run }: Asking): void {
  const yes = {
    keys: isHarmless ? ["enter", "y"] : ["y"],
    hint,
    help: "Go ahead",
    run() {
      stack.back();
      return run();
    },
  };
  const no = { keys: ["n"], help: "Leave it", run: () => stack.back() };
  const lines = (width: number) => wrap(text, width, isHarmless ? "" : `${theme.warn("▲")} `);
  stack.open(new MessageScreen(stack, { title, lines, bindings: [yes, no] }));
}

/** Runs a step that writes to the database. It asks first, once, for one that is not local, and refuses in production. */
export async function withConsent(
  { stack, live, processes }: Workspace,
  doing: string,
  run: () => unknown,
): Promise<unknown> {
  if (
    [processes.children.environment, process.env].some((variables) => variables["NODE_ENV"] === "production")
  )
    throw new MindoffError(
      "NODE_ENV is production, where the TUI makes no call and changes no job. Use curl, or `mindoff jobs`.",
    );
  const place = await stack.during("Loading the project", () => live.ask("remoteDatabase", {}));
  if (!place || live.agreedTo === place) return run();
  return ask(stack, {
    title: "The database is not local",
    text: `DATABASE_URL leads to ${theme.strong(asText(place))}, whose data may be real. ${doing}\n\nGo ahead, from now until you quit? y/n`,
    hint: "yes, go ahead",
    run() {
      live.agreedTo = place;
      return run();
    },
  });
}
