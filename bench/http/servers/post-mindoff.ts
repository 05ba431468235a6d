import { migrate } from "../../../runtime/db/migrations/migrate.ts";
import {
  allowAny,
  createServer,
  defineApi,
  defineApp,
  defineConfig,
  respond,
  serve,
} from "../../../runtime/index.ts";
import { runtimeOf } from "../../../runtime/server/create-server.ts";
import { Order, totalOf } from "../order.ts";

const createOrder = defineApi({
  method: "post",
  permissions: [allowAny],
  rateLimit: "1000000000/m",
  payload: Order,
  run: ({ payload }) => respond.json("SUCCESS", totalOf(payload)),
});

const app = defineApp({ name: "orders", routes: { create_order: { v1: createOrder } } });
const server = createServer(
  defineConfig({
    apps: [app],
    logging: { requests: process.argv.includes("--log") },
    trustedProxies: process.argv.includes("--proxied") ? ["127.0.0.1"] : [],
  }),
);
await migrate(runtimeOf(server));
await serve(server);
