// bun bench/bulk/run.ts [sqlite] [postgresql] [create] [update] [scale] [imports]: with no word of a kind, all of that kind.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { bulk } from "../../runtime/kits/bulk/index.ts";
import { hasPostgres, startPostgres } from "../../tests/support/servers.ts";
import { type Contender, compare, timed } from "../support/compare.ts";
import { connect, digest, Product, products, reset } from "./catalog.ts";
import { measureImports } from "./imports.ts";
import { plainOrm } from "./orm.ts";
import { type RawDriver, type RawWrite, rawPostgres, rawSqlite } from "./raw.ts";
import { compareSizes } from "./scale.ts";

const ROWS = 100_000;
const ORM = "MikroORM, create and flush";

function chosen(...words: string[]): string[] {
  const named = words.filter((word) => process.argv.includes(word));
  return named.length > 0 ? named : words;
}

async function measure(
  url: string,
  openRaw: () => RawDriver | Promise<RawDriver>,
  folder: string,
): Promise<void> {
  const database = await connect(url);
  await using raw = await openRaw();
  await using orm = await plainOrm(url);
  const [first, second] = [products(ROWS), products(ROWS, 1)];

  async function race(operation: "create" | "update", others: Record<string, RawWrite>) {
    const own: RawWrite = async (rows) => void (await bulk[operation](database.fork(), Product, rows));
    const contenders = Object.entries({ [`bulk.${operation}, full validation`]: own, ...others }).map(
      ([name, write]): Contender => ({
        name,
        async run() {
          await reset(database);
          if (operation === "update") {
            await Object.values(raw.create)[0]?.(first);
            if (database.dialect === "postgresql") await database.execute("analyze");
          }
          Bun.gc(true);
          const { figure } = await timed(() => write(operation === "update" ? second : first));
          return { figure, answer: await digest(database) };
        },
      }),
    );
    const title = `${operation} 100,000 rows on ${database.dialect}`;
    await compare({ title, unit: "ms", higherIsBetter: false, contenders });
  }

  for (const part of chosen("create", "update", "scale", "imports")) {
    if (part === "create") await race(part, { ...raw.create, [ORM]: orm.createAndFlush });
    if (part === "update") await race(part, raw.update);
    if (part === "scale") await compareSizes(database, url, folder);
    if (part === "imports") await measureImports(url);
  }
  await database.close();
}

const folder = mkdtempSync(join(tmpdir(), "mindoff-bench-"));
try {
  const dialects = chosen("sqlite", "postgresql");
  const path = join(folder, "db.sqlite");
  if (dialects.includes("sqlite")) await measure(`sqlite:${path}`, () => rawSqlite(path), folder);
  if (dialects.includes("postgresql") && !hasPostgres)
    console.log("\nPostgreSQL is not installed, so it is left out.");
  else if (dialects.includes("postgresql")) {
    const server = await startPostgres();
    await measure(server.url, () => rawPostgres(server.url), folder).finally(server.close);
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
