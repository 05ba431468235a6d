import { expect, test } from "bun:test";
import { BIN, createProject } from "../../support/project.ts";
import { KEYS } from "../../support/terminal.ts";
import { Desk } from "../desk.ts";
import { BLOG, Tui } from "./support.ts";

const { escape: esc } = KEYS;

test.concurrent("remove asks, refuses what is in use, and undo takes each run back", async () => {
  await using project = await createProject(...BLOG);
  const original = project.snapshot();
  await project.generate("api orders/refund");
  project.replace("apps/orders/apis/refund.ts", '"Refund"', '"My own words"');
  const edited = project.snapshot();
  await using tui = new Desk(project.root);
  await tui.see("", "Overview");

  await tui.see("/Tag\rd", "That did not work", "apps/blog/models/post.ts");
  await tui.see("\r/refund\rd", "Go ahead? y/n", /▲[^▲]*apps\/orders\/apis\/refund.ts/);
  // Enter is no consent.
  await tui.see("\rn", "API orders/refund");
  expect(project.snapshot()).toEqual(edited);
  await tui.see("dy", "Done", "mindoff remove api orders/refund");
  expect(project.snapshot()).toEqual(original);

  await tui.see("\ru", "This reverts `mindoff remove api orders/refund`");
  await tui.see("y", "Undid");
  expect(project.snapshot()).toEqual(edited);
  await tui.see("\ru", "would lose later work", "refund.ts has been edited since");

  await tui.see("\r/posts\rd", "Keep a model");
  await tui.see("yy", "Done", "--keep-model");
  expect(["resources/posts.ts", "models/post.ts"].map((file) => project.exists(`apps/blog/${file}`))).toEqual(
    [false, true],
  );

  await tui.see("\rX/field\r/title /tags \ry", "Done", "mindoff remove field", "m migrate");
  expect(project.read("apps/blog/models/post.ts")).not.toMatch(/title|tags/);
  await tui.see("\r/orders\rdy", "Removed the app orders");
  expect(project.exists("apps/orders")).toBe(false);
});

test.concurrent("doctor flags faults as files are saved, and repairs what is safe", async () => {
  await using project = await createProject("app orders", "api orders/ping", "api orders/pong");
  const pong = project.read("apps/orders/apis/pong.ts");
  project.write("editor.sh", `cat > "$1" <<'END'\n${pong}END\necho "In the editor"; read answer`);
  await using tui = new Tui(project.root, { env: { VISUAL: "sh editor.sh" } });
  await tui.see("", "codes are in order");

  project.write("apps/orders/apis/pong.ts", "export default {{{");
  await tui.see("", "1 finding", "broken pong.ts");
  await tui.see("G", "File orders/pong.ts", "does not parse");
  await tui.type("e").waitFor("In the editor");
  expect(tui.isRestored()).toBe(true);
  await tui.see("\r", /GET +pong/);

  project.replace("apps/orders/index.ts", /^ *\/\/ mindoff:routes\n/m, "");
  await tui.see("n/api\r", "1 finding");
  await tui.see(`extra${KEYS.ctrlS}`, "That did not work", "mindoff:routes");
  await tui.see(`\r${esc}`, "─ New ─");
  await tui.see("qD", "─ Doctor ─", "(fixable)");
  await tui.see("f", /\+ +\/\/ mindoff:routes/);
  await tui.see("\r", "Repaired", "mindoff doctor --fix");
  await tui.see("\rg", "codes are in order");
  expect(project.read("apps/orders/index.ts")).toContain("// mindoff:routes");
});

test.concurrent("nuke, from `mindoff delete`, warns, keeps unknown files and leads back to init", async () => {
  await using project = await createProject("app orders");
  project.write("notes.txt", "mine");
  project.write("data/db.sqlite", "");
  await using tui = new Tui(project.root, { command: [BIN, "delete"] });
  await tui.see("", "─ Remove ─");
  await tui.see("/nuke\rn", "data/db.sqlite", "cannot", "Go ahead? y/n");
  await tui.see("y", "Done", "notes.txt");
  await tui.see("\r", "There is no mindoff project here");
  await tui.quit("q");
  expect(project.snapshot()).toEqual({ "notes.txt": "mine" });
  expect([project.exists("node_modules"), project.exists(".mindoff")]).toEqual([true, false]);
});
