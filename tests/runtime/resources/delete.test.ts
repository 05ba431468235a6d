import { expect, test } from "bun:test";
import {
  defineModel,
  defineResource,
  defineSerializer,
  field,
  isAdmin,
  isAuthenticated,
  isAuthenticatedOrReadOnly,
  perMethod,
  UserModel,
} from "../../../runtime/index.ts";
import { errorsOf, onBothApis, valuesOf } from "./support.ts";

const Topic = defineModel("shop/Topic", {
  id: "int",
  softDelete: true,
  fields: { name: field.string(), owner: field.fk(() => UserModel) },
});
const Album = defineModel("shop/Album", {
  fields: {
    owner: field.fk(() => UserModel),
    main: field.fk(() => Topic, { null: true }),
    topics: field.m2m(() => Topic),
  },
});
const Track = defineModel("shop/Track", {
  fields: { album: field.fk(() => Album, { onDelete: "cascade" }) },
});
const Review = defineModel("shop/Review", {
  fields: { album: field.fk(() => Album, { null: true, onDelete: "set_null" }) },
});
const Sale = defineModel("shop/Sale", { fields: { track: field.fk(() => Track) } });

const owned = { permissions: [isAuthenticatedOrReadOnly], owner: "owner", visibleTo: "all" };
const TopicSerializer = defineSerializer(Topic, { fields: ["id", "name"] });
const routes = {
  albums: defineResource({
    ...owned,
    serializer: defineSerializer(Album, { fields: ["id", "main", "topics"] }),
    relations: ["main", "topics"],
  }),
  topics: defineResource({ ...owned, serializer: TopicSerializer }),
  guarded: defineResource({
    serializer: TopicSerializer,
    owner: "owner",
    permissions: [perMethod({ delete: [isAdmin], default: [isAuthenticated] })],
  }),
};

onBothApis("deleting", { models: [Topic, Album, Track, Review, Sale], routes }, (api) => {
  const albumOf = ({ id }, values) => api.make(Album, { owner: id, ...values });
  const batch = (send, ids) => send("POST albums/-/delete/", { ids });

  test("a preview counts what the deletion then does", async () => {
    const album = await albumOf(api.ann);
    for (const model of [Track, Track, Review]) await api.make(model, { album });
    const { data } = await api.ann(`albums/${album.id}/delete_preview/`);
    expect(data).toEqual({
      total: 3,
      deleted: { "shop/Album": 1, "shop/Track": 2 },
      updated: { "shop/Review": 1 },
    });
    expect(await api.em.count(Track)).toBe(2);
    expect(await api.ann(`DELETE albums/${album.id}/`)).toMatchObject({ code: "DELETED", data });
    expect([await api.em.count(Track), await api.em.count(Review, { album: null })]).toEqual([0, 1]);
  });

  test("a batch is all or nothing, whether a row is missing, another's or protected", async () => {
    const [first, second, sold, others] = [
      await albumOf(api.ann),
      await albumOf(api.ann),
      await albumOf(api.ann),
      await albumOf(api.bob),
    ].map(({ id }) => id);
    await api.make(Sale, { track: { album: sold } });
    const missing = await batch(api.ann, [first, "x", crypto.randomUUID()]);
    expect([missing.status, errorsOf(missing)]).toEqual([
      404,
      ["ids.1: does_not_exist", "ids.2: does_not_exist"],
    ]);
    expect((await batch(api.ann, [first, others])).status).toBe(403);
    expect(await batch(api.ann, [first, sold])).toMatchObject({
      status: 409,
      data: { protected: { "shop/Sale": 1 } },
    });
    expect((await batch(api.ann, [])).data.total).toBe(0);
    expect(await api.em.count(Album)).toBe(4);
    expect((await batch(api.ann, [first, second.toUpperCase(), first])).data.total).toBe(2);
  });

  test("a batch takes a list of at most 1,000 ids", async () => {
    for (const [ids, error] of [
      [undefined, "ids: required"],
      ["all", "ids: type"],
      [[{ $ne: null }], "ids.0: type"],
      [Array(1001).fill(1), "ids: type"],
    ])
      expect(errorsOf(await batch(api.ann, ids))).toEqual([error]);
    const ids = Array.from({ length: 1000 }, () => Bun.randomUUIDv7());
    await api.em.insertMany(
      Album,
      ids.map((id) => ({ id, owner: api.ann.id })),
    );
    expect((await batch(api.ann, ids)).data.total).toBe(1000);
  });

  test("previews, batches and restores are under the permissions for deleting", async () => {
    await api.make(Topic, { owner: api.ann.id });
    for (const [route, payload] of [
      ["guarded/1/delete_preview/"],
      ["POST guarded/-/delete/", { ids: [1] }],
      ["POST guarded/1/restore/"],
    ])
      expect([(await api.ann(route, payload)).status, (await api.staff(route, payload)).status]).toEqual([
        403, 200,
      ]);
  });

  test("a soft-deleted row is gone until its owner restores it", async () => {
    const { data } = await api.ann("POST topics/", { name: "Jazz" });
    expect((await api.ann("POST topics/1/restore/")).status).toBe(404);
    expect((await api.ann("DELETE topics/1/")).data.deleted).toEqual({ "shop/Topic": 1 });
    for (const route of ["topics/1/", "PATCH topics/1/", "DELETE topics/1/"])
      expect((await api.staff(route)).status).toBe(404);
    expect((await api.staff("topics/")).data.total).toBe(0);
    expect((await api.bob("POST topics/1/restore/")).status).toBe(403);
    expect((await api.ann("POST topics/1/restore/")).data).toEqual(data);
    expect(valuesOf(await api.anyone("topics/"), "name")).toEqual(["Jazz"]);
  });

  test("relations neither show nor take a soft-deleted row, and keep their links for its return", async () => {
    for (const name of ["Jazz", "Folk"]) await api.ann("POST topics/", { name });
    const { id } = await albumOf(api.ann, { main: 1, topics: [1] });
    await api.ann("DELETE topics/1/");
    expect((await api.ann(`albums/${id}/?expand=main,topics`)).data).toEqual({ id, main: 1, topics: [] });
    for (const query of ["main__name=Jazz", "topics=1"])
      expect((await api.ann(`albums/?${query}`)).data.total).toBe(0);
    expect(errorsOf(await api.ann("POST albums/", { main: 1, topics: [1] }))).toHaveLength(2);
    expect((await api.ann(`PUT albums/${id}/`, { main: 1, topics: [2] })).data.topics).toEqual([2]);
    await api.ann("POST topics/1/restore/");
    expect((await api.ann(`albums/${id}/`)).data.topics).toEqual([1, 2]);
  });
});
