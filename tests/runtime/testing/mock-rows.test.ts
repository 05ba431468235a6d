import { expect, test } from "bun:test";
import { defineModel, field } from "../../../runtime/index.ts";
import { createTestKit } from "../../../runtime/testing/index.ts";
import settings, { AuthorModel, BookModel } from "./shop.ts";

const kit = createTestKit(settings);
const plan = { books: { model: BookModel, count: 4 }, authors: { model: AuthorModel, count: 2 } };
const column = (rows, name) => rows.map((row) => row[name]);

test("related rows can be saved beside those that the factory made", async () => {
  await kit.make(BookModel);
  const { authors, books } = kit.mockRows(plan);
  const [first, second] = column(authors, "id");
  expect(column(books, "author")).toEqual([first, second, first, second]);
  expect(column(authors, "mentor")).toEqual([null, first]);
  expect(await kit.em.count(BookModel)).toBe(1);

  for (const author of authors) await kit.make(AuthorModel, author);
  for (const book of books) await kit.make(BookModel, book);
  expect([await kit.em.count(AuthorModel), await kit.em.count(BookModel)]).toEqual([3, 5]);
});

test("columns are dropped, and rows changed all together or one by one", () => {
  const { authors, books } = kit.mockRows({
    books: {
      model: BookModel,
      count: 2,
      drop: ["isbn"],
      set: { price: "1.00" },
      change: { 1: { price: "x" } },
    },
    authors: { model: AuthorModel, set: (_row, index) => ({ id: 50 + index }) },
  });
  expect(Object.keys(books[0])).toEqual(["id", "title", "price", "in_print", "notes", "author"]);
  expect(column(books, "price")).toEqual(["1.00", "x"]);
  expect([column(authors, "id"), column(books, "author")]).toEqual([[50], [50, 50]]);
});

test("a refresh changes the values and keeps the keys", () => {
  const rows = kit.mockRows({ ...plan, books: { ...plan.books, drop: ["price"] } });
  const copy = structuredClone(rows);
  const { books } = kit.refreshRows(
    { books: { model: BookModel, keep: ["isbn"], change: { 0: { title: "" } } } },
    rows,
  );
  for (const name of ["id", "author", "isbn"]) expect(column(books, name)).toEqual(column(rows.books, name));
  expect(new Set(column([...books, ...rows.books], "title")).size).toBe(8);
  expect([books[0].title, "price" in books[0]]).toEqual(["", false]);
  expect(rows).toEqual(copy);
});

const PairModel = defineModel("shop/Pair", {
  fields: { book: field.fk(() => BookModel), author: field.fk(() => AuthorModel) },
  unique: [["book", "author"]],
});

test("keys that are unique together never repeat", () => {
  const { pairs } = kit.mockRows({ ...plan, pairs: { model: PairModel, count: 8 } });
  expect(new Set(pairs.map(({ book, author }) => `${book} ${author}`)).size).toBe(8);
});

test.each([
  [{ books: plan.books }, "books: author needs rows of shop/Author"],
  [{ ...plan, pairs: { model: PairModel, count: 9 } }, "allow 8 rows and not 9"],
  [{ authors: { model: AuthorModel, drop: ["nam"] } }, 'Did you mean "name"'],
  [{ authors: { model: AuthorModel, count: -1 } }, "count must be a whole number"],
  [{ authors: { model: AuthorModel, change: { 1: {} } } }, "change names row 1, but there are 1"],
])("plan %# is refused with the fix", (bad, message) => {
  expect(() => kit.mockRows(bad)).toThrow(message);
});
