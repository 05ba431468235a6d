import { expect, test } from "bun:test";
import { join } from "node:path";
import { visitorOf } from "../runtime/admin/support.ts";
import { readResponse } from "../support/api.ts";
import { CHECKOUT, linkPackages, run, TestProject, tempFolder } from "../support/project.ts";
import { freePort, until } from "../support/servers.ts";
import { blocksOf, readPage } from "./pages.ts";

// Of the first step, only the install is left out; the packaging tests cover it.
async function startProject({ code }) {
  const folder = tempFolder();
  const root = join(folder.path, "shop");
  const [command] = code.split("\n");
  const words = command.replace("../shop", root).split(" ").slice(1);
  const made = await run([process.execPath, ...words, "--no-install"], { cwd: CHECKOUT });
  expect(made).toMatchObject({ code: 0 });
  linkPackages(root);
  return new TestProject(root, folder);
}

/** The step that has no commands: log in, open the mug, and raise its stock. */
async function restockInAdminSite(origin) {
  const [, username, password] = /log in as `(\w+)` with the password `(.+?)`/.exec(
    readPage("docs/tutorial.md"),
  );
  const visitor = visitorOf({
    async send(route, init) {
      const [method, path] = route.split(" ");
      return readResponse(await fetch(origin + path, { ...init, method, redirect: "manual" }));
    },
  });
  await visitor.submit("login/", { username, password });
  const mug = async () =>
    (await (await fetch(`${origin}/v1/catalog/products/?sku=mug`)).json()).data.items[0];
  const page = await visitor.get(`catalog/product/${(await mug()).id}/change/`);
  expect(page.words).toContain("Orders");
  await page.submit({ stock: "9" });
  expect((await mug()).stock).toBe(9);
}

test("the tutorial's commands work in order, and answer as it shows", async () => {
  const [first, ...blocks] = blocksOf("docs/tutorial.md");
  await using project = await startProject(first);
  const PORT = `${freePort()}`;

  async function shell(code) {
    const script = [
      `bun() { "${process.execPath}" "$@"; }; bunx() { bun x "$@"; }`,
      "touch ../variables; source ../variables",
      code.replaceAll("localhost:8000", `localhost:${PORT}`),
      "export -p | sed -n '/ TOKEN=/p' > ../variables",
    ];
    const result = await run(["bash", "-euo", "pipefail", "-c", script.join("\n")], { cwd: project.root });
    if (result.code !== 0) throw new Error(`${code}exited with ${result.code}:\n${result.output}`);
    return result.stdout;
  }

  let answers = 0;
  for (const [index, { kind, code, path }] of blocks.entries()) {
    const next = blocks[index + 1];
    if (path) project.write(path, code);
    else if (code === "bun run dev\n") await project.serve("dev", { env: { PORT } });
    else if (next?.kind === "json") {
      // The server may still be reloading, which a reader would not notice.
      const isShown = (output) => Bun.deepMatch(JSON.parse(next.code), JSON.parse(output.split("\n").at(-1)));
      await until(async () => isShown(await shell(code)), `${code}to answer ${next.code}`);
      answers++;
    } else if (kind === "sh") await shell(code);
  }
  expect(answers).toBe(blocks.filter(({ kind }) => kind === "json").length);
  await restockInAdminSite(`http://localhost:${PORT}`);
}, 240_000);
