import { beforeEach, expect, test } from "bun:test";
import {
  allowAny,
  defineModel,
  defineResource,
  defineSerializer,
  field,
  isAdmin,
  isAuthenticated,
  isAuthenticatedOrReadOnly,
  UserModel,
} from "../../../runtime/index.ts";
import { errorsOf, onBothApis, valuesOf, walk } from "./support.ts";

// Anyone reads boards. Labels and notes are private, and pins are public though they point to notes.

const owner = () => field.fk(() => UserModel);
const Label = defineModel("shop/Label", { id: "int", fields: { name: field.string(), owner: owner() } });
const Board = defineModel("shop/Board", {
  id: "int",
  fields: { name: field.string(), owner: owner(), labels: field.m2m(() => Label) },
});
const Note = defineModel("shop/Note", {
  id: "int",
  fields: {
    text: field.string(),
    owner: owner(),
    board: field.fk(() => Board, { null: true, related: "notes", onDelete: "cascade" }),
  },
});
const Pin = defineModel("shop/Pin", {
  id: "int",
  fields: { note: field.fk(() => Note, { null: true, onDelete: "set_null" }) },
});
const Hold = defineModel("shop/Hold", {
  id: "int",
  fields: { board: field.fk(() => Board), owner: owner() },
});

const serve = (model, fields, options) =>
  defineResource({
    serializer: defineSerializer(model, { fields: fields.split(" ") }),
    rateLimit: null,
    ...options,
  });
const mine = { permissions: [isAuthenticated], owner: "owner" };

const routes = {
  boards: serve(Board, "id name owner labels notes", {
    permissions: [isAuthenticatedOrReadOnly],
    owner: "owner",
    visibleTo: "all",
    relations: ["owner", "labels", "notes"],
    search: ["name", "notes.text", "labels.name"],
  }),
  all_labels: serve(Label, "id name owner", { permissions: [isAdmin] }),
  labels: serve(Label, "id name owner", mine),
  notes: serve(Note, "id text owner board", { ...mine, relations: ["owner", "board"] }),
  pins: serve(Pin, "id note", { permissions: [allowAny], relations: ["note"] }),
  holds: serve(Hold, "id board owner", mine),
};

onBothApis("ownership", { models: [Label, Board, Note, Pin, Hold], routes }, (api) => {
  // Row 1 of each model is Ann's, and row 2 is Bob's. Both have put theirs on Ann's board.
  beforeEach(async () => {
    await api.ann("POST labels/", { name: "open" });
    await api.bob("POST labels/", { name: "secret" });
    await api.make(Board, { name: "Plans", owner: api.ann.id, labels: [1, 2] });
    for (const [user, text] of [
      [api.ann, "open"],
      [api.bob, "secret"],
    ])
      await api.make(Pin, { note: { text, owner: user.id, board: 1 } });
  });

  const statusesOf = async (send, row, payload) => {
    const [path, id] = row.split("/");
    return [
      await send(`PUT ${row}/`, payload),
      await send(`PATCH ${row}/`, payload),
      await send(`${row}/delete_preview/`),
      await send(`POST ${path}/-/delete/`, { ids: [id] }),
      await send(`DELETE ${row}/`),
    ].map(({ status }) => status);
  };

  test("the owner is the caller, whatever the payload says, and stays when staff edit", async () => {
    const { data } = await api.ann("POST notes/", { text: "a", owner: api.bob.id });
    expect(data.owner).toBe(api.ann.id);
    for (const send of [api.ann, api.staff]) {
      for (const method of ["PUT", "PATCH"])
        expect((await send(`${method} notes/${data.id}/`, { text: "b", owner: api.bob.id })).data.owner).toBe(
          api.ann.id,
        );
    }
  });

  test("a row that all can read is changed only by its owner and staff", async () => {
    expect(await statusesOf(api.anyone, "boards/1", { name: "x" })).toEqual([401, 401, 401, 401, 401]);
    expect(await statusesOf(api.bob, "boards/1", { name: "x" })).toEqual([403, 403, 403, 403, 403]);
    expect((await api.bob("PATCH boards/1/", { name: 1 })).status).toBe(403);
    expect((await api.anyone("boards/1/")).data.name).toBe("Plans");
    expect(await statusesOf(api.staff, "boards/1", { name: "x" })).toEqual([200, 200, 200, 200, 404]);
  });

  test("a private row is answered exactly as one that does not exist", async () => {
    const answers = (id) =>
      Promise.all(
        [
          api.ann(`notes/${id}/`),
          api.ann(`PUT notes/${id}/`, { text: 1 }),
          api.ann(`PATCH notes/${id}/`, {}),
          api.ann(`notes/${id}/delete_preview/`),
          api.ann(`DELETE notes/${id}/`),
          api.ann("POST notes/-/delete/", { ids: [1, id] }),
          api.ann("POST pins/", { note: id }),
          api.ann("PATCH pins/1/", { note: id }),
          api.ann("PATCH boards/1/", { labels: [id] }),
          api.ann("POST boards/", { name: "x", labels: [id] }),
          api.anyone("POST pins/", { note: id }),
        ].map(async (pending) => [(await pending).status, (await pending).text]),
      );
    const hidden = await answers(2);
    expect(hidden.map(([status]) => status)).toEqual([404, 404, 404, 404, 404, 404, 400, 400, 400, 400, 400]);
    expect(hidden).toEqual(await answers(99));
  });

  test("lists, counts, pages and cursors hold only the caller's rows, and all of them for staff", async () => {
    for (const send of [api.bob, api.ann, api.bob]) await send("POST notes/", { text: "later" });
    expect((await api.ann("notes/?page_size=1")).data.total).toBe(2);
    expect(valuesOf(await api.ann("notes/?page_size=1&page=2"), "id")).toEqual([4]);
    expect((await walk(api.ann, "notes/?page_size=1")).map(({ id }) => id)).toEqual([1, 4]);
    const { next_cursor } = (await api.bob("notes/?page_size=1")).data;
    expect(valuesOf(await api.ann(`notes/?cursor=${next_cursor}`), "id")).toEqual([4]);
    expect((await api.staff("notes/")).data.total).toBe(5);
    expect((await api.anyone("notes/")).status).toBe(401);
  });

  test("no question's answer depends on another user's private rows", async () => {
    await api.make(Board, { name: "Other", owner: api.ann.id, labels: [2] });
    await api.bob("POST notes/", { text: "secret too", board: 2 });
    const questions = `
      notes/ notes/?search=secret notes/?id=2 notes/?id__in=1,2 notes/?owner__username=bob notes/?board__notes=2
      notes/?expand=board.notes,board.labels notes/?board__notes__text=secret notes/1/?expand=board.notes
      boards/ boards/1/ boards/?expand=notes.owner,labels boards/?search=secret boards/?notes=2 boards/?labels=2
      boards/?notes__isnull=true boards/?notes__isnull=false boards/?labels__isnull=true boards/?labels__in=2
      boards/?notes__text__startswith=s boards/?labels__name=secret boards/?notes__owner__username=bob
      boards/?notes__board__isnull=false boards/2/delete_preview/
      pins/?expand=note pins/?expand=note.owner pins/?note__text=secret pins/?note__text__isnull=true
      pins/?note__owner__username=bob pins/?note__board=1 pins/?ordering=note__text&page_size=1
      pins/?ordering=-note__text&page_size=1 pins/?ordering=-note__owner__username&page_size=1`
      .trim()
      .split(/\s+/);
    const answers = async () => {
      const asked = [api.ann, api.anyone].flatMap((send) =>
        questions.map(async (url) => `${url} ${(await send(url)).text}`),
      );
      return Promise.all(asked);
    };
    const before = await answers();
    expect(before.join()).not.toMatch(/"secret|"bob"|VALIDATION_ERR|UNEXPECTED_ERR/);

    await api.em.nativeUpdate(Note, { owner: api.bob.id }, { text: "aaa", board: null, owner: api.staff.id });
    await api.bob("DELETE labels/2/");
    expect(await answers()).toEqual(before);
  });

  test("the owner and staff do see those rows across relations", async () => {
    expect(valuesOf(await api.bob("boards/?search=secret"), "notes")).toEqual([[2]]);
    expect(valuesOf(await api.staff("boards/?notes__text=secret"), "notes")).toEqual([[1, 2]]);
    expect(valuesOf(await api.bob("pins/?expand=note"), "note")).toEqual([
      1,
      expect.objectContaining({ text: "secret" }),
    ]);
  });

  test("a foreign key that already points to a hidden row can be sent back", async () => {
    expect((await api.ann("PUT pins/2/", { note: 2 })).status).toBe(200);
  });

  test("replacing a list keeps the links that the caller cannot see", async () => {
    expect((await api.ann("PATCH boards/1/", { labels: [] })).data.labels).toEqual([]);
    expect((await api.staff("boards/1/")).data.labels).toEqual([2]);
    expect((await api.staff("PATCH boards/1/", { labels: [1] })).data.labels).toEqual([1]);
  });

  test("a deletion does all its work, and counts only what the caller can read", async () => {
    expect((await api.staff("boards/1/delete_preview/")).data.deleted["shop/Note"]).toBe(2);
    const { data } = await api.ann("boards/1/delete_preview/");
    expect(data).toMatchObject({ deleted: { "shop/Board": 1, "shop/Note": 1 }, updated: { "shop/Pin": 2 } });
    expect((await api.ann("DELETE boards/1/")).data).toEqual(data);
    expect(await api.em.count(Note)).toBe(0);
  });

  test("a hidden row blocks a deletion without being named or counted", async () => {
    await api.bob("POST holds/", { board: 1 });
    for (const route of ["boards/1/delete_preview/", "DELETE boards/1/"]) {
      const { status, data, text } = await api.ann(route);
      expect([status, data]).toEqual([409, { protected: {} }]);
      expect(text).not.toContain("Hold");
      expect((await api.staff(route)).data).toEqual({ protected: { "shop/Hold": 1 } });
    }
  });

  test("a user shows only an id and a username, even to staff", async () => {
    expect((await api.staff("boards/1/?expand=owner")).data.owner).toEqual({
      id: api.ann.id,
      username: "ann",
    });
    for (const name of ["password", "email", "is_staff", "is_active", "created_at"]) {
      for (const query of [
        `owner__${name}__isnull=true`,
        `ordering=owner__${name}`,
        `notes__owner__${name}=a`,
      ])
        expect(errorsOf(await api.staff(`boards/?${query}`))[0]).toEndWith("unknown_field");
    }
    expect((await api.staff("boards/?owner__pasword=a")).text).not.toContain("password");
  });
});
