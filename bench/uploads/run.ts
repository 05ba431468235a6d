import { readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { createProject } from "../../tests/support/project.ts";
import { timed } from "../support/compare.ts";
import { startServer } from "../support/load.ts";

const MEGABYTE = 1024 * 1024;
const LOADS = [
  { title: "50 uploads of 9.9 MB at once", count: 50, size: Math.round(9.9 * MEGABYTE) },
  { title: "One upload of 1 GB", count: 1, size: 1024 * MEGABYTE },
];
const BLOCK = crypto.getRandomValues(new Uint8Array(65_536));

const ATTACH_API = `import { type } from "arktype";
import { allowAny, defineApi } from "mindoff";
import { ScanModel } from "../models/scan.ts";

export default defineApi({
  method: "post",
  permissions: [allowAny],
  rateLimit: null,
  maxPayloadSize: 1100,
  payload: type({ file: "File" }),
  run: ({ em, payload }) => em.insert(ScanModel, payload),
});
`;

await using project = await createProject(
  "app docs",
  "resource docs/Scan file:file:max=1100 --access public",
  "api docs/attach",
);
project.write("apps/docs/apis/attach.ts", ATTACH_API);
project.replace("apps/docs/resources/scans.ts", "permissions:", "rateLimit: null,\n  permissions:");
await project.mindoff("makemigrations");
await project.mindoff("migrate");
const folder = project.path("data/files");

let bytesInBucket = 0;
using bucket = Bun.serve({
  hostname: "127.0.0.1",
  port: 0,
  maxRequestBodySize: 2 ** 31,
  async fetch({ body }) {
    for await (const chunk of body ?? []) bytesInBucket += chunk.length;
    return new Response();
  },
});

async function upload(url: string, size: number): Promise<void> {
  const start = '--edge\r\nContent-Disposition: form-data; name="file"; filename="scan.bin"\r\n\r\n';
  const end = "\r\n--edge--\r\n";
  async function* body() {
    yield Buffer.from(start);
    for (let left = size; left > 0; left -= BLOCK.length) yield BLOCK.subarray(0, left);
    yield Buffer.from(end);
  }
  const headers = {
    "content-type": "multipart/form-data; boundary=edge",
    "content-length": String(start.length + size + end.length),
  };
  const response = await fetch(url, { method: "POST", headers, body: body() as never });
  if (!response.ok) throw new Error(`An upload got ${response.status}: ${await response.text()}`);
}

function takeStoredBytes(): number {
  const names = [...new Bun.Glob("data/files/**").scanSync(project.root)];
  const bytes = names.reduce((sum, name) => sum + statSync(project.path(name)).size, bytesInBucket);
  rmSync(folder, { recursive: true, force: true });
  bytesInBucket = 0;
  return bytes;
}

const peakMegabytes = (pid: number) =>
  Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]) / 1024;

function mindoff(strict: boolean, env: Record<string, string> = {}) {
  const settings = project.read("config/settings.ts").replace(/ *strict: \w+,\n/, "");
  project.write("config/settings.ts", settings.replace("apps:", `strict: ${strict},\n  apps:`));
  return project.serve("start", { env });
}

const elysia = [process.execPath, join(import.meta.dir, "plain-elysia.ts")];
const S3 = { STORAGE_URL: `s3://key:secret@bucket?endpoint=${bucket.url.origin}` };
const CONTENDERS = [
  { name: "mindoff, a resource", path: "scans", start: () => mindoff(true) },
  { name: "mindoff, a resource on S3", path: "scans", start: () => mindoff(true, S3) },
  { name: "mindoff, an API", path: "attach", start: () => mindoff(true) },
  { name: "mindoff, an API without strict", path: "attach", start: () => mindoff(false) },
  { name: "Elysia", path: "scans", start: () => startServer(elysia, { FOLDER: folder }) },
];

for (const { title, count, size } of LOADS) {
  console.log(`\n${title} (the server's peak memory, and the time until all are stored)`);
  for (const { name, path, start } of CONTENDERS) {
    await using server = await start();
    const url = `${server.url}/v1/docs/${path}/`;
    const { figure } = await timed(() => Promise.all(Array.from({ length: count }, () => upload(url, size))));
    const peak = peakMegabytes("pid" in server ? server.pid : server.child.pid);
    if (takeStoredBytes() !== count * size) throw new Error(`${name} did not store every byte.`);
    const figures = `${peak.toFixed(0).padStart(6)} MB${(figure / 1000).toFixed(1).padStart(7)} s`;
    console.log(`  ${name.padEnd(36)}${figures}`);
  }
}
