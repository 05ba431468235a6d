// What a per-address limit and mindoff's response headers cost on their own: nothing is counted or checked.
import { Elysia } from "elysia";
import { success } from "../envelope.ts";
import { Order, totalOf } from "../order.ts";

const headers = new Headers({
  "cache-control": "no-store",
  "referrer-policy": "no-referrer",
  "x-content-type-options": "nosniff",
  "x-frame-options": "DENY",
  "ratelimit-limit": "1000000000",
  "ratelimit-remaining": "999999999",
  "ratelimit-reset": "60",
});

new Elysia()
  .post(
    "/v1/orders/create_order/",
    ({ body, request, server }) => {
      const response = Response.json(success(totalOf(body)), { headers });
      response.headers.set("x-request-id", server?.requestIP(request)?.address ?? "");
      return response;
    },
    { body: Order },
  )
  .listen({ hostname: "127.0.0.1", port: Number(process.env["PORT"]) });
