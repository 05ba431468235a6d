import { describe, expect, test } from "bun:test";
import { createTestKit } from "../../../runtime/testing/index.ts";
import settings, { AuthorModel, BookModel } from "./shop.ts";

const kit = createTestKit(settings);
const firstFrame = ({ stack }) => stack.split("\n").find((line) => /^\s+at /.test(line));

test("a status is asserted by number, name or class", async () => {
  const response = await kit.call("shop__audit");
  expect(response.assertStatus(401).assertStatus("unauthorized").assertStatus("fail")).toBe(response);
  for (const wrong of [200, "ok", "forbidden", "exception"]) {
    expect(() => response.assertStatus(wrong)).toThrow("but got 401");
  }
  expect(() => response.assertStatus("forbiden")).toThrow('Did you mean "forbidden"');
});

test("a failure prints the request and the body, and points at the test's line", async () => {
  const response = await kit.call("shop__echo", { body: { text: 1 }, query: { loud: true } });
  const failures = [
    () => void response.assertStatus("ok"),
    () => response.assertCode("SUCCESS"),
    () => response.assertKind("html"),
    () => response.assertError("other"),
    () => response.assertError("text", "other"),
  ];
  for (const failure of failures) {
    expect(failure).toThrow(/POST \/v1\/shop\/echo\/\?loud=true answered 400:\n.*must be a string/s);
  }
  const error = await Promise.try(failures[0]).catch((thrown) => thrown);
  expect(firstFrame(error)).toContain("assertions.test.ts");
});

test.each(["plain", "html", "binary"])("%s content is told from the other kinds", async (kind) => {
  const response = (await kit.call("shop__content", { params: { kind } })).assertKind(kind);
  for (const other of ["json", "plain", "html", "binary"].filter((each) => each !== kind)) {
    expect(() => response.assertKind(other)).toThrow(`but got ${kind}`);
  }
  expect(() => response.assertCode("SUCCESS")).toThrow("no envelope");
  expect(() => response.data).toThrow(kind === "binary" ? "(3 bytes of" : "words");
});

test("routes are listed and asserted with their versions", () => {
  expect(kit.routes("shop")[0]).toEqual({
    name: "shop__echo",
    version: 1,
    method: "post",
    urls: ["/v1/shop/echo/", "/v1/shop/echo/<int:id>/"],
  });
  const others = { content: [1], rename: [1], enlist: [1], forget: [1], once: [1], audit: [1], guest: [1] };
  kit.assertRoutes("shop", { ...others, echo: [1], hello: [2, 1] });
  expect(() => kit.assertRoutes("shop", { ...others, hello: [1], gone: [1] })).toThrow(
    "  hello: expected v1, but there is v1, v2\n" +
      "  gone: expected v1, but there is no route\n" +
      "  echo: expected no route, but there is v1",
  );
  expect(() => kit.routes("shoop")).toThrow('Did you mean "shop"');
});

describe("assertSaved", () => {
  const cover = new File(["art"], "cover.txt");

  test("takes values as a payload or a row spells them", async () => {
    const book = await kit.make(BookModel, { price: "1.5", cover, notes: { a: 1, b: 2 } });
    await kit.assertSaved(BookModel, book.id, {
      price: 1.5,
      cover,
      notes: { b: 2, a: 1 },
      author: book.author.id,
    });
    const { author, created_at } = book;
    await kit.assertSaved(BookModel, book.id, { price: "1.50", cover: book.cover, author, created_at });
    await expect(kit.assertSaved(BookModel, book.id, { titel: "a" })).rejects.toThrow('Did you mean "title"');
  });

  test("names each value that the database does not have, and the test's line", async () => {
    const book = await kit.make(BookModel, { title: "Saved", cover });
    book.title = "Not flushed";
    const values = { title: book.title, notes: 1, cover: new File(["ART"], "cover.txt"), isbn: book.isbn };
    const error = await kit.assertSaved(BookModel, book.id, values).catch((thrown) => thrown);
    expect(error.message.split("\n").slice(1)).toEqual([
      '  title: expected "Not flushed", but it is "Saved"',
      "  notes: expected 1, but it is null",
      expect.stringContaining('  cover: expected "cover.txt (3 bytes'),
    ]);
    expect(firstFrame(error)).toContain("assertions.test.ts");
    for (const id of [crypto.randomUUID(), "no id"]) {
      await expect(kit.assertSaved(BookModel, id)).rejects.toThrow("but there is none");
    }
  });
});

test("a block's queries are counted, and listed when there are too many", async () => {
  const user = await kit.mockUser();
  const twice = async () => (await kit.em.count(AuthorModel)) + (await kit.em.count(AuthorModel));
  expect(await kit.countQueries(() => kit.call("auth__me", { user }))).toBe(1);
  expect(await kit.assertQueries(2, twice)).toBe(0);
  await kit.assertQueries({ max: 3 }, twice);
  await expect(kit.assertQueries(3, twice)).rejects.toThrow("a query count of 3, but 2 ran.");
  await expect(kit.assertQueries({ max: 1 }, twice)).rejects.toThrow(
    /at most 1,.*\n {2}2\. select count.*tbl_shop_author/s,
  );
});
