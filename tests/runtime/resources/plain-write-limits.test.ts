import { expect, test } from "bun:test";
import { describeModel } from "../../../runtime/db/models/description.ts";
import {
  allowAny,
  defineAuthentication,
  defineModel,
  definePermission,
  defineResource,
  defineSerializer,
  field,
  isAuthenticated,
  modelPermissions,
  UserModel,
} from "../../../runtime/index.ts";
import { errorsOf, onBothApis } from "./support.ts";

const models = [];
const routes = {};

/** Wires a model with a title and an author under its own name. */
function wire(name, { model, fields, serializer, resource } = {}) {
  const all = { title: field.string({ unique: true }), author: field.fk(() => UserModel), ...fields };
  const Model = defineModel(`shop/${name}`, { fields: all, ...model });
  models.push(Model);
  routes[name.toLowerCase()] = defineResource({
    serializer: defineSerializer(Model, { fields: ["id", "updated_at", ...Object.keys(all)], ...serializer }),
    permissions: [isAuthenticated],
    owner: "author",
    ...resource,
  });
  return Model;
}

const allowing = (checks) => ({ resource: { permissions: [isAuthenticated, definePermission(checks)] } });
const touching = defineAuthentication({
  header: "x-name",
  verify: async ({ credentials, em }) => {
    const user = await em.findOne(UserModel, { username: credentials });
    user.email = "seen@example.com";
    return { user };
  },
});

const Post = wire("Post");
wire("Open", { resource: { owner: undefined, permissions: [allowAny] } });
wire("Granted", { resource: { permissions: [modelPermissions] } });
wire("Touching", { resource: { authentication: [touching] } });
wire("Triggered");

const NEEDING_ENTITIES = {
  ResourceHook: { resource: { afterCreate() {} } },
  Scoped: { resource: { scope: () => ({}) } },
  PayloadCheck: allowing({ payload: () => true }),
  ObjectCheck: allowing({ object: () => true, filter: () => ({}) }),
  ModelHook: { model: { afterSave() {} } },
  ModelRule: { model: { validate() {} } },
  Adopted: { model: { table: "elsewhere" } },
  Computed: { serializer: { computed: { shout: ({ title }) => title } } },
  WithFile: { fields: { cover: field.file({ null: true }) } },
  WithList: { fields: { fans: field.m2m(() => UserModel) } },
};
for (const [name, options] of Object.entries(NEEDING_ENTITIES)) wire(name, options);
wire("OrmHook").addHook("beforeCreate", () => {});
Object.assign(describeModel(wire("LaterModelFeature")), { history: true });
Object.assign(describeModel(wire("LaterFieldFeature")).field("title"), { encrypted: true });

onBothApis("which writes take one statement", { models, routes }, (api) => {
  async function statementsOf(work) {
    const statements = [];
    const stop = api.database.onQuery((sql) => statements.push(sql));
    const response = await work().finally(stop);
    return { response, statements: statements.filter((sql) => !sql.includes("tbl_auth_token")) };
  }

  /** The statements of a create and of a PATCH. */
  async function costOf(name, send = api.ann) {
    const values = { title: Bun.randomUUIDv7(), author: api.ann.id };
    const create = await statementsOf(() => send(`POST ${name}/`, values));
    const patch = await statementsOf(() =>
      send(`PATCH ${name}/${create.response.data.id}/`, { ...values, title: `${values.title}!` }),
    );
    expect([create.response.status, patch.response.status]).toEqual([201, 200]);
    return [create.statements.length, patch.statements.length];
  }
  const isPlain = async (name) => (await costOf(name)).includes(1);

  test("a plain create and PATCH, with an owner or with a foreign key in the payload", async () => {
    expect([await costOf("post"), await costOf("open")]).toEqual([
      [1, 1],
      [1, 1],
    ]);
  });

  test("none that uses something outside the allow-list", async () => {
    const plain = [];
    for (const name of [
      ...Object.keys(NEEDING_ENTITIES),
      "OrmHook",
      "LaterModelFeature",
      "LaterFieldFeature",
    ])
      if (await isPlain(name.toLowerCase())) plain.push(name);
    expect(plain).toEqual([]);
  });

  test("none in a project with a subscriber or a filter of its own", async () => {
    const events = api.em.getEventManager();
    const subscriber = {};
    events.registerSubscriber(subscriber);
    expect(await isPlain("post").finally(() => events.getSubscribers().delete(subscriber))).toBe(false);
    expect(await isPlain("post")).toBe(true);
    api.em.addFilter({ name: "tenant", cond: {} });
    expect(await isPlain("post")).toBe(false);
    api.database.ormAdditions.hasFilters = false;
  });

  test("what a trigger does to the row is in the answer, also when it is added later", async () => {
    expect(await isPlain("triggered")).toBe(true);
    const shout = "update tbl_shop_triggered set title = upper(title) where id = new.id";
    const on = "create trigger shout after insert on tbl_shop_triggered for each row";
    await api.database.execute(
      api.dialect === "sqlite"
        ? `${on} begin ${shout}; end`
        : `create function shout() returns trigger language plpgsql as $$ begin ${shout}; return null; end $$;
           ${on} execute function shout()`,
    );
    await Bun.sleep(1010);
    expect((await api.ann("POST triggered/", { title: "quiet" })).data.title).toBe("QUIET");
  });

  test("what authentication changed is saved with the row", async () => {
    const headers = { "x-name": "ann" };
    expect((await api.anyone("POST touching/", { title: "a" }, { headers })).status).toBe(201);
    expect((await api.fresh(UserModel, api.ann.id)).email).toBe("seen@example.com");
  });

  test("a permission that asks about the request is still asked", async () => {
    expect((await api.ann("POST granted/", { title: "a" })).status).toBe(403);
    expect(await api.database.query("select 1 from tbl_shop_granted")).toEqual([]);
  });

  test("inside a transaction, a refused write spoils nothing, and the rest is undone with it", async () => {
    const statuses = [];
    const work = api.database.transaction(async () => {
      for (const title of ["a", "a", "b"]) statuses.push((await api.ann("POST post/", { title })).status);
      throw new Error("undo");
    });
    await expect(work).rejects.toThrow("undo");
    expect([statuses, await api.em.count(Post)]).toEqual([[201, 409, 201], 0]);
  });

  test("of concurrent writes of one unique value, one is kept, and so are those beside them", async () => {
    const titles = ["a", "same", "b", "same", "c", "same"];
    const responses = await Promise.all(titles.map((title) => api.ann("POST post/", { title })));
    const refused = responses.filter(({ status }) => status !== 201);
    expect(refused.map(errorsOf)).toEqual([["title: unique"], ["title: unique"]]);
    const kept = responses.filter(({ status }) => status === 201).map(({ data }) => data.id);
    expect((await api.em.find(Post, {})).map(({ id }) => id).sort()).toEqual(kept.sort());
  });

  test("a change is dated now, even in a row that is dated later", async () => {
    const { id } = await api.make(Post, { author: api.ann.id, updated_at: new Date("2999-01-01") });
    const before = new Date().toISOString();
    const { updated_at } = (await api.ann(`PATCH post/${id}/`, { title: "b" })).data;
    expect([updated_at >= before, updated_at < "2999"]).toEqual([true, true]);
  });
});
