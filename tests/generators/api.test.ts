import { afterAll, describe, expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { createProject } from "../support/project.ts";

const INDEX = "apps/orders/index.ts";
const base = await createProject(
  "app orders",
  "api orders/ping",
  "api orders/get_order --url orders/<int:id>",
);
afterAll(() => base.close());

describe("a refusal gives the reason, and changes nothing", () => {
  test.each([
    ["app Orders", "The app orders already exists, in apps/orders/"],
    ["app blog auth", "one of mindoff's own apps"],
    ["app blog Blog", "named twice"],
    ["app class", "reserved word"],
    ["api orders/Ping", "already exists, in apps/orders/apis/ping.ts"],
    ["api order/x", "Did you mean orders?"],
    ["api orders/delete", "reserved word"],
    ["api orders/constructor", "reserved word"],
    ["api orders/eval", "reserved word"],
    ["api orders/define_app", "already uses the name defineApp"],
    ["api orders/x --method get --payload a:int", "A GET request has no body"],
    ["api orders/x --method delete --payload a:int", "A DELETE request has no body"],
    ["api orders/x --payload a:integer", 'Did you mean "int"?'],
    ["api orders/x --payload a:fk=auth/User", "a_id:uuid"],
    ["api orders/x --payload a:int:unique", "for a model's field"],
    ["api orders/x --payload a:file --queue", "A queued API takes no file"],
    ["api orders/x --url ping", "GET /v1/orders/ping/ is already served by apps/orders/apis/ping.ts"],
    ["api orders/x --url orders/<int:pk>", "already served by apps/orders/apis/get_order.ts"],
    ["api orders/x --url a/:b a/<str:c>", "the same addresses"],
    ["api orders/x --url /v1/orders/x", "leave the version and the app out"],
    ["api-version orders/pong", "Did you mean orders/ping?"],
    ["permission orders/kit", "already use the name kit"],
  ])("%s", async (line, reason) => {
    const before = base.snapshot();
    await expect(base.generate(line)).rejects.toThrow(reason);
    expect(base.snapshot()).toEqual(before);
  });

  test.each([
    [
      "a missing anchor",
      (text) => text.replace("// mindoff:routes", ""),
      'has no "// mindoff:routes" comment',
    ],
    [
      "a missing imports anchor",
      (text) => text.replace("// mindoff:imports", ""),
      'has no "// mindoff:imports"',
    ],
    ["a doubled anchor", (text) => `${text}// mindoff:routes\n`, "Keep one of them"],
    ["a syntax error", (text) => `${text}}`, "does not parse (line"],
    ["the user's own constant", (text) => `${text}const x = 1;\n`, "already uses the name x"],
    ["a legacy code page", (text) => Buffer.from(`// café\n${text}`, "latin1"), "is not saved as UTF-8"],
  ])("%s in the index", async (_, damage, reason) => {
    await using project = base.copy();
    project.write(INDEX, damage(project.read(INDEX)));
    const before = project.snapshot();
    await expect(project.generate("api orders/x")).rejects.toThrow(reason);
    expect(project.snapshot()).toEqual(before);
  });
});

test("APIs with different methods share a URL", async () => {
  const { summary } = await base.plan("api orders/x --method delete --url orders/<int:id>");
  expect(summary).toBe("Added DELETE /v1/orders/orders/<int:id>/");
});

test.each([
  "--method put --url items/<uuid:key>",
  "--url items/<int:id>/delete_preview",
  "--method post --url items/-/delete",
])("an API with %s and a resource at items/ cannot both be there", async (flags) => {
  const lines = [`api orders/x ${flags}`, "resource orders/Item"];
  for (const [first, second] of [lines, lines.toReversed()]) {
    await using project = base.copy();
    await project.generate(first);
    await expect(project.generate(second)).rejects.toThrow("is already served by");
  }
});

test("an index in the user's own style gains two lines in that style, and loses no byte", async () => {
  await using project = base.copy();
  const index = (imported, routed) =>
    `\uFEFFimport {defineApp} from 'mindoff'\r\nimport ping from './apis/ping' // mine\r\n${imported}// mindoff:imports\r\n` +
    `export default defineApp({name:'orders',\r\n\troutes: {\r\n\t\tping : {v1:ping}${routed}\r\n\t\t// mindoff:routes\r\n\t}})`;
  project.write(INDEX, index("", ""));
  await project.generate("api orders/Ship-It");
  expect(project.read(INDEX)).toBe(
    index("import shipIt from './apis/ship_it.ts'\r\n", ",\r\n\t\tship_it: { v1: shipIt }"),
  );
  await project.generate("remove api orders/ship_it");
  expect(project.read(INDEX)).toBe(index("", ""));
});

test.each(["little", "big"])("files in %s-endian UTF-16 are edited, and stay so", async (order) => {
  await using project = base.copy();
  await using clean = base.copy();
  const saved = (text) => {
    const bytes = Buffer.from(`\uFEFF${text}`, "utf16le");
    return order === "big" ? bytes.swap16() : bytes;
  };
  const paths = [INDEX, "config/settings.ts", "package.json"];
  for (const path of paths) project.write(path, saved(project.read(path)));
  const before = project.snapshot();
  for (const each of [project, clean]) await each.generate("app blog", "api orders/x");
  for (const path of paths) expect(readFileSync(project.path(path))).toEqual(saved(clean.read(path)));
  await project.generate("remove api orders/x", "undo", "undo", "undo");
  expect(project.snapshot()).toEqual(before);
});

test("a version gets another binding when an API has its usual one", async () => {
  await using project = base.copy();
  await project.generate("api orders/ping_v2", "api-version orders/ping");
  expect(project.read(INDEX)).toContain("ping: { v1: ping, v2: ping_v2 },");
});

test("new files follow the project's formatter settings, and broken settings do not stop a generator", async () => {
  await using project = base.copy();
  project.write("biome.json", '{ "javascript": { "formatter": { "quoteStyle": "single" } } }');
  await project.generate("api orders/a");
  expect(project.read("apps/orders/apis/a.ts")).toContain("\tmethod: 'get',");
  project.write("style.json", '{ "formatter": { "indentStyle": "space", "indentWidth": 3 } }');
  project.write("biome.json", '\uFEFF{ "extends": ["./style.json"], /* mine */ "plugins": ["./mine.grit"] }');
  await project.generate("api orders/c");
  expect(project.read("apps/orders/apis/c.ts")).toContain('\n   method: "get",');
  project.write("biome.json", "{ broken");
  const { warnings } = await project.generate("api orders/b --access admin");
  expect(warnings).toEqual(["biome.json could not be used, so new code has the default format."]);
  expect(project.read("apps/orders/tests/apis/b.test.ts")).toContain(
    '\n    const response = await kit.call("orders__b"',
  );
});

test("api-version copies the latest version and its tests, with the user's edits", async () => {
  await using project = base.copy();
  await project.generate("api-version orders/ping");
  project.replace("apps/orders/apis/ping.v2.ts", "Hello from", "Greetings from");
  project.replace("apps/orders/tests/apis/ping.v2.test.ts", ", { version: 2 }", "");
  const { warnings } = await project.generate("api-version orders/ping");

  expect(project.read(INDEX)).toContain("ping: { v1: ping, v2: pingV2, v3: pingV3 },");
  expect(project.read("apps/orders/apis/ping.v3.ts")).toContain("Greetings from");
  expect(project.read("apps/orders/tests/apis/ping.v3.test.ts")).toContain(
    'kit.call("orders__ping", { version: 3 })',
  );
  expect(project.read("apps/orders/tests/apis/ping.v3.test.ts")).toContain('describe("orders__ping v3"');
  expect(warnings).toEqual([expect.stringContaining("ping.v2.test.ts has calls with no version")]);
  await expect(project.generate("api orders/ping_v2")).rejects.toThrow("already uses the name pingV2");
});
