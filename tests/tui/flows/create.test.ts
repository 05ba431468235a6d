import { describe, expect, test } from "bun:test";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { CHECKOUT, createProject, tempFolder } from "../../support/project.ts";
import { KEYS } from "../../support/terminal.ts";
import { Desk } from "../desk.ts";
import { ENDED, Tui } from "./support.ts";

const { ctrlS, ctrlU, escape: esc, tab, up } = KEYS;

describe("outside a project", () => {
  test.concurrent("init shows its files, makes the project and opens it", async () => {
    using folder = tempFolder();
    await using tui = new Tui(folder.path);
    await tui.see("", "There is no mindoff project here");
    await tui.see("\rmy shop\rnn", "Nothing is written yet", "create package.json");
    expect(readdirSync(folder.path)).toEqual([]);

    expect(await tui.see("\r", ENDED)).toMatch(/mindoff init 'my shop' --no-install --no-git.*done in/s);
    await tui.see("\r", "mindoff  my-shop", "No apps yet", "not installed", "i install");
    expect(readdirSync(join(folder.path, "my shop"))).toContain("plopfile.ts");
    await tui.see("n/api\r", "New app", "add one first");
    await tui.quit();
    expect(tui.screen()).toContain("cd 'my shop'");
  });

  test.concurrent("`bun run start` in the checkout opens it, and init refuses to write there", async () => {
    await using tui = new Tui(CHECKOUT, { command: ["run", "--silent", "start"] });
    await tui.see("", "Welcome");
    await tui.see(`\r${ctrlS}`, "That did not work", "itself");
    await tui.quit();
  });
});

describe("a built-in generator", () => {
  test.concurrent("makes a job with the command line's bytes, shows it and removes it", async () => {
    await using project = await createProject("app blog");
    await using typed = project.copy();
    await using tui = new Desk(project.root);
    await tui.see("", "1 app");
    await tui.see("n/job\r", "New job");
    await tui.see("\rdigest\r", "What does its payload hold?");
    await tui.see(`${tab}@daily${ctrlS}`, "3 files", "Nothing is written yet");
    await tui.see("\r", "Done");
    await tui.see("\r", /Schedule +@daily · UTC/, "mindoff jobs run blog/digest");
    await typed.generate("job blog/digest --schedule @daily");
    expect(project.snapshot()).toEqual(typed.snapshot());
    await tui.see("d", "delete apps/blog/jobs/digest.ts");
  });

  test.concurrent("makes an app and an API with the bytes that the command line and Plop write", async () => {
    await using project = await createProject();
    await using typed = project.copy();
    await using tui = new Tui(project.root);
    await tui.see("", "No apps yet");
    await tui.see("n\rorders\r", "Preview · mindoff app orders");
    await tui.see("\r", "Done", "create apps/orders/index.ts");
    await tui.see("\r", "App orders", "Nothing here yet");

    // The form starts from the selected app, and judges the name as it is typed.
    await tui.see("n\r9x", /App +orders/, "It cannot start");
    await tui.see(`\r${ctrlU}Create-Order\r`, "What does the request body hold?");
    await tui.see("acustomer_id\r\r\raqty\r/int\r\r", "--payload customer_id:string qty:int");
    await tui.see(`${esc}`, "Add an API");
    await tui.see("\r", /Name +Create-Order/, "--payload customer_id:string qty:int");

    const before = project.snapshot();
    await tui.see(ctrlS, "3 files", "+ export default defineApi({", "Nothing is written yet");
    expect(tui.raw).toContain("\x1b[32m+ export default defineApi({");
    await tui.see("l", '+ import { describe, test } from "bun:test"');
    await tui.see("G", "+     create_order: { v1: createOrder },", "❯ modify apps/orders/index.ts");
    await tui.see(esc, "New API");
    expect(project.snapshot()).toEqual(before);

    await tui.see(`${ctrlS}\r`, "Done", "mindoff api orders/Create-Order", "Next", "bun test apps/orders/");
    await tui.see("c", "Sent the command line");
    await tui.see("\r", "API orders/create_order", "POST /v1/orders/create_order/");
    await tui.quit("q");

    await typed.generate("app orders");
    await using plopped = typed.copy();
    const [, line] = /^\w+ mindoff (.*)/.exec(tui.clipboard());
    const results = await Promise.all([
      typed.mindoff(line),
      plopped.bun("plop api -- --name orders/create_order --payload customer_id:string qty:int"),
    ]);
    expect(results).toMatchObject([{ code: 0 }, { code: 0 }]);
    expect(project.snapshot()).toEqual(typed.snapshot());
    expect(project.snapshot()).toEqual(plopped.snapshot());
  });

  test.concurrent("builds models, resources and fields with no FIELD typed", async () => {
    await using project = await createProject("app blog");
    await using typed = project.copy();
    await using tui = new Desk(project.root);
    await tui.see("", "1 app");
    await tui.see("jn/model\rTag\raid", "New field", "✗ id");
    await tui.see(`${ctrlU}name\r\r/unique /max \rlong`, "greatest length", "✗ long");
    await tui.see(
      `${ctrlU}40\r${ctrlS}\r`,
      "Done",
      "mindoff model blog/Tag name:string:unique:max=40",
      "m migrate",
    );

    await tui.see("\rkn/resource\rPost\r", "Which fields should it get?");
    await tui.see("astatus\r/enum\rdraft, live\r/default \rj\r", "status:enum=draft,live:default=live");
    await tui.see("atags\r/m2m\r", "Which model does it point to?", "auth/User", "blog/Tag", "self");
    await tui.see("/Tag\r\raoops\r\r\raauthor\r/fk\r\r/on_delete \r/set_null\r", "Tick null under Options");
    await tui.see(`/cascade\r`, "author  fk=auth/User on_delete=cascade");
    await tui.see(`${up}${up}dK`, /status .*\n.*❯ author .*\n.* tags /);
    await tui.see(`${tab.repeat(5)}/read\r`, "Who owns each row?", "nobody", "author");
    await tui.see("j\r", "A CSV, JSON or .xlsx file");
    await tui.see("\r\r", "Done", "Added /v1/blog/posts/");

    await tui.see("\r/Tag\r\r", "Add fields", "Serve it as a resource");
    expect(await tui.see("j\r", "New resource", /Name +Tag/)).not.toContain("Soft delete");
    await tui.see("q\r\raname", 'already a field called "name"');
    await tui.see(`${ctrlU}uses\r/int\r/null \r${ctrlS}\r`, "Done", "mindoff field blog/Tag uses:int:null");
    await tui.see("\r", "Model blog/Tag", /uses +int +null/, /blog\/Post.tags +m2m/);

    await typed.generate(
      "model blog/Tag name:string:unique:max=40",
      "resource blog/Post status:enum=draft,live:default=live author:fk=auth/User:on_delete=cascade " +
        "tags:m2m=blog/Tag --access read --owner author",
      "field blog/Tag uses:int:null",
    );
    expect(project.snapshot()).toEqual(typed.snapshot());
  });

  test.concurrent("proposes a model's fields from a file", async () => {
    await using project = await createProject("app blog");
    project.write("tags.csv", "Name,Uses\nred,1\n");
    await using tui = new Desk(project.root);
    await tui.see("", "1 app");
    await tui.see("jn/from\rTag\r", "A CSV, JSON or .xlsx file");
    await tui.see(`tags.csv${ctrlS}\r`, "Done", "mindoff import blog/Tag tags.csv");
    expect(project.read("apps/blog/models/tag.ts")).toContain("uses: field.int()");
  });

  test.concurrent("opens from `mindoff create`, and writes only what its preview showed", async () => {
    await using project = await createProject("app orders", "api orders/ping");
    await using tui = new Tui(project.path("apps/orders"), {
      command: [join(CHECKOUT, "tui/bin.ts"), "create"],
    });
    await tui.see("", "─ New ─");
    await tui.see("/api-version\r\r", "Preview · mindoff api-version orders/ping");
    project.replace("apps/orders/apis/ping.ts", '"Ping"', '"Edited meanwhile"');
    await tui.see("\r\r", "this preview is new", "Edited meanwhile");
    expect(project.exists("apps/orders/apis/ping.v2.ts")).toBe(false);
    await tui.see("\r", "Done");
    expect(project.read("apps/orders/apis/ping.v2.ts")).toContain("Edited meanwhile");

    await tui.see("\rn/permission\r\rcan_ship\r\r", "Done", "mindoff permission orders/can_ship");
    await tui.see("\r", "Permission orders/can_ship", "permissions: [canShip]");
  });
});
