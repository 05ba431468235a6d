import { afterAll, beforeAll, expect, test } from "bun:test";
import { createProject, type TestProject } from "../../support/project.ts";
import { KEYS } from "../../support/terminal.ts";
import { BLOG, Tui } from "./support.ts";

const { ctrlU, down, escape: esc, left, pageDown, right, tab, up } = KEYS;

let blog: TestProject;
beforeAll(async () => {
  blog = await createProject(...BLOG);
});
afterAll(() => blog.close());

test.concurrent("shows the tree and each item's details, and moves, folds, filters and helps", async () => {
  await using tui = new Tui(blog.root, { env: { CI: "true" } });
  await tui.see("", "2 apps · 2 APIs · 1 resource · 2 models", /POST +create_order v1,2/, "? help  q quit");
  await tui.see("j", "App blog", /REST +\/v1\/blog\/posts\/ +read/);
  await tui.see(
    down,
    "Resource blog/posts",
    "GET PUT PATCH DELETE",
    /Owner +author/,
    "curl localhost:8000/v1/blog/posts/",
  );
  await tui.see("j", "Model blog/Post", /title +string +max=200/, /tags +m2m +→ blog\/Tag/);
  await tui.see(
    "G",
    "GET /v1/orders/orders/<int:id>/",
    "signed-in users",
    "Bearer $TOKEN",
    "orders/orders/1/",
  );
  await tui.see(up, "POST /v2/orders/create_order/", /v1 +POST +create_order.ts/, '"qty":2');

  expect(await tui.see(left, "▸ orders", "6 of 6")).not.toContain("order_detail");
  await tui.see(right, "▾ orders", "6 of 8");
  expect(await tui.see("/get ord", "API orders/order_detail", "2 of 2")).not.toContain("blog");
  await tui.see("qq", "Nothing matches");
  await tui.see(`${ctrlU}REST posts`, "Resource blog/posts", "2 of 2");
  await tui.see(`${ctrlU}tag${esc}`, "Model blog/Tag", "5 of 8");

  await tui.see("?", "─ Keys ─", "Remove the model blog/Tag", "Run every test");
  await tui.see("/doctor\r", "─ Doctor ─");
  await tui.see("\r\r", "Serve it as a resource");
  await tui.quit("qq");
});

test.concurrent("follows every resize", async () => {
  await using tui = new Tui(blog.root);
  await tui.see("", "Overview");
  const fills = (cols: number, rows: number) => (screen: string) => {
    const lines = screen.split("\n");
    const isBordered = (line: string) => line.length === cols && /[╮│┃╯]$/.test(line);
    return lines[0].startsWith(" mindoff") && lines.slice(1, rows - 1).every(isBordered);
  };
  for (const [cols, rows] of [
    [160, 50],
    [60, 15],
    [40, 10],
  ]) {
    tui.resize(cols, rows);
    await tui.waitFor(fills(cols, rows));
  }
  await tui.see("jjj", "Table");
  await tui.see(`${tab}G`, "Tag", "tab tree", /^(?!.*Table)/s);
  tui.resize(30, 8);
  await tui.waitFor("too small");
  tui.resize(150, 30);
  await tui.see("u", /─ \d files ─+╮╭─ Preview/);
  tui.resize(80, 24);
  await tui.waitFor(fills(80, 24));
  await tui.see("", /^╭─ Preview/m);
});

test.concurrent("under NO_COLOR it sends no colour, and takes pasted and fast-typed text", async () => {
  await using tui = new Tui(blog.root, { env: { NO_COLOR: "1" } });
  await tui.see("", "❯ shop");
  // A paste is never a command: this one would remove an API and quit.
  await tui.paste("Gdy\rq").see("j", "App blog");
  await tui.see("n/model\r", "new model called");
  await tui.paste("Long\x1b[31m\r\nName\n").see("", "❯ Long Name", "2 of");
  await tui.paste("x".repeat(10_001)).see("", "Nothing was pasted");
  await tui.see(`${ctrlU}注文é🙂${left}${left}-`, "❯ 注文-é🙂");
  await tui.see(`${KEYS.end}${ctrlU}Comment\r`, "Which fields");
  await tui.paste("body:wrong").see("", "That did not work", "wrong");
  await tui
    .type("\r")
    .paste("body:text\npost:fk=blog/Post")
    .see("", "mindoff model blog/Comment body:text post:fk=blog/Post");
  await tui.see(KEYS.ctrlS, "+ import");
  await tui.quit();
  const codes = tui.raw.split("\x1b[").flatMap((rest) => /^([\d;]*)m/.exec(rest)?.[1].split(";") ?? []);
  expect(codes).toContain("7");
  expect(codes.filter((code) => /^(?:[34][0-8]|9[0-7]|10[0-7])$/.test(code))).toEqual([]);
});

test.concurrent("scrolls and filters 500 APIs, drawing a burst of keys in a few frames", async () => {
  await using project = await createProject("app orders", "api orders/ping");
  const names = Array.from({ length: 499 }, (_, index) => `api_${index + 1}`);
  for (const name of names)
    project.write(`apps/orders/apis/${name}.ts`, project.read("apps/orders/apis/ping.ts"));
  const above = (anchor: string, line: (name: string) => string) =>
    project.replace(
      "apps/orders/index.ts",
      `// mindoff:${anchor}`,
      `${names.map(line).join("\n")}\n// mindoff:${anchor}`,
    );
  above("imports", (name) => `import ${name} from "./apis/${name}.ts";`);
  above("routes", (name) => `${name}: { v1: ${name} },`);

  await using tui = new Tui(project.root);
  await tui.see("", "500 APIs", "1 of 502");
  const frames = () => tui.raw.split("\x1b[?2026h").length;
  const before = frames();
  await tui.see("j".repeat(200) + down.repeat(200), "401 of 502", "API orders/api_398");
  expect(frames() - before).toBeLessThan(20);
  await tui.see(pageDown, "420 of 502");
  await tui.see("G", "502 of 502", "API orders/api_499");
  await tui.see("/api_25\r", "API orders/api_25 ", "2 of 12");
});
