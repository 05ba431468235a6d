import { afterEach, beforeAll, describe, expect, test } from "bun:test";
import { databaseOf } from "../../../runtime/db/handle.ts";
import { describeModel } from "../../../runtime/db/models/description.ts";
import { allowAny, createServer, defineApi, field, urlFor } from "../../../runtime/index.ts";
import { createTestKit } from "../../../runtime/testing/index.ts";
import settings, { AuthorModel, BookModel, BookSerializer } from "./shop.ts";

const kit = createTestKit(settings);
const storedFiles = () => Array.fromAsync(databaseOf(kit.em).storage.list());
const cover = new File(["art"], "cover.txt");

describe("each test starts clean", () => {
  const titles = new Set();

  test.each([1, 2])("round %i", async () => {
    expect([await kit.em.count(BookModel), await storedFiles(), await kit.drainQueue()]).toEqual([0, [], 0]);
    expect((await kit.call("shop__once")).status).toBe(200);
    expect((await kit.call("shop__once")).status).toBe(429);

    const book = await kit.make(BookModel, { cover });
    await kit.call("shop__enlist", { user: await kit.mockUser(), payload: { name: "A" }, queue: "hold" });
    expect([book.author.id, (await storedFiles()).length, titles.add(book.title).size]).toEqual([1, 1, 1]);
  });
});

describe("hooks", () => {
  let early;
  beforeAll(async () => {
    early = await kit.mockUser().catch((error) => error);
  });
  afterEach(async () => expect(await kit.em.count(AuthorModel)).toBe(0));

  test("beforeAll is refused with the reason, and afterEach may use the kit", () => {
    expect(early.message).toContain("those of beforeAll would be wiped");
  });
});

test("server.ts shares the kit's database", async () => {
  const { id } = await kit.make(AuthorModel);
  const init = { method: "PATCH", body: new URLSearchParams({ name: "New" }) };
  await createServer(settings).handle(new Request(`http://localhost/v1/shop/authors/${id}/`, init));
  expect((await kit.em.findOneOrFail(AuthorModel, id)).name).toBe("New");
});

test("reload gives a fresh copy, or null", async () => {
  const author = await kit.make(AuthorModel, { name: "Old" });
  await kit.call("shop__rename", { params: { id: author.id }, payload: { name: "New" } });
  expect([author.name, (await kit.reload(author)).name]).toEqual(["Old", "New"]);
  await kit.em.nativeDelete(AuthorModel, author.id);
  expect(await kit.reload(author)).toBeNull();
});

test("kit.em never answers with what an API has since changed", async () => {
  const author = await kit.make(AuthorModel, { name: "Old" });
  const book = await kit.make(BookModel, { author });
  const rename = (name) => kit.call("shop__rename", { params: { id: author.id }, payload: { name } });
  await rename("First");
  expect((await kit.em.findAll(AuthorModel))[0].name).toBe("First");
  await rename("Second");
  expect((await kit.em.findOne(BookModel, book.id, { populate: ["author"] })).author.name).toBe("Second");
  await rename("Third");
  expect((await kit.em.find(BookModel, {}, { populate: ["author"] }))[0].author.name).toBe("Third");
  await databaseOf(kit.em).execute("delete from tbl_shop_book");
  expect(await kit.em.findOne(BookModel, book.id)).toBeNull();
});

test("a row that cannot be made says why, and does not spoil the next one", async () => {
  await kit.make(AuthorModel, { name: "Taken" });
  await expect(kit.make(BookModel, { price: "cheap" })).rejects.toThrow(/price.*decimal/s);
  await expect(kit.make(AuthorModel, { name: "Taken" })).rejects.toThrow(/name/);
  const book = await kit.make(BookModel);
  const twin = { isbn: book.isbn, author: book.author };
  await expect(kit.make(BookModel, twin)).rejects.toThrow(/isbn/);
  await kit.make(BookModel, { author: book.author });
  expect(await kit.em.count(BookModel)).toBe(2);
});

test("makeMany and payload give valid, distinct values", async () => {
  const author = await kit.make(AuthorModel);
  const books = await kit.makeMany(BookModel, 3, (index) => ({ author, title: `Book ${index}` }));
  expect(books.map(({ title }) => title)).toEqual(["Book 0", "Book 1", "Book 2"]);
  const created = await BookSerializer.create(kit.em, await kit.payload(BookSerializer, { title: "Sent" }));
  expect([created.title, await kit.em.count(BookModel), await kit.em.count(AuthorModel)]).toEqual([
    "Sent",
    4,
    2,
  ]);
});

describe("a mocked app or model", () => {
  test.each([1, 2])("joins the project, and is gone in the next test (round %i)", async () => {
    await expect(kit.call("extra__count")).rejects.toThrow("There is no route");
    await expect(databaseOf(kit.em).query("select * from tbl_scratch_note")).rejects.toThrow();
    expect(describeModel(BookModel).reverse).toEqual([]);
    const user = await kit.mockUser();
    const book = await kit.make(BookModel, { cover, notes: { a: [1] } });
    const before = JSON.stringify(book);

    const NoteModel = await kit.mockModel("scratch/Note", {
      fields: { book: field.fk(() => BookModel, { related: "remarks" }) },
    });
    await kit.make(NoteModel, { book });
    const count = defineApi({ permissions: [allowAny], run: ({ em }) => em.count(NoteModel) });
    const mocked = await kit.mockApp({ name: "extra", routes: { count: { v1: count } } });

    expect((await mocked.call("extra__count")).data).toBe(1);
    expect(urlFor("extra__count")).toBe("/v1/extra/count/");
    expect((await kit.call("auth__me", { user })).data.id).toBe(user.id);
    expect(JSON.stringify(await kit.reload(book))).toBe(before);
    expect(await (await kit.reload(book)).remarks.loadCount()).toBe(1);
    expect([(await storedFiles()).length, (await kit.make(AuthorModel)).id]).toEqual([1, 2]);
  });

  test("with a mistake is refused, and the test goes on", async () => {
    await kit.make(BookModel);
    await expect(kit.mockApp({ name: "shop" })).rejects.toThrow('Two apps are named "shop"');
    await expect(kit.mockModel("shop/Book", { fields: {} })).rejects.toThrow("both need the table");
    expect(await kit.em.count(BookModel)).toBe(1);
  });
});
