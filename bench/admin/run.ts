import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { bulk, createUser, defineApp, defineModel, field, issueToken } from "../../runtime/index.ts";
import { serverFor } from "../../runtime/server/create-server.ts";
import { createRuntime } from "../../runtime/server/runtime.ts";
import { closeAllServers, hasPostgres, startPostgres } from "../../tests/support/servers.ts";
import { median, timed } from "../support/compare.ts";

const ROWS = Number(process.env["BENCH_ROWS"] ?? 1_000_000);
const ROUNDS = Number(process.env["BENCH_ROUNDS"] ?? 5);
const CUSTOMERS = 1000;

const CustomerModel = defineModel("shop/Customer", { id: "int", fields: { name: field.string() } });
const OrderModel = defineModel("shop/Order", {
  id: "int",
  fields: {
    reference: field.string(),
    customer: field.fk(() => CustomerModel),
    total: field.decimal({ precision: 10, scale: 2 }),
    is_paid: field.boolean(),
  },
});
const apps = [defineApp({ name: "shop", models: [CustomerModel, OrderModel], routes: {} })];

/** Each page with a text that it must hold. */
const PAGES = [
  ["first page", "shop/order/", `>R${ROWS}<`],
  [
    "filtered by a relation",
    "shop/order/?customer__exact=1",
    `>R${CUSTOMERS * Math.floor(ROWS / CUSTOMERS)}<`,
  ],
  ["a row with its children", "shop/customer/1/change/", "Show all"],
  ["sorted with no index", "shop/order/?ordering=-total", ">99.50<"],
  ["a search for one row", `shop/order/?search=R${ROWS}`, `>R${ROWS}<`],
] as const;

function* orders() {
  for (let at = 1; at <= ROWS; at++)
    yield {
      reference: `R${at}`,
      customer: 1 + (at % CUSTOMERS),
      total: `${at % 100}.50`,
      is_paid: at % 3 === 0,
    };
}

async function measure(url: string): Promise<void> {
  const runtime = createRuntime({ apps, admin: true }, { mode: "test", variables: { DATABASE_URL: url } });
  await runtime.start();
  const { database } = runtime;
  const customers = Array.from({ length: CUSTOMERS }, (_, at) => ({ name: `Customer ${at + 1}` }));
  await bulk.create(database.fork(), CustomerModel, customers);
  await bulk.create(database.fork(), OrderModel, orders());
  await database.execute("analyze");
  const em = database.fork();
  const { token } = await issueToken(em, await createUser(em, { username: "admin", is_staff: true }));
  const app = serverFor(runtime).listen({ hostname: "127.0.0.1", port: 0 });
  const headers = { cookie: `mindoff_session=${token}` };
  const load = async (path: string) =>
    (await fetch(`http://127.0.0.1:${app.server?.port}/mindoff/admin/${path}`, { headers })).text();

  console.log(`\nThe admin site with ${ROWS.toLocaleString("en")} rows on ${database.dialect}`);
  for (const [title, path, expected] of PAGES) {
    const figures: number[] = [];
    for (let round = 0; round < ROUNDS; round++) {
      const { figure, answer } = await timed(() => load(path));
      if (!answer.includes(expected)) throw new Error(`${path} lacks ${expected}.`);
      figures.push(figure);
    }
    const slowest = Math.max(...figures);
    console.log(`  ${title.padEnd(26)}${median(figures).toFixed(1)} ms (at most ${slowest.toFixed(0)})`);
  }
  await app.server?.stop(true);
  await runtime.close();
}

const folder = mkdtempSync(join(tmpdir(), "mindoff-bench-"));
try {
  await measure(`sqlite:${join(folder, "db.sqlite")}`);
  if (hasPostgres) await measure(await (await startPostgres()).createDatabase());
} finally {
  await closeAllServers();
  rmSync(folder, { recursive: true, force: true });
}
