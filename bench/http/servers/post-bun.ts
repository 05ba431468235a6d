import { success } from "../envelope.ts";
import { Order, totalOf } from "../order.ts";

Bun.serve({
  hostname: "127.0.0.1",
  async fetch(request) {
    const order = request.method === "POST" ? await request.json() : undefined;
    return Order.allows(order) ? Response.json(success(totalOf(order))) : new Response(null, { status: 400 });
  },
});
