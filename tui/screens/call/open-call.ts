import { type Entries, textOf } from "../../cli/question.ts";
import { asText, fit } from "../../state/display/text.ts";
import { paintMethod, theme } from "../../state/display/theme.ts";
import type { Item } from "../../state/items.ts";
import { CALLER, callerQuestion, callQuestions, likelyCaller } from "../../state/live/call-questions.ts";
import type { CallResult, Input, Route } from "../../state/live/protocol.ts";
import type { Workspace } from "../../state/workspace.ts";
import { ask, withConsent } from "../flows/consent.ts";
import { FormScreen } from "../form/form-screen.tsx";
import { MenuScreen } from "../menu.tsx";
import { CallScreen } from "./call-screen.tsx";
import { saveAsTest } from "./save.ts";

export type Callable = Extract<Item, { kind: "api" | "resource" }>;

const WHAT_A_CALL_DOES =
  "A call changes it as any request would, and one as a user stores a token there for its length.";

/** Leads from the selection to the form of a call. It offers to start the dev server first. */
export function openCall(workspace: Workspace, item: Callable): Promise<unknown> {
  const { stack } = workspace;
  return withConsent(workspace, WHAT_A_CALL_DOES, () => {
    if (workspace.server?.isRunning) return chooseRoute(workspace, item);
    return ask(stack, {
      title: `Call ${item.target}`,
      text: "Calls go to the dev server, which is not running. Start it?",
      hint: "start it",
      isHarmless: true,
      run: () => workspace.startServer().then(() => chooseRoute(workspace, item)),
    });
  });
}

async function chooseRoute(workspace: Workspace, item: Callable): Promise<void> {
  const { stack, live } = workspace;
  await stack.during("Waiting for the dev server", () => workspace.untilServing());
  const all = await stack.during("Loading the project", () =>
    live.ask("routes", { app: item.app, key: item.name }),
  );
  // Each version of a resource is a row of the tree.
  const routes = all.filter(({ version }) => item.kind === "api" || version === item.info.version);
  if (routes[0] && routes.length === 1) return openForm(workspace, item, routes[0]);
  const items = routes.map((route) => ({
    label: route.action || `v${route.version}`,
    description: `${fit(paintMethod(route.method), 6)} ${route.path.replaceAll("<str:", "<")}`,
    run: () => openForm(workspace, item, route),
  }));
  stack.open(new MenuScreen(stack, { title: `Call ${item.target}`, items, staysOpen: true }));
}

async function openForm(workspace: Workspace, item: Callable, route: Route): Promise<void> {
  const { stack, live, drafts } = workspace;
  const source =
    item.kind === "api" ? item.info.versions.find(({ version }) => version === route.version) : item.info;
  const draft = `call ${route.name} ${route.version} ${route.url}`;
  const entries: Entries = drafts.get(draft) ?? {};
  drafts.set(draft, entries);
  const hasOwner = item.kind === "resource" && Boolean(item.info.owner);
  let callers = live.ask("callers", { route });
  const samples = new Map<string, Input[]>();
  let latest = { caller: "", callerName: "", inputs: [] as Input[], texts: {} as Record<string, string> };

  async function resolve(entered: Entries) {
    const known = await callers;
    const chosen =
      known.find(({ key }) => key === textOf(entered[CALLER])) ??
      likelyCaller(known, source?.access ?? "", route, hasOwner);
    const { key: caller = "", name: callerName = "" } = chosen ?? {};
    const inputs = samples.get(caller) ?? (await live.ask("inputs", { route, caller }));
    samples.set(caller, inputs);
    const { questions, texts } = callQuestions(inputs, entered);
    latest = { caller, callerName, inputs, texts };
    return [callerQuestion(known, caller), ...questions];
  }

  /** The call may have added a user, taken a unique value or deleted a row. */
  function answered({ caller }: CallResult): void {
    samples.clear();
    entries[CALLER] = caller.key;
    callers = live.ask("callers", { route });
    callers.catch(() => {});
  }

  async function send(): Promise<void> {
    const { callerName, ...request } = latest;
    const save = (result: CallResult) => saveAsTest(workspace, source?.file ?? item.file, route, result);
    const screen = new CallScreen(workspace, { request: { ...request, route }, callerName, answered, save });
    await screen.send();
    stack.open(screen);
  }

  function address(): string {
    const { texts } = latest;
    const path = route.path.replace(/<(?:\w+:)?(\w+)>/g, (whole, name) => texts[`param ${name}`] || whole);
    return `${theme.strong(paintMethod(route.method))} ${asText(path + (texts["query"] ? `?${texts["query"]}` : ""))}`;
  }

  // A form shows a failure beside its questions, and would have none yet.
  await stack.during("Making a sample", () => resolve(entries));
  await FormScreen.open(stack, {
    title: `Call ${route.action || item.name}`,
    entries,
    resolve,
    isRenewed: true,
    summary: { title: "Request", text: address },
    finish: {
      label: "Send",
      help: "Send the request to the dev server",
      isFinal: route.method !== "get",
      run: () => withConsent(workspace, WHAT_A_CALL_DOES, send),
    },
  });
}
