import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { Validator } from "@seriousme/openapi-schema-validator";
import { chromium } from "playwright-core";
import { createProject } from "../../support/project.ts";

const executablePath = ["chromium", "chromium-browser", "google-chrome"]
  .map((name) => Bun.which(name))
  .find(Boolean);
const NAME = 'Shop <img src=x onerror="window.hacked=1">';
const FRONT_END = `
import { createClient } from "mindoff/client";
import type settings from "../config/settings.ts";

let token;
const api = createClient<typeof settings>({ token: () => token });

globalThis.tour = async () => {
  ({ token } = (await api.call("auth__login", { payload: { username: "ada", password: "a long password" } })).data);
  for (const text of ["ink 1", "ink 2"]) {
    await api.call("blog__photos__create", { payload: { caption: null, image: new File([text], "a.png") } });
  }
  const seen = { photos: [] };
  for await (const { id, caption } of api.items("blog__photos__list", { query: { page_size: 1 } })) {
    const { response } = await api.call("blog__photos__download", { params: { id, field: "image" } });
    seen.photos.push([caption, await response.text()]);
  }
  const queued = await api.call("blog__digest", { payload: { topic: "owls" } });
  seen.job = (await api.follow(queued.data, { onProgress: ({ percent }) => (seen.percent = percent) })).data;
  return seen;
};`;
let project;

beforeAll(async () => {
  project = await createProject(
    "app blog",
    "resource blog/Post title:string readers:m2m=auth/User",
    "resource blog/Photo caption:string:null image:file",
    "api blog/digest --queue --payload topic:string",
    "api blog/ping",
  );
  // Before `dev` starts, because a new file would restart it under the browser.
  project.write("web/main.ts", FRONT_END);
  project.replace("config/settings.ts", "apps: [", `name: ${JSON.stringify(NAME)}, apps: [`);
  project.write(
    "config/responses.csv",
    `${project.read("config/responses.csv")}SOLD_OUT,Sold out,None are left. ![x](http://127.0.0.1:1/x.png),410\n`,
  );
});
afterAll(() => project?.close());

test("mindoff openapi prints a valid document, with no database", async () => {
  const { stdout, code } = await project.mindoff("openapi");
  const document = JSON.parse(stdout);
  expect(document.paths).toContainKeys(["/v1/blog/posts/{id}/", "/v1/blog/ping/"]);
  expect(document.info.description).toContain("`SOLD_OUT` (410)");
  expect([code, project.exists("data"), await new Validator().validate(document)]).toEqual([
    0,
    false,
    { valid: true },
  ]);
});

describe.skipIf(!executablePath)("in Chromium", () => {
  let browser;
  let server;

  beforeAll(async () => {
    const launching = chromium.launch({ executablePath });
    for (const line of ["makemigrations", "migrate"]) await project.mindoff(line);
    await project.mindoff("createuser ada --password-stdin", { stdin: "a long password\n" });
    [browser, server] = await Promise.all([launching, project.serve("dev")]);
  });
  afterAll(() => Promise.all([browser?.close(), server?.stop()]));

  async function visit(path) {
    const page = await browser.newPage();
    page.setDefaultTimeout(60_000);
    const problems = [];
    page.on("pageerror", (error) => problems.push(error.message));
    // What the page's own policy blocks never gets this far.
    await page.route(
      (url) => url.origin !== server.url,
      (route) => {
        problems.push(`asked for ${route.request().url()}`);
        return route.abort();
      },
    );
    await page.goto(server.url + path);
    return { page, problems, [Symbol.asyncDispose]: () => page.close() };
  }

  test("the welcome page lists the routes, and leads to the docs", async () => {
    await using tab = await visit("/");
    const { page, problems } = tab;
    expect(await page.locator("h1").textContent()).toBe(NAME);
    expect(await page.locator("li", { hasText: "blog__ping" }).textContent()).toContain("/v1/blog/ping/");
    await page.getByRole("link", { name: "Try the API" }).click();
    expect(await page.locator(".info .title").textContent()).toContain(NAME);
    expect([problems, await page.evaluate("window.hacked")]).toEqual([[], undefined]);
  });

  test("a bundle of the client logs in, uploads, pages and follows a job", async () => {
    const built = await project.bun("build web/main.ts --target browser --format iife");
    expect(built.stdout).not.toContain("tbl_");
    await using tab = await visit("/");
    await tab.page.evaluate(built.stdout);
    expect(await tab.page.evaluate("tour()")).toEqual({
      photos: [
        [null, "ink 1"],
        [null, "ink 2"],
      ],
      job: { topic: "owls" },
      percent: 100,
    });
  });

  test("in the docs, a user logs in, tries a call, and logs out", async () => {
    await using tab = await visit("/mindoff/docs");
    const { page, problems } = tab;
    const create = page.locator("[id$='blog__posts__create']");
    async function execute() {
      const answered = page.waitForResponse("**/v1/blog/posts/");
      await create.getByRole("button", { name: "Execute" }).click();
      return (await answered).status();
    }
    async function logIn(password, outcome) {
      await page.getByLabel("Username").fill("ada");
      await page.getByLabel("Password", { exact: true }).fill(password);
      await page.getByRole("button", { name: "Log in", exact: true }).click();
      await page.getByRole("status").filter({ hasText: outcome }).waitFor();
    }

    await create.locator(".opblock-summary-method").click();
    expect(await execute()).toBe(401);
    await logIn("wrong", "The username or the password is wrong.");
    await logIn("a long password", "Logged in as ada");
    expect(await execute()).toBe(201);
    await create.locator(".live-responses-table", { hasText: "CREATED" }).waitFor();

    await create.locator(".opblock-summary-method").click();

    const list = page.locator("[id$='blog__posts__list']");
    await list.locator(".opblock-summary-method").click();
    await list.locator("[data-param-name=filters] textarea").fill('{ "title__startswith": "str" }');
    const listing = page.waitForResponse(/posts\/\?.*title__startswith=str$/);
    await list.getByRole("button", { name: "Execute" }).click();
    expect((await (await listing).json()).data.total).toBe(1);
    expect(await list.locator("[data-param-name]").count()).toBeLessThan(10);

    await page.goto(`${server.url}/mindoff/docs/`);
    await create.locator(".opblock-summary-method").click();
    await page.getByRole("button", { name: "Log out", exact: true }).click();
    await page.getByLabel("Username").waitFor();
    expect(await execute()).toBe(401);
    expect(problems).toEqual([]);
  });
});
