import { afterAll, beforeAll, expect, test } from "bun:test";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ApiError, allowAny, defineApi, respond } from "../../../runtime/index.ts";
import { appOf, startApi } from "../../support/api.ts";

const root = mkdtempSync(join(tmpdir(), "mindoff respond "));
let api;
let run;

beforeAll(async () => {
  const files = {
    "config/responses.csv": "code,title,description,http_status\nOUT_OF_STOCK,Sold out,None left.,422\n",
    "templates/hello.html": "<p><%= name %></p>",
    "templates/index.html": "<h1><%= project %></h1><%= routes.map((route) => route.url) %>",
    "templates/404.html": "No <%= path %>",
    "exports/report.csv": "a,b\n",
    ".env": "SECRET=1",
  };
  for (const [path, text] of Object.entries(files)) await Bun.write(join(root, path), text);
  const reply = defineApi({ permissions: [allowAny], rateLimit: null, run: () => run() });
  api = await startApi({ name: "<Shop>", apps: [appOf({ reply })], logging: { level: "silent" } }, { root });
});
afterAll(async () => {
  await api.close();
  rmSync(root, { recursive: true });
});

function answer(handler) {
  run = handler;
  return api.send("/v1/shop/reply/");
}

test("a project's code gives its title, description and status", async () => {
  expect(await answer(() => respond.json("OUT_OF_STOCK"))).toMatchObject({
    status: 422,
    body: {
      status: "fail",
      message: { code: "OUT_OF_STOCK", title: "Sold out", description: "None left.", category: "warning" },
      data: {},
    },
  });
});

test("the description, the category and headers can be set", async () => {
  const options = { message: 'A "new" one.', category: "info", headers: { Location: "/x" } };
  const { status, body, headers } = await answer(() => respond.json("CREATED", [1], options));
  expect([status, body.data, headers.get("location")]).toEqual([201, [1], "/x"]);
  expect(body.message).toMatchObject({ description: 'A "new" one.', category: "info" });
  expect((await answer(() => respond.json("SUCCESS"))).headers.has("location")).toBe(false);
});

test("bigints are strings, and dates are UTC", async () => {
  const { data } = await answer(() => ({ big: 2n ** 60n, at: new Date(0) }));
  expect(data).toEqual({ big: "1152921504606846976", at: "1970-01-01T00:00:00.000Z" });
});

test("a thrown ApiError is its envelope", async () => {
  const response = await answer(() => Promise.reject(new ApiError("CONFLICT", { data: { id: 1 } })));
  expect(response).toMatchObject({ status: 409, data: { id: 1 } });
});

test.each([
  ["an exception", () => Promise.reject(new Error("password=hunter2"))],
  ["an unknown code", () => respond.json("hunter2")],
  ["an unknown thrown code", () => Promise.reject(new ApiError("hunter2"))],
  ["a missing template", () => respond.html("hunter2")],
  ["a template outside templates/", () => respond.html("../.env")],
  ["a header with a line break", () => respond.text("", { headers: { a: "hunter2\r\nb: c" } })],
])("%s is a 500 with a request id and nothing internal", async (_name, handler) => {
  const { status, body, headers, text } = await answer(handler);
  expect([status, body.status, body.message.code]).toEqual([500, "exception", "UNEXPECTED_ERR"]);
  expect(body.data).toEqual({ request_id: headers.get("x-request-id") });
  expect(text).not.toMatch(/hunter2|SECRET/);
});

test("text and escaped HTML", async () => {
  const text = await answer(() => respond.text("<b>", { status: 201 }));
  expect([text.status, text.text, text.headers.get("content-type")]).toEqual([
    201,
    "<b>",
    "text/plain; charset=utf-8",
  ]);
  const page = await answer(() => respond.html("hello", { name: "<script>", delimiter: "?" }));
  expect([page.text, page.headers.get("content-type")]).toEqual([
    "<p>&lt;script&gt;</p>",
    "text/html; charset=utf-8",
  ]);
});

test("a file downloads under a safe name", async () => {
  const plain = await answer(() => respond.file("exports/report.csv"));
  expect([plain.text, plain.headers.get("content-type")]).toEqual([
    "a,b\n",
    expect.stringContaining("text/csv"),
  ]);
  expect(plain.headers.get("content-disposition")).toMatch(/^attachment; filename="?report\.csv"?$/);

  const named = await answer(() =>
    respond.file(new Blob(["x"]).stream(), { name: '../"é\r\n\u202e.html', inline: true }),
  );
  expect(named.headers.get("content-disposition")).toBe(
    `inline; filename="\\"?.html"; filename*=UTF-8''%22%C3%A9.html`,
  );
  expect(named.headers.get("content-security-policy")).toStartWith("sandbox");
});

test.each([
  ["exports/none.csv", {}],
  ["exports", {}],
  ["exports/../.env", {}],
  ["a\0b", {}],
  [join(root, ".env"), { root: "exports" }],
])("the path %j is a 404", async (path, options) => {
  expect((await answer(() => respond.file(path, options))).code).toBe("NOT_FOUND");
});

test("a redirect encodes what a header cannot hold", async () => {
  const { status, headers } = await answer(() => respond.redirect("/é a%20b\r\nx: y", { status: 303 }));
  expect([status, headers.get("location")]).toEqual([303, "/%C3%A9%20a%20b%0D%0Ax:%20y"]);
});

test("every response has the safe headers, a plain Response too", async () => {
  for (const handler of [() => 1, () => new Response("x"), () => Response.redirect("http://localhost/")]) {
    const { headers } = await answer(handler);
    expect(Object.fromEntries(headers)).toMatchObject({
      "x-content-type-options": "nosniff",
      "x-frame-options": "DENY",
    });
  }
});

test("/ is the welcome page, and a browser gets the 404 page", async () => {
  expect((await api.send("/")).text).toBe("<h1>&lt;Shop&gt;</h1>/v1/shop/reply/");
  expect(await api.send("/a'b", { headers: { accept: "text/html" } })).toMatchObject({
    status: 404,
    text: "No /a&#39;b",
  });
  expect(await api.send("/a")).toMatchObject({ status: 404, code: "NOT_FOUND" });
});

test("an error in a route of the user's own is not shown either", async () => {
  api.server.get("/own", () => Promise.reject(new Error("hunter2"))).compile();
  expect(await api.send("/own")).toMatchObject({ status: 500, code: "UNEXPECTED_ERR" });
});
