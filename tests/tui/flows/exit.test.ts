import { afterAll, beforeAll, expect, test } from "bun:test";
import { BIN, createProject, type TestProject } from "../../support/project.ts";
import { Tui, untilGone } from "./support.ts";

// A test run that never ends, with a child of its own.
const ENDLESS = `
const child = Bun.spawn(["sleep", "600"]);
if (process.env.STUBBORN) process.on("SIGTERM", () => {});
console.log(\`pids \${process.pid} \${child.pid}.\`);
await child.exited;
await Bun.sleep(600_000);`;

let project: TestProject;
beforeAll(async () => {
  project = await createProject();
  project.write("tests/server.test.ts", ENDLESS);
  project.write("crash.ts", 'process.on("SIGUSR2", () => { throw new Error("A fault in the program"); });');
});
afterAll(() => project.close());

async function withChildren(tui: Tui): Promise<number[]> {
  await tui.see("", "Overview");
  const [, ...pids] = /pids (\d+) (\d+)\./.exec(await tui.see("T", /pids \d+ \d+\./));
  await tui.see("q", "Overview");
  expect(tui.isRestored()).toBe(false);
  return pids.map(Number);
}

test.concurrent.each([
  ["q", (tui) => tui.type("q"), 0],
  [
    "Ctrl+C in a form",
    (tui) =>
      tui
        .type("n\rhalf")
        .waitFor("❯ half")
        .then(() => tui.press("ctrlC")),
    0,
  ],
  ["SIGINT", (tui) => tui.process.kill("SIGINT"), 130],
  ["SIGTERM", (tui) => tui.process.kill("SIGTERM"), 143],
])("%s restores the terminal and stops the children", async (_, leave, code) => {
  await using tui = new Tui(project.root);
  const pids = await withChildren(tui);
  await leave(tui);
  expect(await tui.exited).toBe(code);
  expect(tui.isRestored()).toBe(true);
  await untilGone(...pids);
});

test.concurrent("a crash is reported on the restored terminal, and a child that ignores SIGTERM still ends", async () => {
  await using tui = new Tui(project.root, {
    command: ["--preload", "./crash.ts", BIN],
    env: { STUBBORN: "1" },
  });
  const pids = await withChildren(tui);
  tui.process.kill("SIGUSR2");
  expect(await tui.exited).toBe(1);
  expect(tui.isRestored()).toBe(true);
  expect(tui.screen()).toContain("A fault in the program");
  await untilGone(...pids);
});

test.concurrent.each([
  ["closing the terminal", (tui) => tui.hangUp()],
  ["SIGKILL", (tui) => tui.process.kill("SIGKILL")],
])("%s leaves no process behind", async (_, end) => {
  await using tui = new Tui(project.root);
  const pids = await withChildren(tui);
  end(tui);
  await untilGone(tui.process.pid, ...pids);
});
