import { join } from "node:path";
import type { Database } from "../../runtime/db/database.ts";
import { reset, writeCsv } from "./catalog.ts";

const SIZES = [100_000, 1_000_000];
const OPERATIONS = ["create", "update", "export"];

interface Figures {
  rows: number;
  milliseconds: number;
  megabytes: number;
}

async function measure(url: string, operation: string, path: string, size: number): Promise<Figures> {
  const figures: Figures =
    await Bun.$`${process.execPath} ${join(import.meta.dir, "scale-step.ts")} ${url} ${operation} ${path}`.json();
  if (figures.rows !== size) throw new Error(`${operation} handled ${figures.rows} rows of ${size}.`);
  return figures;
}

/** Time and peak memory from CSV and to CSV, at two sizes. */
export async function compareSizes(database: Database, url: string, folder: string): Promise<void> {
  const path = join(folder, "products.csv");
  const figures = new Map(OPERATIONS.map((operation) => [operation, [] as Figures[]]));
  for (const size of SIZES) {
    await reset(database);
    for (const [edition, operation] of OPERATIONS.entries()) {
      if (operation !== "export") await writeCsv(path, size, edition);
      figures.get(operation)?.push(await measure(url, operation, path, size));
    }
  }
  console.log(`\nFrom 100,000 to 1,000,000 rows of CSV on ${database.dialect} (one run each)`);
  for (const [operation, [small, large]] of figures) {
    if (!small || !large) continue;
    const growth = (name: keyof Figures, unit: string) =>
      `${small[name].toFixed(0)} to ${large[name].toFixed(0)} ${unit} (${(large[name] / small[name]).toFixed(2)}×)`;
    console.log(
      `  ${operation.padEnd(8)}time ${growth("milliseconds", "ms")}, peak memory ${growth("megabytes", "MB")}`,
    );
  }
}
