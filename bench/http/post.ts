import { compare } from "../support/compare.ts";
import { installPeers, onNode } from "../support/peers.ts";
import { httpContender, onBun } from "./contender.ts";
import { orderTraffic } from "./order-traffic.ts";

const traffic = orderTraffic({ DATABASE_URL: "sqlite::memory:" });

await installPeers();
await compare({
  title: "Validated POST",
  unit: "requests/s",
  higherIsBetter: true,
  contenders: [
    httpContender("mindoff", onBun("post-mindoff"), traffic),
    httpContender("mindoff, with request logs", onBun("post-mindoff", "--log"), traffic),
    httpContender("Bun.serve, with address and headers", onBun("post-bun"), traffic),
    httpContender("Elysia + ArkType", onBun("post-elysia"), traffic),
    httpContender("Fastify on Node", await onNode("fastify"), traffic),
    httpContender("NestJS on Node", await onNode("nest"), traffic),
  ],
});
