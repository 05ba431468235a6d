import { Box, renderToString } from "ink";
import { createElement } from "react";
import { footerLine } from "../../tui/components/footer.ts";
import { openWorkspace } from "../../tui/screens/open-workspace.ts";
import { keysOf } from "../../tui/state/keys.ts";
import { cleanEnv } from "../support/project.ts";
import { KEYS } from "../support/terminal.ts";
import { evenIfWrapped } from "../support/wrapped.ts";

/** Only ends a hang, with the screen in the message. */
const PATIENCE_MS = 90_000;

function keystrokes(text: string) {
  return text.split(new RegExp(`(${RegExp.escape(KEYS.up)}|${RegExp.escape(KEYS.down)})`)).flatMap((part) => {
    const arrow = ["up", "down"].find((name) => KEYS[name] === part);
    return arrow ? { name: arrow } : keysOf(part, {});
  });
}

/** The TUI in this process: real screens and real children, but no terminal. Only the top screen is drawn. */
export class Desk {
  readonly workspace;
  readonly stack;
  size = { width: 80, height: 22 };

  constructor(root: string, env = {}) {
    this.workspace = openWorkspace(root, () => {});
    this.stack = this.workspace.stack;
    this.workspace.processes.children.environment = cleanEnv({ PORT: "0", ...env });
    // Each look at the migrations costs a process.
    this.workspace.migrations.checkSoon = () => {};
    this.workspace.refresh();
  }

  /** With its escape sequences. */
  raw(): string {
    const { top } = this.stack;
    const view = top.view(this.size, true);
    const frame = renderToString(createElement(Box, this.size, view), { columns: this.size.width });
    return `${frame}\n${footerLine(this.stack, this.size.width)}`;
  }

  /** Types the keys, and waits until they have been dealt with and the screen shows all of `expected`. */
  async see(keys: string, ...expected: (string | RegExp)[]): Promise<string> {
    const patterns = expected.map((each) => (typeof each === "string" ? evenIfWrapped(each) : each));
    const deadline = Date.now() + PATIENCE_MS;
    for (const key of keystrokes(keys)) {
      // A list learns its height, and its columns, by being drawn.
      this.stack.top.view(this.size, true);
      this.stack.press([key]);
      while (this.stack.isBusy && Date.now() < deadline) await Bun.sleep(1);
    }
    for (let drawn: number, screen = ""; ; await Bun.sleep(10)) {
      if (drawn !== this.stack.version()) [drawn, screen] = [this.stack.version(), Bun.stripANSI(this.raw())];
      if (patterns.every((pattern) => pattern.test(screen))) return screen;
      if (Date.now() > deadline || screen.includes("That did not work"))
        throw new Error(`The screen does not show ${expected.join(" + ")}:\n${screen}`);
    }
  }

  /** Goes to Home, and selects the first match in the tree. */
  select(query: string): Promise<string> {
    this.stack.home();
    return this.see(`/${query}\x1b`);
  }

  [Symbol.asyncDispose](): Promise<void> {
    this.stack.home();
    return this.workspace.close();
  }
}
