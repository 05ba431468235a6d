// Compiled by client/types.test.ts, and never run. Each @ts-expect-error is a mistake that must not compile.
import { createClient } from "../../../runtime/client/index.ts";
import { defineApp, defineConfig, defineResource, defineSerializer } from "../../../runtime/index.ts";
import { is } from "../client/usage.ts";
import { Sale, SaleSerializer, WholeSaleSerializer } from "./contract-models.ts";

const fields = ["id", "note", "made_by", "labels"] as const;
// @ts-expect-error: not among the fields
defineSerializer(Sale, { fields, keys: { no: "sale_no" } });
// @ts-expect-error: no such field there
defineSerializer(Sale, { fields, keys: { by: "made_by.nick" } });
// @ts-expect-error: not a list
defineSerializer(Sale, { fields, counts: { n: "made_by" } });
// @ts-expect-error: the target has no such field
defineSerializer(Sale, { fields, naturalKeys: { labels: "title" } });

const sales = defineResource({
  serializer: SaleSerializer,
  owner: "made_by",
  relations: ["made_by"],
  beforeCreate({ payload }) {
    is<string | undefined>()(payload.sale_no);
    is<number[] | undefined>()(payload.labels);
  },
});
const whole = defineResource({
  serializer: WholeSaleSerializer,
  beforeCreate({ payload }) {
    is<number | undefined>()(payload.sale_lines?.[0]?.unit_count);
  },
});
const routes = { sales: { v1: sales }, whole: { v1: whole } };
const settings = defineConfig({ apps: [defineApp({ name: "shop", routes })] });

export async function usage() {
  const api = createClient<typeof settings>();
  const made = await api.call("shop__sales__create", {
    payload: { saleNo: "a", memo: "", fromDepot: null, tagList: ["red"] },
    query: { expand: "madeBy" },
  });
  if (made.status === "ok") {
    is<string[]>()(made.data.tagList);
    is<string | null>()(made.data.fromDepot);
    is<string | null>()(made.data.seller);
    is<number>()(made.data.remarkCount);
    is<boolean>()(made.data.isNoted);
    is<string>()(made.data.madeBy.username);
  }
  // @ts-expect-error: the field's name is not its key
  await api.call("shop__sales__create", { payload: { sale_no: "a" } });
  // @ts-expect-error: a natural key takes no id
  await api.call("shop__sales__create", { payload: { saleNo: "a", tagList: [1] } });
  await api.call("shop__sales__list", {
    query: { remarkCount__gt: 1, tagList: "red", madeBy__username: "a" },
  });

  await api.call("shop__sales__list", { query: { ordering: "-remarkCount,seller,madeBy__username" } });
  // @ts-expect-error: the field's name is not its key
  await api.call("shop__sales__list", { query: { ordering: "sale_no" } });
  // @ts-expect-error: nor is the relation's
  await api.call("shop__sales__list", { query: { expand: "made_by" } });

  const lines = [
    { sku: "x", unitCount: 1 },
    { id: 1, unitCount: 2 },
  ];
  const saved = await api.call("shop__whole__create", {
    payload: { saleNo: "a", lines, parcel: { grams: 1 } },
  });
  if (saved.status === "ok") {
    is<number | undefined>()(saved.data.lines[0]?.unitCount);
    await api.call("shop__whole__update", { params: { id: 1 }, payload: saved.data });
  }
  // @ts-expect-error: a new line needs its count
  await api.call("shop__whole__create", { payload: { saleNo: "a", lines: [{ sku: "x" }] } });
}
