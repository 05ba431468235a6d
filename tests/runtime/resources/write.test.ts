import { expect, test } from "bun:test";
import { catalog, Item, Maker, Tag } from "./catalog.ts";
import { errorsOf, formOf, onBothApis } from "./support.ts";

onBothApis("writes", catalog, (api) => {
  const FULL = {
    name: "Lamp",
    notes: "",
    stock: 0,
    serial: "9223372036854775807",
    weight: 1.5,
    price: "1234567890123456789012.50",
    is_active: false,
    released: "2024-02-29",
    seen_at: "2024-06-01T10:00:00.123Z",
    token: "0190a8c0-0000-7000-8000-000000000001",
    contact: "a@example.com",
    size: "small",
    details: { list: [1, null, "x"] },
  };

  test("every kind of value comes back as it was sent", async () => {
    const payload = { ...FULL, maker: (await api.make(Maker)).id, tags: [(await api.make(Tag)).id] };
    const created = await api.anyone("POST items/", payload);
    expect([created.status, created.code]).toEqual([201, "CREATED"]);
    expect(created.data).toEqual({ ...payload, id: expect.any(String), created_at: expect.any(String) });
    expect((await api.anyone(`items/${created.data.id}`)).data).toEqual(created.data);
    expect((await api.anyone(`PUT items/${created.data.id}/`, created.data)).data).toEqual(created.data);
  });

  test("a form says the same in text", async () => {
    const tags = [(await api.make(Tag)).id, (await api.make(Tag)).id];
    const form = formOf({ ...FULL, details: JSON.stringify(FULL.details), maker: "", tags });
    for (const body of [form, new URLSearchParams(form)]) {
      expect((await api.anyone("POST items/", body)).data).toMatchObject({
        ...FULL,
        notes: null,
        maker: null,
        tags,
      });
    }
    const { data } = await api.anyone("POST items/", formOf({ name: "12", tags: tags[0], details: "" }));
    expect(data).toMatchObject({ name: "12", tags: [tags[0]], details: null });
    for (const [text, details] of [
      ["7", 7],
      ["[1]", [1]],
      ['"7"', "7"],
      ["plain", "plain"],
    ])
      expect((await api.anyone("POST items/", formOf({ name: "", details: text }))).data).toMatchObject({
        name: "",
        details,
      });
    expect(errorsOf(await api.anyone("POST items/", formOf({ name: "x", details: "{oops" })))).toEqual([
      "details: type",
    ]);
  });

  test("JSON text in a form is held to the depth limit", async () => {
    for (const details of ["[".repeat(30) + "]".repeat(30), "[".repeat(1_000_000)])
      expect(errorsOf(await api.anyone("POST items/", formOf({ name: "x", details })))[0]).toEndWith("depth");
  });

  test("PATCH changes only the keys sent, and null is not absence", async () => {
    const { data } = await api.anyone("POST items/", { ...FULL, cost: 7 });
    const patched = await api.anyone(`PATCH items/${data.id}/`, { stock: null, name: "New" });
    expect(patched.code).toBe("UPDATED");
    expect(patched.data).toEqual({ ...data, stock: null, name: "New" });
    expect((await api.anyone(`PATCH items/${data.id}/`)).data).toEqual(patched.data);
    expect((await api.fresh(Item, data.id)).cost).toBe(7);
    expect(errorsOf(await api.anyone(`PATCH items/${data.id}/`, { is_active: null }))).toEqual([
      "is_active: null",
    ]);
  });

  test("PUT needs the required fields, and leaves the others", async () => {
    const { data } = await api.anyone("POST items/", FULL);
    expect(errorsOf(await api.anyone(`PUT items/${data.id}/`, {}))).toEqual(["name: required"]);
    expect((await api.anyone(`PUT items/${data.id}/`, { name: "New" })).data).toEqual({
      ...data,
      name: "New",
    });
  });

  test("read-only and unknown keys never reach the row, and a write-only one never leaves it", async () => {
    const smuggled = {
      id: FULL.token,
      created_at: FULL.seen_at,
      internal: "x",
      key: "x",
      extra: 1,
      constructor: 1,
    };
    const { data, text } = await api.anyone("POST items/", { name: "a", cost: 4242, ...smuggled });
    await api.anyone(`PATCH items/${data.id}/`, smuggled);
    expect(await api.fresh(Item, data.id)).toMatchObject({ cost: 4242, internal: "unlisted", key: null });
    expect(data.id).not.toBe(smuggled.id);
    expect((await api.anyone(`items/${data.id}/`)).data.created_at).not.toBe(smuggled.created_at);
    expect(text).not.toMatch(/cost|internal|key/);
  });

  test("a many-to-many field takes a list of ids", async () => {
    for (const label of "abc") await api.make(Tag, { label });
    const { data } = await api.anyone("POST items/?expand=tags", { name: "a", tags: [2, 1, 2] });
    expect(data.tags.map(({ label }) => label)).toEqual(["a", "b"]);
    const tagsAfter = async (payload) => (await api.anyone(`PATCH items/${data.id}/`, payload)).data.tags;
    expect(await tagsAfter({ tags: [3, 2] })).toEqual([2, 3]);
    expect(await tagsAfter({ name: "b" })).toEqual([2, 3]);
    expect(await tagsAfter({ tags: [] })).toEqual([]);
  });

  test("field errors come together, missing rows among them", async () => {
    const response = await api.anyone("POST items/", {
      stock: -1,
      size: "x",
      maker: 99,
      tags: [98],
      token: {},
    });
    expect([response.status, response.code]).toEqual([400, "INVALID_PAYLOAD"]);
    expect(errorsOf(response)).toEqual([
      "name: required",
      "stock: min",
      "token: format",
      "size: enum",
      "maker: does_not_exist",
      "tags.0: does_not_exist",
    ]);
    for (const body of [[], null, "text", 1])
      expect(errorsOf(await api.anyone("POST items/", body))).toEqual([": type"]);
  });

  test("a write whose expand is wrong is not kept", async () => {
    expect(errorsOf(await api.anyone("POST items/?expand=x", { name: "a" }))).toEqual([
      "expand: unknown_relation",
    ]);
    expect(await api.em.count(Item)).toBe(0);
  });

  test("a string id comes from the caller, once", async () => {
    const id = "a/b ü?";
    expect((await api.anyone("POST countries/", { id, name: "A" })).status).toBe(201);
    const renamed = await api.anyone(`PUT countries/${encodeURIComponent(id)}/`, { id: "other", name: "B" });
    expect(renamed.data).toEqual({ id, name: "B" });
    const again = await api.anyone("POST countries/", { id, name: "C" });
    expect([again.status, errorsOf(again)]).toEqual([409, ["id: unique"]]);
    await api.anyone("POST countries/", { id: "-", name: "Dash" });
    expect((await api.anyone("countries/-/delete_preview/")).data.total).toBe(1);
  });

  test("a malformed id is a 404", async () => {
    await api.make(Maker);
    const ids = [
      "x",
      "%00",
      "%ff",
      "1.5",
      "1e0",
      "-1",
      "9".repeat(30),
      "9223372036854775807",
      "x".repeat(2000),
      "'",
    ];
    for (const url of ["items", "makers", "countries"].flatMap((path) => ids.map((id) => `${path}/${id}/`))) {
      const responses = [
        await api.anyone(url),
        await api.anyone(`PATCH ${url}`, {}),
        await api.anyone(`DELETE ${url}`),
      ];
      expect([url, responses.map(({ code }) => code)]).toEqual([
        url,
        ["NOT_FOUND", "NOT_FOUND", "NOT_FOUND"],
      ]);
    }
  });

  test("updates of different fields that race are all kept", async () => {
    const { id } = await api.make(Item);
    const changes = Object.entries(FULL).map(([name, value]) =>
      api.anyone(`PATCH items/${id}/`, { [name]: value }),
    );
    expect((await Promise.all(changes)).map(({ status }) => status)).toEqual(changes.map(() => 200));
    expect((await api.anyone(`items/${id}/`)).data).toMatchObject(FULL);
  });

  test("of two deletions that race, one finds nothing", async () => {
    const { id } = await api.make(Item);
    const responses = await Promise.all([1, 2].map(() => api.anyone(`DELETE items/${id}/`)));
    expect(responses.map(({ status }) => status).sort()).toEqual([200, 404]);
  });
});
