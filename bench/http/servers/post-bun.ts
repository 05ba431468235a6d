// The least that a server can do which knows its caller and sends mindoff's headers: nothing is counted or routed.
import { success } from "../envelope.ts";
import { headers } from "../headers.ts";
import { Order, totalOf } from "../order.ts";

Bun.serve({
  hostname: "127.0.0.1",
  async fetch(request, server) {
    const address = server.requestIP(request)?.address ?? "";
    const order = request.method === "POST" ? await request.json() : undefined;
    if (!Order.allows(order)) return new Response(null, { status: 400 });
    const response = Response.json(success(totalOf(order)), { headers });
    response.headers.set("x-request-id", address);
    return response;
  },
});
