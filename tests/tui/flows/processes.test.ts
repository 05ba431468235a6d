import { expect, test } from "bun:test";
import { createProject, run } from "../../support/project.ts";
import { KEYS } from "../../support/terminal.ts";
import { ENDED, Tui } from "./support.ts";

const WAITING_TEST = `
import { test } from "bun:test";
test.concurrent("waits", async () => {
  for (let line = 1; line <= 60; line++) console.log(\`line \${line}.\`);
  console.log("🙂注e\\u0301" + "-".repeat(69) + "ABCD");
  while (!(await Bun.file("go").exists())) await Bun.sleep(10);
  throw new Error("It went wrong");
}, 100_000);`;

test.concurrent("runs the selection's tests or all of them, with live output", async () => {
  await using project = await createProject("app orders", "api orders/ping");
  project.write("apps/orders/tests/waiting.test.ts", WAITING_TEST);
  await using tui = new Tui(project.root);
  await tui.see("", "Overview");
  expect(await tui.see("Gt", ENDED)).toMatch(/ping.test.ts.* 0 fail.*across 1 file.*done in/s);

  await tui.see("\rT", "Tests · bun test ─", "line 60.", /-AB .\n│ CD/, "● running");
  await tui.see("g", "bun test v");
  await tui.see("q", "● Tests (o)");
  await tui.see(`o${KEYS.ctrlC}`, "○ stopped");
  project.write("go", "");
  await tui.see("r", "1 fail", "failed after");
  await tui.quit();
});

test.concurrent("Ctrl+C goes to the shell, which stops waiting and keeps its names", async () => {
  await using project = await createProject("app blog");
  await using tui = new Tui(project.root);
  await tui.see("", "Overview");
  await tui.see("!", "mindoff>");
  await tui.see('var kept = 6; console.log("wait" + "ing"); await new Promise(() => {})\r', /│ waiting/);
  await tui.see(KEYS.ctrlC, /Stopped waiting[^>]*>/, "● running");
  await tui.see("kept * 7\r", /│ 42 /);
  await tui.see("\x04", "done in");
  await tui.quit();
});

test.concurrent("flags, writes, applies and reverts migrations", async () => {
  await using project = await createProject("app blog", "model blog/Tag name:string");
  const untouched = project.snapshot();
  await using tui = new Tui(project.root);
  await tui.see("", "models changed (m)", "No migration yet: Create blog/Tag");
  expect(project.snapshot()).toEqual(untouched);

  await tui.see("m\r", "mindoff makemigrations", "done in", "1 migration pending");
  await tui.see("\r", "❯ apply");
  await tui.see("\r", /applied +\d+_initial/, "done in", /^ mindoff +shop$/m);
  await tui.see("\r/revert\r", "Revert it? [y/N]");
  await tui.see("y\r", /reverted +\d+_initial/, "done in");
});

test.concurrent("starts the dev server, whose API takes the curl line, shows its failure, and stops it", async () => {
  await using project = await createProject(
    "app orders",
    "api orders/pay --payload amount:decimal:min=5 note:string",
  );
  await using tui = new Tui(project.root, { env: { PORT: "0" } });
  await tui.see("", "Stopped. Press s");
  const [, url] = /● (http:\S+)/.exec(await tui.see("s", "Listening on", /● http:/));
  await tui.see("", `Admin site: ${url}/mindoff/admin/`);
  await tui.see("Gc", "Sent the curl line");
  expect(tui.clipboard()).toStartWith(`curl ${url.replace("http://", "")}/v1/orders/pay/`);
  if (Bun.which("curl")) {
    const { stdout } = await run(["sh", "-c", tui.clipboard()], { env: { no_proxy: "*" } });
    expect(JSON.parse(stdout)).toMatchObject({ status: "ok" });
  }
  expect((await fetch(`${url}/v1/orders/missing/`)).status).toBe(404);
  await tui.see(`x${KEYS.ctrlS}`, "Call as anonymous", "200 SUCCESS");
  await tui.see("qqo", "/v1/orders/missing/");

  const source = project.read("apps/orders/apis/pay.ts");
  project.write("apps/orders/apis/pay.ts", `${source}throw new Error("It cannot start");`);
  await tui.see("", /✗ (the )?server/, "It cannot start");
  project.write("apps/orders/apis/pay.ts", source);
  const [, port] = /● .*:(\d+)$/m.exec(await tui.see("qg", /shop .*● .*:\d+$/m));
  await tui.see("s", "Stopped. Press s");
  await expect(fetch(`http://127.0.0.1:${port}/`)).rejects.toThrow();
  await tui.quit("q");
});
