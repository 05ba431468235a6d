import { type } from "arktype";

export const Order = type({
  customer_id: "string",
  items: type({ sku: "string", qty: "number.integer" }).array(),
});

export function totalOf(order: typeof Order.infer) {
  return { total_qty: order.items.reduce((sum, item) => sum + item.qty, 0) };
}
