import { expect, test } from "bun:test";
import { createProject } from "../../support/project.ts";
import { until } from "../../support/servers.ts";
import { KEYS } from "../../support/terminal.ts";
import { ENDED, Tui, untilGone } from "./support.ts";

const PLOPFILE = `
import { anchor, registerMindoff } from "mindoff/plop";

export default async function (plop) {
  await registerMindoff(plop);
  console.log("A plopfile may print.");
  plop.setGenerator("job", {
    description: "Add a scheduled job",
    prompts: [
      { type: "list", name: "app", message: "Which app?", choices: ["blog", "orders"] },
      { type: "input", name: "name", message: "Its name?", validate: (text) => /^[a-z]+$/.test(text) || "Small letters only." },
      { type: "list", name: "every", message: "How often?", choices: [{ name: "Hourly", value: 1 }, { name: "Daily", value: 24 }] },
      { type: "checkbox", name: "notify", message: "Who is told?", choices: ["ops", "dev", "sales"], validate: (all) => all.length > 0 || "Tell someone." },
      { type: "confirm", name: "retries", message: "Retry?", default: false },
      { type: "number", name: "attempts", message: "How many attempts?", default: 3, when: ({ retries }) => retries, validate: async (n) => n <= 5 || "At most 5." },
    ],
    actions: (answers) => [
      { type: "add", path: "jobs/{{name}}.json", template: JSON.stringify(answers) },
      anchor({ path: "jobs/index.ts", anchor: "jobs", template: "{{literal name}}" }),
    ],
  });
  plop.setGenerator("dynamic", {
    description: "Asks through Inquirer itself",
    prompts: (inquirer) => inquirer.prompt([{ name: "word", message: "Say a word" }]),
    actions: [{ type: "add", path: "word.txt", template: "{{word}}" }, () => { throw new Error("The second action broke."); }],
  });
}`;

test.concurrent("a plopfile's generator is a form, with every prompt type, when and validate", async () => {
  await using project = await createProject("app blog orders");
  project.write("plopfile.ts", PLOPFILE);
  project.write("jobs/index.ts", "export const jobs = [\n  // mindoff:jobs\n];\n");
  await using typed = project.copy();
  await using tui = new Tui(project.root, { cols: 120 });
  await tui.see("", "2 apps");
  expect(await tui.see("Gn", "Add a scheduled job")).not.toContain("A plopfile may print");

  await tui.see("/job\r", /App +orders/);
  await tui.see("\rSweep\r", "Small letters only.");
  await tui.see(`${KEYS.ctrlU}sweep\rj\r\r`, "Tell someone.");
  expect(await tui.see(" jj \r", "Retry?", "ops, sales")).not.toContain("Attempts");
  await tui.see("ymany", "How many attempts?", "Type a number");
  await tui.see(`${KEYS.ctrlU}9\r`, "At most 5.");
  await tui.see(KEYS.escape, "─ New ─");
  await tui.see("\r", /Name +sweep/, /Every +Daily/);
  await tui.see(`${KEYS.ctrlS}`, "At most 5.");
  await tui.see(`${KEYS.ctrlU}4\r`, "Press enter to go on");
  expect(project.exists("jobs/sweep.json")).toBe(false);

  const done = await tui.see("\r", "done in", "create jobs/sweep.json", "modify jobs/index.ts");
  expect(JSON.parse(project.read("jobs/sweep.json"))).toEqual({
    app: "orders",
    name: "sweep",
    every: 24,
    notify: ["ops", "sales"],
    retries: true,
    attempts: 4,
  });
  const [, line] = /│ +\w+ mindoff (job .*?) *│/.exec(done);
  expect(await typed.mindoff(line)).toMatchObject({ code: 0 });
  expect(project.snapshot()).toEqual(typed.snapshot());

  // Prompts that no form can hold are asked by Inquirer, in the output pane.
  await tui.see("\rn/dynamic\r", "Say a word");
  expect(await tui.see("hello\r", ENDED)).toMatch(/The second action broke.*failed after/s);
  expect(project.read("word.txt")).toBe("hello");
  await tui.quit();
});

test.concurrent("a plopfile that fails or hangs leaves the TUI working", async () => {
  await using project = await createProject();
  project.write("plopfile.ts", 'throw new Error("A typo in the plopfile");');
  await using tui = new Tui(project.root);
  await tui.see("", "Overview");
  await tui.see("n", "It does not load");
  await tui.see("G\r", "That did not work", "A typo in the plopfile");

  project.write("plopfile.ts", 'await Bun.write("pid", String(process.pid));\nfor (;;) Bun.sleepSync(50);');
  await tui.see("qqn", "looking for more");
  await until(() => project.exists("pid") && project.read("pid"), "the plopfile to start");
  await tui.see("\rblog\r\r", "Done");
  await untilGone(Number(project.read("pid")));
  expect(project.exists("apps/blog/index.ts")).toBe(true);
});
