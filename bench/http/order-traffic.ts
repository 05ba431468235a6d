import type { Trial } from "./contender.ts";

const request = (items: unknown[], headers = {}) => ({
  method: "POST",
  path: "/v1/orders/create_order/",
  headers: { "content-type": "application/json", ...headers },
  body: JSON.stringify({ customer_id: "c-1042", items }),
});

const ITEMS = [1, 2, 3].map((qty) => ({ sku: `sku-${qty}`, qty }));

/** An order of three items. Several callers take turns, as a proxy would forward them. */
export function orderTraffic(env: Record<string, string>, callers = 1): Trial {
  const from = (at: number) => request(ITEMS, callers > 1 ? { "x-forwarded-for": `192.0.2.${at}` } : {});
  return {
    requests: [from(0), ...Array.from({ length: callers - 1 }, (_, at) => from(at + 1))],
    bad: request([{ sku: "sku-1", qty: "many" }]),
    env,
  };
}
