import { compare } from "../support/compare.ts";
import { installPeers, onNode } from "../support/peers.ts";
import { httpContender, onBun } from "./contender.ts";

const request = (items: unknown[]) => ({
  method: "POST",
  path: "/v1/orders/create_order/",
  headers: { "content-type": "application/json" },
  body: JSON.stringify({ customer_id: "c-1042", items }),
});

const traffic = {
  good: request([1, 2, 3].map((qty) => ({ sku: `sku-${qty}`, qty }))),
  bad: request([{ sku: "sku-1", qty: "many" }]),
  env: { DATABASE_URL: "sqlite::memory:" },
};

await installPeers();
await compare({
  title: "Validated POST",
  unit: "requests/s",
  higherIsBetter: true,
  contenders: [
    httpContender("mindoff", onBun("post-mindoff"), traffic),
    httpContender("mindoff, with request logs", onBun("post-mindoff", "--log"), traffic),
    httpContender("Elysia + ArkType", onBun("post-elysia"), traffic),
    httpContender("the same, with address and headers", onBun("post-elysia-headers"), traffic),
    httpContender("bare Bun.serve", onBun("post-bun"), traffic),
    httpContender("Fastify on Node", await onNode("fastify"), traffic),
    httpContender("NestJS on Node", await onNode("nest"), traffic),
  ],
  targets: { "Elysia + ArkType": 1, "bare Bun.serve": 0.75, "Fastify on Node": 2 },
});
