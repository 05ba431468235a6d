import { afterAll, beforeAll, expect, test } from "bun:test";
import { once } from "node:events";
import { renameSync, rmSync, symlinkSync } from "node:fs";
import { connect } from "node:net";
import { Front } from "../../../../tui/cli/dev/front.ts";
import { Sources } from "../../../../tui/cli/dev/sources.ts";
import { createProject } from "../../../support/project.ts";
import { freePort, until } from "../../../support/servers.ts";

const SERVER = `import { createServer } from "mindoff";
import greeting from "@acme/greeting";
import settings from "./config/settings.ts";
import prices from "./data/prices.json";

export const server = createServer(settings)
  .get("/seen", () => ({ greeting, prices, pid: process.pid }))
  .get("/late/:name", async ({ params }) => (await import(\`./lib/\${params.name}.ts\`)).default)
  .get("/caller", ({ server, request }) => JSON.stringify(server.requestIP(request)))
  .post("/size", async ({ request }) => (await request.bytes()).length, { parse: "none" })
  .get("/events", () => new Response(new ReadableStream({ start: (stream) => stream.enqueue("data: one\\n\\n") })))
  .ws("/echo", { message: (socket, text) => void socket.send(text) });
`;

let project;
let dev;
beforeAll(async () => {
  project = await createProject();
  project.write("server.ts", SERVER);
  project.write("data/prices.json", "[1]");
  project.write("lib/late.ts", 'export default "first";');
  project.write("web/src/App.tsx", "export default 1;");
  project.write("../greeting/package.json", '{ "name": "@acme/greeting", "main": "index.ts" }');
  project.write("../greeting/index.ts", 'export default "hello";');
  project.write("node_modules/@acme/.keep", "");
  symlinkSync(project.path("../greeting"), project.path("node_modules/@acme/greeting"));
  dev = await project.serve("dev");
});
afterAll(() => project.close());

const get = (path) => fetch(dev.url + path);
const seen = async () => (await get("/seen")).json();
const reloads = () => dev.output().match(/Reloading: .*/g) ?? [];

test("the caller's address, an event stream and a WebSocket pass through", async () => {
  const socket = connect(Number(new URL(dev.url).port), "127.0.0.1");
  await once(socket, "connect");
  const caller = { address: "127.0.0.1", port: socket.localPort, family: "IPv4" };
  socket.write("GET /caller HTTP/1.1\r\nhost: localhost\r\nconnection: close\r\n\r\n");
  expect(JSON.parse((await Array.fromAsync(socket)).join("").split("\r\n\r\n")[1])).toEqual(caller);

  const events = (await get("/events")).body.getReader();
  expect(Buffer.from((await events.read()).value).toString()).toBe("data: one\n\n");
  await events.cancel();

  const echo = new WebSocket(`${dev.url.replace("http", "ws")}/echo`);
  await once(echo, "open");
  echo.send("ping");
  expect((await once(echo, "message"))[0].data).toBe("ping");
  echo.close();
});

test("what the server imports reloads it, nothing else does, and no request is lost meanwhile", async () => {
  let isCalling = true;
  const statuses = new Set();
  const callers = [{}, { connection: "close" }].map(async (headers) => {
    while (isCalling) {
      const response = await fetch(`${dev.url}/size`, { method: "POST", body: "four", headers });
      statuses.add(`${response.status} ${await response.text()}`);
      await Bun.sleep(5);
    }
  });

  project.write("web/src/App.tsx", "export default 2;");
  project.write("templates/index.html", "Edited");
  project.write("data/prices.json.tmp", "[2]");
  renameSync(project.path("data/prices.json.tmp"), project.path("data/prices.json"));
  await until(() => reloads().length > 0);
  const upload = fetch(`${dev.url}/size`, { method: "POST", body: new Uint8Array(20_000_000) });
  expect((await seen()).prices).toEqual([2]);
  expect(await (await upload).text()).toBe("20000000");
  expect(await (await get("/")).text()).toBe("Edited");

  project.write("../greeting/index.ts", 'export default "hi";');
  await until(async () => (await seen()).greeting === "hi");

  isCalling = false;
  await Promise.all(callers);
  expect([...statuses]).toEqual(["200 4"]);

  expect(await (await get("/late/late")).text()).toBe("first");
  project.write("lib/late.ts", 'export default "second";');
  await until(async () => (await (await get("/late/late")).text()) === "second");
  expect(reloads()).toEqual(
    ["data/prices.json", "../greeting/index.ts", "lib/late.ts"].map((name) => `Reloading: ${name} changed.`),
  );
});

test("a server that cannot start is a 503, and starts once the missing file is there and parses", async () => {
  const failures = () => dev.output().match(/The server stopped/g)?.length;
  rmSync(project.path("../greeting"), { recursive: true });
  await until(() => failures() === 1);
  const refused = await get("/seen");
  expect([refused.status, (await refused.json()).message.code]).toEqual([503, "SERVICE_UNAVAILABLE"]);

  project.write("../greeting/index.ts", "export default {;");
  await until(() => failures() === 2);
  project.write("../greeting/index.ts", 'export default "back";');
  await until(async () => (await seen()).greeting === "back");
});

test("a missing import is found through a path that tsconfig.json has gained meanwhile", () => {
  project.write("aliased/tsconfig.json", "{}");
  const wanted = { specifier: "~/tax", from: project.path("aliased") };
  const first = new Sources(project.root, undefined);
  first.addMissing(wanted);
  expect(first.takeChanges()).toEqual([]);
  project.write("aliased/tsconfig.json", '{ "compilerOptions": { "paths": { "~/*": ["./lib/*"] } } }');
  const second = new Sources(project.root, first);
  second.addMissing(wanted);
  project.write("aliased/lib/tax/index.ts", "");
  expect([second.takeChanges(), second.takeChanges()]).toEqual([["aliased/lib/tax/index.ts"], []]);
});

test("a request waits only so long for a server", async () => {
  const front = new Front(() => {}, 20);
  const response = await fetch(`http://127.0.0.1:${await front.open("127.0.0.1", 0)}/`);
  expect([response.status, (await response.json()).message.description]).toEqual([
    503,
    expect.stringContaining("has not started after"),
  ]);
  front.close();
});

test("a debugger finds each server at the same address, and a port in use is named", async () => {
  await dev.stop();
  const port = freePort();
  dev = await project.serve(`dev --inspect-port ${port}`);
  const [address] = await until(() => new RegExp(`ws://127.0.0.1:${port}/\\w+`).exec(dev.output()));
  async function debuggedPid() {
    const socket = new WebSocket(address);
    await once(socket, "open");
    socket.send(JSON.stringify({ id: 1, method: "Runtime.evaluate", params: { expression: "process.pid" } }));
    const [{ data }] = await once(socket, "message");
    socket.close();
    return JSON.parse(data).result.result.value;
  }
  const { pid } = await seen();
  expect(await debuggedPid()).toBe(pid);
  project.write("data/prices.json", "[3]");
  await until(async () => (await seen()).pid !== pid);
  expect(await debuggedPid()).toBe((await seen()).pid);

  const second = await project.mindoff(`dev --inspect-port ${port}`);
  expect(second).toMatchObject({ code: 1, stderr: expect.stringContaining("Choose another") });
});
