import { beforeEach, expect, test } from "bun:test";
import { type } from "arktype";
import {
  collectionAction,
  defineModel,
  defineResource,
  defineSerializer,
  ensure,
  field,
  isAdmin,
  isAuthenticated,
  isAuthenticatedOrReadOnly,
  respond,
  rowAction,
  UserModel,
} from "../../../runtime/index.ts";
import { errorsOf, onBothApis } from "./support.ts";

const Ledger = defineModel("shop/Ledger", { id: "int", fields: { total: field.int() } });
const Poll = defineModel("shop/Poll", {
  id: "int",
  fields: {
    votes: field.int({ default: 0 }),
    internal: field.string({ default: "unlisted" }),
    owner: field.fk(() => UserModel),
  },
});

const vote = {
  payload: type({ by: "number.integer = 1" }),
  async run({ row, payload, em }) {
    row.votes += payload.by;
    await em.flush();
    ensure.truthy(row.votes >= 0, { path: "by", message: "is too low" });
  },
};
const shared = {
  serializer: defineSerializer(Poll, { fields: ["id", "votes"] }),
  owner: "owner",
  rateLimit: null,
  customActions: {
    adjust: rowAction(Poll, vote),
    vote: rowAction(Poll, { ...vote, permissions: [isAuthenticated] }),
    close: rowAction(Poll, { permissions: [isAdmin], run: ({ row }) => respond.json("UPDATED", row) }),
    report: rowAction(Poll, {
      method: "get",
      query: type({ "label?": "string" }),
      run: async ({ row, query, em }) => ({
        ...query,
        polls: [row],
        by: row.owner,
        ledger: await em.findOne(Ledger, 1),
      }),
    }),
    count: collectionAction(Poll, {
      method: "get",
      run: async ({ em, where }) => ({ polls: await em.count(Poll, where) }),
    }),
    reset: collectionAction(Poll, {
      async run({ em, where }) {
        const polls = await em.find(Poll, where, { orderBy: { id: "asc" } });
        for (const poll of polls) poll.votes = 0;
        return polls;
      },
    }),
  },
};
const routes = {
  polls: defineResource({ ...shared, permissions: [isAuthenticatedOrReadOnly], visibleTo: "all" }),
  private: defineResource({ ...shared, path: "my/polls", actions: ["list", "retrieve"] }),
};

onBothApis("custom actions", { models: [Ledger, Poll], routes }, (api) => {
  beforeEach(async () => {
    for (const { id } of [api.ann, api.bob]) await api.make(Poll, { owner: id, votes: 5 });
  });
  const statusesOf = (route) =>
    Promise.all(
      [api.anyone, api.bob, api.ann, api.staff].map(async (send) => (await send(route, {})).status),
    );

  test("a row action saves the row and answers with it, or undoes all", async () => {
    expect((await api.ann("POST polls/1/adjust/", { by: 2 })).data).toEqual({ id: 1, votes: 7 });
    expect(errorsOf(await api.ann("POST polls/1/adjust/", { by: "x" }))[0]).toStartWith("by");
    expect((await api.ann("POST polls/1/adjust/", { by: -8 })).status).toBe(400);
    expect((await api.fresh(Poll, 1)).votes).toBe(7);
    expect(await api.staff("POST polls/1/close/")).toMatchObject({
      code: "UPDATED",
      data: { id: 1, votes: 7 },
    });
    for (const id of ["9", "x"]) expect((await api.ann(`POST polls/${id}/adjust/`, {})).status).toBe(404);
  });

  test("calls that race on one row take turns", async () => {
    await Promise.all(Array.from({ length: 8 }, () => api.bob("POST polls/1/vote/", {})));
    expect((await api.fresh(Poll, 1)).votes).toBe(13);
  });

  test("its own permissions replace the resource's, and hidden rows stay hidden", async () => {
    expect(await statusesOf("POST polls/1/adjust/")).toEqual([401, 403, 200, 200]);
    expect(await statusesOf("POST polls/1/vote/")).toEqual([401, 200, 200, 200]);
    expect(await statusesOf("POST polls/1/close/")).toEqual([401, 403, 403, 200]);
    expect(await statusesOf("POST my/polls/1/vote/")).toEqual([401, 404, 200, 200]);
  });

  test("a collection action gets the rows that the caller may use with its method", async () => {
    expect((await api.anyone("polls/-/count/")).data).toEqual({ polls: 2 });
    expect((await api.ann("my/polls/-/count/")).data).toEqual({ polls: 1 });
    expect((await api.bob("POST polls/-/reset/")).data).toEqual([{ id: 2, votes: 0 }]);
    expect((await api.fresh(Poll, 1)).votes).toBe(5);
    expect((await api.staff("POST polls/-/reset/")).data).toHaveLength(2);
  });

  test("rows anywhere in a result show only listed fields", async () => {
    await api.make(Ledger);
    expect((await api.anyone("polls/1/report/?label=x")).data).toEqual({
      label: "x",
      polls: [{ id: 1, votes: 5 }],
      by: { id: api.ann.id, username: "ann" },
      ledger: { id: 1 },
    });
  });

  test("actions that are left out have no route", async () => {
    for (const route of ["POST my/polls/", "PUT my/polls/1/", "PATCH my/polls/1/", "DELETE my/polls/1/"])
      expect((await api.staff(route)).status).toBe(405);
    for (const route of ["POST my/polls/-/delete/", "my/polls/1/delete_preview/", "POST polls/1/restore/"])
      expect((await api.staff(route)).status).toBe(404);
  });
});
