import { beforeEach, expect, test } from "bun:test";
import {
  ApiError,
  defineModel,
  defineResource,
  defineSerializer,
  field,
  isAuthenticated,
  UserModel,
} from "../../../runtime/index.ts";
import { onBothApis } from "./support.ts";

const Entry = defineModel("shop/Entry", {
  id: "int",
  softDelete: true,
  fields: { title: field.string(), slug: field.slug(), editor: field.fk(() => UserModel) },
});
const Audit = defineModel("shop/Audit", { id: "int", fields: { text: field.string() } });

let failsIn;
const audited = (name, describe) => ({
  async [name](context) {
    // The query would save a half-made row, if it flushed.
    await context.em.count(Entry);
    context.em.create(Audit, { text: `${name} ${await describe(context)}` });
    if (failsIn === name) throw new ApiError("CONFLICT");
  },
});
const idOf = ({ row }) => row.id;

const entries = defineResource({
  serializer: defineSerializer(Entry, {
    fields: ["id", "title", "slug", "editor"],
    readOnly: ["slug", "editor"],
  }),
  permissions: [isAuthenticated],
  ...audited("beforeCreate", ({ row, user, payload }) => {
    Object.assign(row, { slug: row.title.toLowerCase(), editor: user });
    return JSON.stringify(payload);
  }),
  ...audited("afterCreate", idOf),
  ...audited("beforeUpdate", ({ row, previous }) => `${previous.title} to ${row.title}`),
  ...audited("afterUpdate", ({ row }) => Object.assign(row, { slug: "edited" }).id),
  ...audited("beforeDelete", idOf),
  ...audited("afterDelete", ({ em }) => em.count(Entry)),
  ...audited("beforeRestore", idOf),
  ...audited("afterRestore", ({ em }) => em.count(Entry)),
});

onBothApis("hooks", { models: [Entry, Audit], routes: { entries } }, (api) => {
  beforeEach(() => {
    failsIn = undefined;
  });
  const audits = async () =>
    (await api.em.findAll(Audit, { orderBy: { id: "asc" } })).map(({ text }) => text);

  test("they run around each write, and what they change is saved and shown", async () => {
    const created = await api.ann("POST entries/", { title: "Old", extra: 1 });
    expect(created.data).toEqual({ id: 1, title: "Old", slug: "old", editor: api.ann.id });
    expect((await api.ann("PATCH entries/1/", { title: "New" })).data.slug).toBe("edited");
    await api.ann("DELETE entries/1/");
    await api.ann("POST entries/1/restore/");
    expect(await audits()).toEqual([
      'beforeCreate {"title":"Old"}',
      "afterCreate 1",
      "beforeUpdate Old to New",
      "afterUpdate 1",
      "beforeDelete 1",
      "afterDelete 0",
      "beforeRestore 1",
      "afterRestore 1",
    ]);
  });

  test("a batch runs them for each row, and a preview or a refusal for none", async () => {
    for (const title of "ab") await api.make(Entry, { title });
    await api.ann("entries/1/delete_preview/");
    await api.ann("PATCH entries/1/", { title: null });
    await api.ann("POST entries/-/delete/", { ids: [2, 1, 2] });
    expect(await audits()).toEqual(["beforeDelete 1", "beforeDelete 2", "afterDelete 0", "afterDelete 0"]);
  });

  test("one that throws undoes the write, and what the hooks wrote", async () => {
    await api.make(Entry);
    await api.make(Entry, { deleted_at: new Date() });
    const rows = () => api.database.query("select * from tbl_shop_entry order by id");
    const before = await rows();
    const writes = {
      Create: ["POST entries/", { title: "x" }],
      Update: ["PUT entries/1/", { title: "x" }],
      Delete: ["DELETE entries/1/"],
      Restore: ["POST entries/2/restore/"],
    };
    for (const [write, request] of Object.entries(writes)) {
      for (failsIn of [`before${write}`, `after${write}`])
        expect([failsIn, (await api.ann(...request)).code]).toEqual([failsIn, "CONFLICT"]);
    }
    expect([await rows(), await audits()]).toEqual([before, []]);
  });
});
