import { afterAll, beforeAll, expect, test } from "bun:test";
import { GENERATOR_NAMES } from "../../generators/catalog.ts";
import { parseArguments } from "../../tui/cli/arguments.ts";
import { COMMANDS, findCommand, loadCommand } from "../../tui/cli/registry.ts";
import { commandQuestions } from "../../tui/state/command-questions.ts";
import { createProject } from "../support/project.ts";
import { KEYS } from "../support/terminal.ts";
import { Desk } from "./desk.ts";

const { ctrlS, ctrlU } = KEYS;

let project;
beforeAll(async () => {
  project = await createProject(
    "app blog",
    "resource blog/Post title:string",
    "api blog/ping",
    "job blog/digest --payload n:int",
  );
});
afterAll(() => project.close());

/** A desk whose processes are noted, and end at once. */
function quietDesk(root = project.root) {
  const desk = new Desk(root);
  const { processes } = desk.workspace;
  const start = processes.start.bind(processes);
  const started: string[][] = [];
  processes.start = (spec) => {
    started.push(spec.args.slice(1));
    return start({ ...spec, args: ["--version"], asks: false });
  };
  desk.workspace.live.ask = async () => ({ jobs: [], total: 0 });
  return Object.assign(desk, { started });
}

const NAMES = [...new Set([...COMMANDS.map(({ name }) => name), ...GENERATOR_NAMES])];

test("every command and generator has a door in the menu of commands", async () => {
  await using desk = quietDesk();
  for (const name of NAMES) {
    desk.stack.home();
    await desk.see(`:${name}`, new RegExp(`❯ ${name}  `));
    const screen = await desk.see("\r");
    expect([name, desk.stack.screens.length, screen.includes("did not work")]).toEqual([name, 2, false]);
  }
  expect(desk.started).toContainEqual(["mindoff:shell"]);
});

test("every generator that adds something is in the create menu", async () => {
  await using desk = quietDesk();
  const screen = await desk.see("n");
  const missing = GENERATOR_NAMES.filter((name) => !new RegExp(`│ . ${name}  `).test(screen));
  expect(missing).toEqual(["init", "rename", "change", "remove", "undo", "doctor", "nuke", "upgrade"]);
});

test("the selection leads to the commands that take it", async () => {
  await using desk = quietDesk();
  await desk.select("model Post");
  await desk.see(`F${ctrlU}5`, "mindoff fake blog/Post 5");
  await desk.see(`${ctrlS}q\r/export\r`, "mindoff export blog/Post");
  await desk.select("digest");
  await desk.see(`x${ctrlS}`);
  await desk.select("blog");
  await desk.see("g\r/backup\r", "A file that");
  await desk.see(`my dump.zip${ctrlS}q\r/executable\r${ctrlS}`);
  expect(desk.started).toEqual([
    ["mindoff:fake", "blog/Post", "5"],
    ["mindoff:jobs", "run", "blog/digest", "--payload", '{"n":1}'],
    ["mindoff:loaddata", "my dump.zip"],
    ["mindoff:build"],
  ]);
});

test("a command's form gives the words that its parser reads back", async () => {
  const group = await loadCommand(findCommand("group"));
  const entries = { name: "-x y", "--add": 'ada "grace h"', "--grant": "-all", "--delete": "yes" };
  expect(parseArguments(group, commandQuestions(group, entries, []).words)).toMatchObject({
    args: ["-x y"],
    options: { add: ["ada", "grace h"], grant: ["-all"], delete: true, remove: undefined },
  });
});

test("a built-in name that the project has taken leads to its own, and the built-in one gets its prefix", async () => {
  await using own = project.copy();
  const generator = (name) =>
    `plop.setGenerator("${name}", { description: "Our ${name}", prompts: [{ name: "word", message: "Our word?" }], actions: [] });`;
  own.replace(
    "plopfile.ts",
    "registerMindoff(plop);",
    `registerMindoff(plop); ${generator("job")} ${generator("rename")}`,
  );
  own.write("commands/fake.ts", "");
  await using desk = quietDesk(own.root);
  // Typed before the plopfile has loaded.
  await desk.see("n/job\r", "Our word?");
  await desk.see("\x1b/mindoff:job\r\rsweep", "mindoff mindoff:job blog/sweep");
  await desk.see(ctrlS, "Preview · mindoff mindoff:job blog/sweep");
  await desk.select("ping");
  await desk.see("Rpong", "mindoff mindoff:rename api blog/ping pong");
  await desk.select("model Post");
  await desk.see("F", "mindoff mindoff:fake blog/Post");
  await desk.see(`\x1b:fake\r--all 'a b'${ctrlS}`);
  expect(desk.started).toEqual([["fake", "--all", "a b"]]);
});
