import { beforeEach, expect, spyOn, test } from "bun:test";
import { formOf, onBothApis } from "../support.ts";
import { announced, Book, Label, Shelf, store } from "./store.ts";

const upload = (caller, query, body, route = "books") =>
  caller(`POST ${route}/-/import/?${query}`, undefined, { body, headers: { "content-type": "text/csv" } });

const problemsOf = ({ data, text }) =>
  data.errors?.map(({ line, path, code }) => [line, path, code].filter(Boolean).join(" ")) ?? text;

onBothApis("A resource's import", store, (api) => {
  const stored = async (...names) =>
    (await api.database.fork().find(Book, {}, { orderBy: { id: "asc" } })).map((book) =>
      names.map((name) => book[name]?.id ?? book[name]),
    );
  const bookOf = (caller, values) => api.make(Book, { owner: caller.id, ...values });
  beforeEach(() => void announced.splice(0));

  test("is there only for a resource that asks for it", async () => {
    expect((await upload(api.ann, "", "name\nA", "shelves")).status).toBe(404);
    expect((await api.ann("shelves/-/export/")).status).toBe(404);
  });

  test("takes a spreadsheet's file as the body or in a form, and a JSON list", async () => {
    const sheet = "My books\r\n\r\nISBN;Title;Price\r\n007;Caf\xe9;1.234,50\r\n";
    const first = await upload(api.ann, "", Buffer.from(sheet, "latin1"));
    expect(first.data).toMatchObject({ status: "ok", rows: 1, created: 1, errors: [] });
    expect(first.data.warnings).toEqual([expect.stringMatching(/windows-1252.*set encoding\.$/)]);
    await api.ann(
      "POST books/-/import/",
      formOf({ file: new File(['{"isbn":"2","title":"B"}\n'], "b.ndjson") }),
    );
    await api.ann("POST books/-/import/", [{ isbn: "3", title: "C", price: 2 }]);
    expect(await stored("isbn", "title", "price")).toEqual([
      ["007", "Café", "1234.50"],
      ["2", "B", null],
      ["3", "C", "2.00"],
    ]);
  });

  test("writes only what the serializer takes, as the caller's own, and runs the hooks", async () => {
    const { ann, bob } = api;
    const file = `id,isbn,title,cost,rank,barcode,owner,colour\n900,1,A,5,9,x,${bob.id},red\n901,2,B,,9,y,${bob.id},red`;
    const { data } = await upload(ann, "", file);
    expect(data.ignored_columns).toEqual(["id", "rank", "barcode", "owner", "colour"]);
    expect(await stored("id", "cost", "rank", "barcode", "owner", "editor")).toEqual([
      [1, 5, 0, null, ann.id, ann.id],
      [2, 0, 0, null, ann.id, ann.id],
    ]);
    expect(announced).toEqual(["A", "B"]);
  });

  test("rows of other models cannot come nested in it", async () => {
    const { data } = await api.staff("POST labels/-/import/", [
      { id: "a", books: [{ isbn: "1", title: "A" }] },
    ]);
    expect(data).toMatchObject({ created: 1, ignored_columns: ["books"] });
    expect(await stored("id")).toEqual([]);
  });

  const MIXED_PROBLEMS = [
    "3 title max_length",
    "4 permission_denied",
    "5 shelf does_not_exist",
    "6 title truthy",
    "7 conflict",
    "8 owner unique",
    "8 isbn unique",
    "9 malformed",
  ];
  async function mixedFile() {
    const { id } = await api.make(Shelf, { owner: api.bob.id });
    const rows = [`2,${"x".repeat(21)},,`, "3,Star,yes,", `4,Theirs,,${id}`, "5,Untitled,,", "6,Sold out,,"];
    return ["isbn,title,is_featured,shelf", "1,Good,no,", ...rows, "1,Twin,,", "7,a,b,c,d", "8,Last,,"].join(
      "\n",
    );
  }

  test("judges each row as a single write, and by default keeps none if one is refused", async () => {
    const response = await upload(api.ann, "", await mixedFile());
    expect([response.status, response.code]).toEqual([400, "INVALID_PAYLOAD"]);
    expect(response.data).toMatchObject({ status: "fail", rows: 9, created: 0, rejected: 7 });
    expect(problemsOf(response)).toEqual(MIXED_PROBLEMS);
    expect(response.data.errors[1].message).toBe("Only staff may feature a book.");
    expect([await stored("id"), announced]).toEqual([[], []]);
  });

  test("keeps the good rows with partial, and only says so in a dry run", async () => {
    const file = await mixedFile();
    const dry = await upload(api.ann, "partial=true&dry_run=true", file);
    expect([await stored("id"), announced]).toEqual([[], []]);
    const real = await upload(api.ann, "partial=true", file);
    expect(real.data).toEqual(dry.data);
    expect([real.status, real.data.status, problemsOf(real)]).toEqual([200, "partial_ok", MIXED_PROBLEMS]);
    expect([(await stored("title")).flat(), announced]).toEqual([
      ["Good", "Last"],
      ["Good", "Last"],
    ]);
  });

  test("a fault in a hook ends the import, and keeps nothing even with partial", async () => {
    using logged = spyOn(api.runtime.log, "error").mockImplementation(() => {});
    expect((await upload(api.ann, "partial=true", "isbn,title\n1,Good\n2,Crash")).status).toBe(500);
    expect(logged.mock.calls[0][1].error.message).toBe("The hook has a bug.");
    expect(await stored("id")).toEqual([]);
  });

  test("an update reaches no row that is hidden, deleted or out of scope, and cannot tell them from absent ones", async () => {
    const { ann, bob } = api;
    await bookOf(ann, { title: "Mine", price: "3" });
    await bookOf(bob, { title: "Theirs" });
    await bookOf(ann, { title: "Banned" });
    await ann(`DELETE books/${(await bookOf(ann, { title: "Gone" })).id}/`);
    const file = "id,title\n1,New\n2,New\n3,New\n4,New\n99,New\n,New\n1,Again\nx,New";
    const response = await upload(ann, "mode=update&partial=1", file);
    expect(problemsOf(response)).toEqual([
      ...[3, 4, 5, 6].map((line) => `${line} id not_found`),
      "7 id required",
      "8 id duplicate",
      "9 id type",
    ]);
    expect(await stored("title", "price")).toEqual([
      ["New", "3.00"],
      ["Theirs", null],
      ["Banned", null],
    ]);
  });

  test("a row that others may read is still only its owner's and staff's to change", async () => {
    await bookOf(api.bob, { title: "Theirs" });
    expect(problemsOf(await upload(api.ann, "mode=update", "id,title\n1,Mine", "library"))).toEqual([
      "2 permission_denied",
    ]);
    await upload(api.staff, "mode=update", "id,title\n1,Edited", "library");
    expect(await stored("title", "owner")).toEqual([["Edited", api.bob.id]]);
  });

  test("each mode needs its own permission, and its own action", async () => {
    await bookOf(api.ann, { isbn: "1" });
    const file = "isbn,title\n1,Changed\n2,Added";
    expect((await upload(api.anyone, "", file)).status).toBe(401);
    expect((await upload(api.ann, "", file, "library")).status).toBe(403);
    const upsert = await upload(api.ann, "mode=upsert&match=isbn&partial=true", file, "library");
    expect([upsert.data.updated, problemsOf(upsert)]).toEqual([1, ["3 permission_denied"]]);
    expect(problemsOf(await upload(api.staff, "mode=update", "id\na", "labels"))).toEqual(["mode enum"]);
  });

  test("an upsert by a key that includes the owner finds the caller's own rows, and can be repeated", async () => {
    const { ann, bob } = api;
    await bookOf(bob, { isbn: "1", title: "Theirs" });
    await api.make(Label, { id: "new" });
    const send = async (title) =>
      (await upload(ann, "mode=upsert&match=isbn", `isbn,title,labels\n1,${title},new`)).data;
    expect(await send("First")).toMatchObject({ created: 1, updated: 0 });
    expect(await send("Second")).toMatchObject({ created: 0, updated: 1 });
    expect(await stored("title", "owner")).toEqual([
      ["Theirs", bob.id],
      ["Second", ann.id],
    ]);
    expect((await ann("books/2/")).data.labels).toEqual(["new"]);
  });

  test("an upsert by id adds the rows that have none, and refuses an id that names no row", async () => {
    const response = await upload(api.ann, "mode=upsert&partial=true", "id,isbn,title\n,1,A\n50,2,B");
    expect([response.data.created, problemsOf(response)]).toEqual([1, ["3 id not_found"]]);
  });

  test("names the parameter that settles what is ambiguous", async () => {
    const file = "Code,title,released\n1,A,03/04/2024";
    expect((await upload(api.ann, "", file)).data.errors[0].message).toEndWith(
      'among "Code", say so with the map option.',
    );
    expect((await upload(api.ann, "map=Code%3Disbn", file)).data.errors[0].message).toEndWith(
      "Set date_order to dmy or mdy.",
    );
    await upload(api.ann, "map=Code%3Disbn&map=&match=&date_order=dmy", file);
    expect(await stored("released")).toEqual([["2024-04-03"]]);
  });

  test("refuses a mistaken request as a whole, and names no hidden field", async () => {
    const file = "isbn,title\n1,A";
    const mistaken = await upload(
      api.ann,
      "dryrun=1&partial=maybe&mode=update&match=barcode&map=a%3Dbarcod&time_zone=Mars",
      file,
    );
    expect(problemsOf(mistaken)).toEqual([
      "partial type",
      "match invalid",
      "time_zone invalid",
      "map invalid",
      "dryrun unknown",
    ]);
    expect(mistaken.data.errors[1].message).toEndWith("Use one of: id, isbn.");
    expect(mistaken.data.errors[3].message).not.toContain("barcode");
    expect((await upload(api.ann, "", "a,b\n1,2")).text).not.toMatch(/barcode|editor/);

    const form = (fields) => api.ann("POST books/-/import/", formOf(fields));
    expect(problemsOf(await form({ file: new File([file], "a.csv"), dry_run: "true" }))).toEqual([
      "dry_run unknown",
    ]);
    expect(problemsOf(await form({ data: new File([file], "a.csv") }))).toEqual(["file required"]);
    for (const body of ["", "PK\x03\x04", '[{"isbn": "1"'])
      expect(problemsOf(await upload(api.ann, "", body))).toEqual(["file malformed"]);
    const deep = `[{"isbn":"1","title":"A","details":${"[".repeat(50_000)}${"]".repeat(50_000)}}]`;
    expect((await upload(api.ann, "", deep)).status).toBe(400);
    expect(await stored("id")).toEqual([]);
  });

  test("refuses too many rows or bytes before it writes any, and caps its errors", async () => {
    const tooMany = await upload(api.staff, "", `id\n${"a\n".repeat(10_001)}`, "labels");
    expect([tooMany.status, tooMany.data]).toEqual([413, { max_rows: 10_000 }]);
    expect((await upload(api.staff, "", `id\n${"a".repeat(200_000)}`, "labels")).status).toBe(413);
    const { data } = await upload(api.staff, "", `id\n${"a,b\n".repeat(1200)}`, "labels");
    expect([data.errors.length, data.omitted_errors]).toEqual([1000, 200]);
  });
});
