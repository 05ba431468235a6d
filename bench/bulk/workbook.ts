// Time and peak memory of 100,000 rows to and from a workbook, each step in a process of its own.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { bulk } from "../../runtime/kits/bulk/index.ts";
import { compare } from "../support/compare.ts";
import { installPeers } from "../support/peers.ts";
import { connect, digest, Product, reset, writeCsv } from "./catalog.ts";

const ROWS = 100_000;

async function step(script: string, ...words: string[]) {
  const figures: { rows: number; milliseconds: number; megabytes: number } =
    await Bun.$`${process.execPath} ${join(import.meta.dir, script)} ${words}`.json();
  if (figures.rows !== ROWS) throw new Error(`${script} handled ${figures.rows} rows of ${ROWS}.`);
  return figures;
}

await installPeers();
const folder = mkdtempSync(join(tmpdir(), "mindoff-bench-"));
const [csv, own, shared] = [join(folder, "rows.csv"), join(folder, "own.xlsx"), join(folder, "shared.xlsx")];
const url = `sqlite:${join(folder, "db.sqlite")}`;
const database = await connect(url);
try {
  await reset(database);
  await writeCsv(csv, ROWS);
  await bulk.create(database.fork(), Product, csv);
  const expected = await digest(database);
  await step("workbook-step.ts", "write shared texts", shared, `${ROWS}`);

  console.log("\n100,000 rows between SQLite and a workbook (one run each)");
  for (const [title, operation, path] of [
    ["export", "export", own],
    ["import of that export", "create", own],
    ["import with shared texts, as Excel saves", "create", shared],
  ] as const) {
    if (operation === "create") await reset(database);
    const { milliseconds, megabytes } = await step("scale-step.ts", url, operation, path);
    if ((await digest(database)) !== expected) throw new Error(`The ${title} changed the rows.`);
    console.log(`  ${title.padEnd(42)}${milliseconds.toFixed(0)} ms, peak memory ${megabytes.toFixed(0)} MB`);
  }

  for (const [verb, path] of [
    ["read", shared],
    ["write", own],
  ] as const) {
    const peaks = new Map<string, number>();
    const contenders = ["mindoff", "ExcelJS"].map((name) => ({
      name: `${name}, streaming`,
      async run() {
        const { rows, milliseconds, megabytes } = await step(
          "workbook-step.ts",
          `${verb} with ${name}`,
          path,
          `${ROWS}`,
        );
        peaks.set(name, Math.max(megabytes, peaks.get(name) ?? 0));
        return { figure: milliseconds, answer: rows };
      },
    }));
    const title = `${verb} 100,000 rows of a workbook, with no database`;
    await compare({ title, unit: "ms", higherIsBetter: false, contenders, rounds: 3 });
    console.log(
      `  peak memory: ${[...peaks].map(([name, peak]) => `${name} ${peak.toFixed(0)} MB`).join(", ")}`,
    );
  }
} finally {
  await database.close();
  rmSync(folder, { recursive: true, force: true });
}
