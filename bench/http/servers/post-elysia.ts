import { Elysia } from "elysia";
import { success } from "../envelope.ts";
import { Order, totalOf } from "../order.ts";

new Elysia()
  .post("/v1/orders/create_order/", ({ body }) => success(totalOf(body)), { body: Order })
  .listen({ hostname: "127.0.0.1", port: Number(process.env["PORT"]) });
