import { join } from "node:path";
import { machine } from "./support/compare.ts";

const BENCHMARKS: Record<string, string> = {
  post: "http/post.ts",
  limits: "http/limits.ts",
  resource: "resource/run.ts",
  generate: "project/generate.ts",
  start: "project/start.ts",
  queue: "queue/run.ts",
  recovery: "queue/recovery.ts",
  bulk: "bulk/run.ts",
  dump: "dump/run.ts",
  workbook: "bulk/workbook.ts",
  uploads: "uploads/run.ts",
  admin: "admin/run.ts",
  suite: "suite/run.ts",
  types: "types/run.ts",
  soak: "soak/run.ts",
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
const unknown = names.find((name) => !Object.hasOwn(BENCHMARKS, name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from ${Object.keys(BENCHMARKS).join(", ")}.`);
  process.exit(2);
}

console.log(machine());
for (const name of names) {
  // A process each, so that none inherits another's heap.
  const script = join(import.meta.dir, BENCHMARKS[name] ?? "");
  const code = await Bun.spawn([process.execPath, script], { stdio: ["ignore", "inherit", "inherit"] })
    .exited;
  if (code !== 0) process.exitCode = code;
}
