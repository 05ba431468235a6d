import { expect } from "bun:test";
import { readFileSync } from "node:fs";
import { BIN, cleanEnv } from "../../support/project.ts";
import { until } from "../../support/servers.ts";
import { type TerminalOptions, TestTerminal } from "../../support/terminal.ts";
import { evenIfWrapped } from "../../support/wrapped.ts";

export const BLOG = [
  "app blog orders",
  "model blog/Tag name:string:max=40:unique",
  "resource blog/Post title:string:max=200 author:fk=auth/User tags:m2m=blog/Tag --access read --owner author",
  "api orders/create_order --payload customer_id:string qty:int:min=2",
  "api-version orders/create_order",
  "api orders/order_detail --url orders/<int:id>/ --access authenticated",
];

export const ENDED = /done in|failed after/;

interface TuiOptions extends TerminalOptions {
  command?: string[];
}

/** The real TUI, at 80×24 unless a size is given. */
export class Tui extends TestTerminal {
  constructor(cwd: string, { command = [BIN], env, ...size }: TuiOptions = {}) {
    const unset = Object.fromEntries(Object.keys(process.env).map((name) => [name, undefined]));
    const shell = { ...unset, ...cleanEnv({ NO_COLOR: undefined, TERM: "xterm-256color", ...env }) };
    super([process.execPath, ...command], { cwd, env: shell, ...size });
  }

  /** Types in one chunk, waits for all of `expected`, and checks that the frame is whole. */
  async see(keys: string, ...expected: (string | RegExp)[]): Promise<string> {
    const patterns = expected.map((each) => (typeof each === "string" ? evenIfWrapped(each) : each));
    const isShown = (screen: string) => patterns.every((pattern) => pattern.test(screen));
    const screen = await this.type(keys).waitFor(
      Object.assign(isShown, { toString: () => expected.join(" + ") }),
    );
    const lines = screen.split("\n");
    expect(lines[0]).toStartWith(" mindoff");
    expect(lines.at(-1)).toMatch(/^ \S/);
    return screen;
  }

  /** Leaves with a key, and checks that the terminal is fit for a shell again. */
  async quit(keys = "\x03"): Promise<void> {
    expect(await this.type(keys).exited).toBe(0);
    expect(this.isRestored()).toBe(true);
  }

  /** What the program last asked the terminal to copy. */
  clipboard(): string {
    return Buffer.from(this.raw.split("\x1b]52;c;").at(-1).split("\x07")[0], "base64").toString();
  }
}

/** A process that has ended counts as gone even before its parent collects it. */
function isAlive(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return process.platform !== "linux" || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

export async function untilGone(...pids: number[]): Promise<void> {
  try {
    await until(() => !pids.some(isAlive), `the processes ${pids} to end`);
  } finally {
    for (const pid of pids.filter(isAlive)) process.kill(pid, "SIGKILL");
  }
}
