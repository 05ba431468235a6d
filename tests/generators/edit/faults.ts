import fs from "node:fs";
import { commitPlan } from "../../../generators/edit/commit.ts";

const WRITES = [
  "mkdirSync",
  "writeFileSync",
  "appendFileSync",
  "copyFileSync",
  "symlinkSync",
  "chmodSync",
  "renameSync",
  "unlinkSync",
  "rmSync",
];

/** Calls `fault` in place of the write at `position`. The result undoes that, and says whether it came to it. */
export function faultAt(position, fault) {
  const originals = WRITES.map((name) => [name, fs[name]]);
  let count = 0;
  for (const [name, original] of originals) {
    fs[name] = (...args) => {
      if (count++ !== position) return original(...args);
      if (name === "writeFileSync") original(args[0], String(args[1]).slice(0, 3));
      return fault();
    };
  }
  return () => {
    Object.assign(fs, Object.fromEntries(originals));
    return count > position;
  };
}

if (import.meta.main) {
  const plan = await Bun.stdin.json();
  faultAt(Number(process.argv[2]), () => process.kill(process.pid, "SIGKILL"));
  await commitPlan(plan);
}
