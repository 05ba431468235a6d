import Fastify from "fastify";
import { success } from "../../http/envelope.ts";

const item = {
  type: "object",
  required: ["sku", "qty"],
  properties: { sku: { type: "string" }, qty: { type: "integer" } },
};
const body = {
  type: "object",
  required: ["customer_id", "items"],
  properties: { customer_id: { type: "string" }, items: { type: "array", items: item } },
};

const server = Fastify();
server.post<{ Body: { items: { qty: number }[] } }>(
  "/v1/orders/create_order/",
  { schema: { body } },
  async (request) => success({ total_qty: request.body.items.reduce((sum, { qty }) => sum + qty, 0) }),
);
await server.listen({ host: "127.0.0.1", port: Number(process.env.PORT) });
