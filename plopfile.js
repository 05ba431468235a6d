// `npx plop` and `bunx plop` start on Node. This file moves them to Bun; generators go in plopfile.ts.
import { spawnSync } from "node:child_process";

if (!process.versions.bun) {
  const { status, error } = spawnSync("bun", process.argv.slice(1), { stdio: "inherit" });
  if (error) console.error(`These generators need Bun, which did not start: ${error.message}`);
  process.exit(status ?? 1);
}

export default async function (plop) {
  try {
    await (await import("./plopfile.ts")).default(plop);
  } catch (error) {
    // Plop itself would report this and exit with 0.
    console.error(error);
    process.exit(1);
  }
}
