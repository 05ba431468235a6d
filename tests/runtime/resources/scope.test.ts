import { expect, spyOn, test } from "bun:test";
import {
  allowAny,
  defineAuthentication,
  defineModel,
  definePermission,
  defineResource,
  defineSerializer,
  field,
  isOwner,
  perMethod,
  UserModel,
} from "../../../runtime/index.ts";
import { errorsOf, onBothApis, valuesOf, walk } from "./support.ts";

const Team = defineModel("shop/Team", {
  id: "int",
  fields: { name: field.string(), lead: field.fk(() => UserModel), members: field.m2m(() => UserModel) },
});
const Task = defineModel("shop/Task", {
  id: "int",
  fields: { title: field.string(), is_locked: field.boolean({ default: false }), team: field.fk(() => Team) },
});
const Key = defineModel("shop/Key", { id: "int", fields: { name: field.string() } });
const Page = defineModel("shop/Page", {
  id: "int",
  fields: {
    slug: field.slug({ unique: true }),
    rank: field.int({ default: 0 }),
    key: field.fk(() => Key, { null: true }),
  },
});

const TaskSerializer = defineSerializer(Task, { fields: ["id", "title", "is_locked", "team"] });
const open = { permissions: [allowAny], rateLimit: null };
const tasks = (options) => defineResource({ ...open, serializer: TaskSerializer, ...options });
const pages = (fields, options) =>
  defineResource({ ...open, serializer: defineSerializer(Page, { fields }), actions: ["list"], ...options });

const unlocked = definePermission({ object: ({ object }) => !object.is_locked });
const byKey = defineAuthentication({ name: "key", authenticate: () => null });

const routes = {
  teams: defineResource({
    ...open,
    serializer: defineSerializer(Team, { fields: ["id", "name"] }),
    actions: ["list"],
  }),
  tasks: tasks({ scope: ({ user }) => ({ team: { members: user.id } }), relations: ["team"] }),
  titled: tasks({
    scope: ({ headers }) => ({ $or: [{ title: decodeURIComponent(headers["x-title"]) }, { id: 0 }] }),
  }),
  unset: tasks({ scope: ({ user }) => ({ team: { lead: user?.id } }) }),
  forgetful: tasks({ scope() {} }),
  led: tasks({ permissions: [isOwner("team.lead")] }),
  filtered: tasks({ permissions: [definePermission({ filter: () => ({ is_locked: false }) })] }),
  lockable: tasks({ permissions: [perMethod({ get: [allowAny], default: [unlocked] })] }),
  keys: defineResource({
    serializer: defineSerializer(Key, { fields: ["id", "name"] }),
    authentication: [byKey],
  }),
  pages: pages(["slug", "rank", "key"], { lookup: "slug", actions: undefined, relations: ["key"] }),
  ranks: pages(["rank"]),
};

onBothApis("scopes and permissions", { models: [Team, Task, Key, Page], routes }, (api) => {
  /** Team and task 1 are Ann's, and 2 are Bob's. */
  async function twoTeams() {
    for (const { id } of [api.ann, api.bob])
      await api.make(Task, { team: { lead: id, members: [id, api.staff.id] } });
  }

  test("a scope across relations holds in every action, and repeats no row", async () => {
    await twoTeams();
    expect(valuesOf(await api.ann("tasks/?expand=team"), "id")).toEqual([1]);
    expect((await api.staff("tasks/?page_size=1")).data.total).toBe(2);
    for (const route of ["tasks/2/", "PATCH tasks/2/", "DELETE tasks/2/", "tasks/2/delete_preview/"])
      expect((await api.ann(route)).status).toBe(404);
    expect((await api.ann("PATCH tasks/1/", { title: "x" })).status).toBe(200);
  });

  test("a caller's text in a scope stays text", async () => {
    const titles = ["why?", "it's ? $1", "back\\", "a\\'? --", '"?" :x', "x' or '1'='1"];
    for (const title of titles) await api.make(Task, { title });
    for (const title of titles) {
      const headers = { "x-title": encodeURIComponent(title) };
      expect(valuesOf(await api.anyone("titled/?id__gt=0", undefined, { headers }), "title")).toEqual([
        title,
      ]);
    }
  });

  test("a scope that returns nothing, or compares with undefined, shows no row", async () => {
    await twoTeams();
    using logged = spyOn(api.runtime.log, "error").mockImplementation(() => {});
    expect((await api.anyone("forgetful/")).status).toBe(500);
    expect(logged).toHaveBeenCalledTimes(1);
    expect((await api.anyone("unset/")).data.items ?? []).toEqual([]);
  });

  test("a row can be neither made nor moved where its permission would refuse it", async () => {
    await twoTeams();
    expect(valuesOf(await api.ann("led/"), "id")).toEqual([1]);
    expect((await api.ann("POST led/", { title: "x", team: 2 })).status).toBe(403);
    expect((await api.ann("PATCH led/1/", { team: 2 })).status).toBe(403);
    expect(valuesOf(await api.staff("tasks/"), "team")).toEqual([1, 2]);
    const { id } = await api.make(Team, { lead: api.ann.id });
    expect((await api.ann("PATCH led/1/", { team: id })).status).toBe(200);
  });

  test("an object check judges an update by the row as it was", async () => {
    await twoTeams();
    expect((await api.ann("PUT lockable/1/", { title: "x", team: 1, is_locked: true })).status).toBe(200);
    expect((await api.ann("PATCH lockable/1/", { is_locked: false })).status).toBe(403);
    expect((await api.ann("POST lockable/-/delete/", { ids: [1, 2] })).status).toBe(403);
    expect(await api.em.count(Task)).toBe(2);
  });

  test("a permission's filter hides rows as a scope does", async () => {
    for (const is_locked of [false, true]) await api.make(Task, { is_locked });
    expect(valuesOf(await api.ann("filtered/"), "id")).toEqual([1]);
    for (const route of ["filtered/2/", "PATCH filtered/2/", "DELETE filtered/2/"])
      expect((await api.ann(route)).status).toBe(404);
  });

  test("a login that a related resource does not accept shows none of its rows", async () => {
    await api.make(Page, { key: { name: "secret" } });
    expect(valuesOf(await api.staff("pages/?expand=key"), "key")).toEqual([1]);
    expect((await api.staff("pages/?key__name=secret")).data.total).toBe(0);
  });

  test("a lookup names the row in every action, and the id then names none", async () => {
    for (const slug of ["one", "two", "three"]) await api.anyone("POST pages/", { slug });
    expect((await api.anyone("pages/one/")).data).toEqual({ slug: "one", rank: 0, key: null });
    expect((await api.anyone("pages/1/")).status).toBe(404);
    expect((await api.anyone("PATCH pages/one/", { slug: "first" })).data.slug).toBe("first");
    const taken = await api.anyone("PATCH pages/first/", { slug: "two" });
    expect([taken.status, errorsOf(taken)]).toEqual([409, ["slug: unique"]]);
    expect((await api.anyone("POST pages/-/delete/", { ids: ["first", "two"] })).data.total).toBe(2);
    expect((await api.anyone("DELETE pages/three/")).data.total).toBe(1);
  });

  test("a cursor neither shows nor tests an id that the serializer leaves out", async () => {
    for (const [at, slug] of [..."cbade"].entries())
      await api.make(Page, { id: 7770 + at, slug, rank: at % 2 });
    expect((await walk(api.anyone, "pages/?page_size=2&ordering=rank")).map(({ slug }) => slug)).toEqual([
      ..."caebd",
    ]);
    expect((await walk(api.anyone, "ranks/?page_size=2")).map(({ rank }) => rank)).toEqual([0, 1, 0, 1, 0]);
    const cursorOf = (parts) =>
      Buffer.from(JSON.stringify({ by: "id", offset: 0, ...parts })).toString("base64url");
    for (const path of ["pages", "ranks"]) {
      const { next_cursor } = (await api.anyone(`${path}/?page_size=1`)).data;
      expect(Buffer.from(next_cursor, "base64url").toString()).not.toContain("777");
      for (const query of [`cursor=${cursorOf({ place: ["7771"] })}`, "id=7771", "ordering=id"])
        expect((await api.anyone(`${path}/?${query}`)).status).toBe(400);
    }
    expect((await api.anyone(`ranks/?cursor=${cursorOf({ key: "7771" })}`)).status).toBe(400);
  });
});
