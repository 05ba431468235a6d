import { expect, test } from "bun:test";
import { inspect } from "node:util";
import { serialize, wrap } from "@mikro-orm/core";
import { onBothDatabases, problemsOf, refusalOf } from "../../support/databases.ts";
import { Article, PRESS, Profile, Topic, Writer } from "./blog.ts";

const NOBODY = "0195e0a8-0000-7000-8000-000000000001";

onBothDatabases("relations", PRESS, (db) => {
  test("rows that point at each other are saved in one flush, and read from both sides", async () => {
    const ada = db.em.create(Writer, { name: "ada" });
    const root = db.em.create(Topic, { label: "root" });
    const leaf = db.em.create(Topic, { label: "leaf", parent: root });
    ada.favourite = db.em.create(Article, { title: "One", author: ada, topic: leaf, topics: [root, leaf] });
    db.em.create(Profile, { id: "ada", writer: ada });
    db.em.create(Writer, { name: "bob", follows: [ada] });
    await db.em.flush();

    const populate = ["articles.topics.children", "profile", "followers", "follows"];
    const found = await db.database.fork().findOneOrFail(Writer, { name: "ada" }, { populate });
    expect(found.favourite).toBe(found.articles[0]);
    expect(found.profile.id).toBe("ada");
    expect(found.followers.map(({ name }) => name)).toEqual(["bob"]);
    expect(found.follows.length).toBe(0);
    expect(found.articles[0].topics.find(({ label }) => label === "root").children[0].label).toBe("leaf");
    expect(await db.em.count(Writer, { articles: { topics: { label: "leaf" } } })).toBe(1);
  });

  test("decimals compare and sort as numbers across a join", async () => {
    for (const price of ["9.00", "10.00", "100.00"]) {
      const author = db.em.create(Writer, { name: price });
      author.favourite = db.em.create(Article, { title: "x", price, author });
    }
    await db.em.flush();
    const options = { orderBy: { favourite: { price: "desc" } }, limit: 2, populate: ["articles"] };
    for (const strategy of ["joined", "select-in"]) {
      const found = await db.database
        .fork()
        .find(Writer, { articles: { price: { $gte: 9 } } }, { ...options, strategy });
      expect(found.map(({ name }) => name)).toEqual(["100.00", "10.00"]);
    }
  });

  test("a page joined to a list can be ordered by any kind of field", async () => {
    const author = await db.em.insert(Writer, { name: "ada" });
    await db.em.insert(Article, { title: "One", author });
    for (const name of ["id", "is_active", "created_at", "favourite"]) {
      const options = { orderBy: { [name]: "asc" }, limit: 1 };
      expect(await db.em.find(Writer, { articles: { title: "One" } }, options)).toHaveLength(1);
    }
  });

  test("a malformed id in a relation matches nothing", async () => {
    for (const where of [
      { author: "x" },
      { author: { id: "x" } },
      { topics: "x" },
      { topic: { $in: ["x"] } },
    ]) {
      expect(await db.em.find(Article, where)).toEqual([]);
    }
    expect(await db.em.find(Writer, { follows: "x" })).toEqual([]);
    expect(await db.em.find(Writer, { articles: "x" })).toEqual([]);
  });

  test("a unique violation is a CONFLICT that names the fields", async () => {
    const author = await db.em.insert(Writer, { name: "ada" });
    await db.em.insert(Article, { title: "One", author });
    await db.em.insert(Profile, { id: "a", writer: author });
    const conflicts = [
      [Writer, { name: "ada" }, ["name: unique"]],
      [Writer, { id: author, name: "bob" }, ["id: unique"]],
      [Article, { title: "One", author }, ["author: unique", "title: unique"]],
      [Profile, { id: "b", writer: author }, ["writer: unique"]],
    ];
    for (const [model, values, expected] of conflicts) {
      const em = db.database.fork();
      em.create(model, values);
      const refusal = await refusalOf(em.flush());
      expect([refusal.code, problemsOf(refusal)]).toEqual(["CONFLICT", expected]);
    }
  });

  test("a missing target is a VALIDATION_ERR that names the field", async () => {
    const author = await db.em.insert(Writer, { name: "ada" });
    const cases = [
      [{ author: NOBODY }, "author: does_not_exist"],
      [{ author, topic: 99 }, "topic: does_not_exist"],
      [{ author: "nope" }, "author: format"],
      [{ author: null }, "author: null"],
      [{}, "author: required"],
    ];
    for (const [values, expected] of cases) {
      const em = db.database.fork();
      em.create(Article, { title: "x", ...values });
      const refusal = await refusalOf(em.flush());
      expect([refusal.code, problemsOf(refusal)]).toEqual(["VALIDATION_ERR", [expected]]);
    }
    for (const [model, values] of [
      [Article, { title: "x", author, topics: [99] }],
      [Writer, { name: "x", follows: ["nope"] }],
    ]) {
      const em = db.database.fork();
      em.create(model, values);
      expect((await refusalOf(em.flush())).code).toBe("VALIDATION_ERR");
    }
  });

  test("findOneOrFail is a NOT_FOUND that keeps its query to itself", async () => {
    const refusal = await refusalOf(db.em.findOneOrFail(Writer, { password: "hunter2" }));
    expect([refusal.code, refusal.description]).toEqual(["NOT_FOUND", undefined]);
  });

  test("an int id that the caller gives moves the count past it", async () => {
    await db.em.insert(Topic, { id: 7, label: "a" });
    await db.em.insert(Topic, { id: 3, label: "b" });
    expect(await db.em.insert(Topic, { label: "c" })).toBe(8);
  });

  test("a row is JSON in wire format, with ids for its relations even when they are loaded", async () => {
    const author = db.em.create(Writer, { name: "ada" });
    const topics = [db.em.create(Topic, { label: "a" })];
    const article = db.em.create(Article, { title: "One", author, topics, views: 2n ** 60n });
    await db.em.flush();
    expect(JSON.parse(JSON.stringify(article))).toEqual({
      id: article.id,
      title: "One",
      price: "1.50",
      views: "1152921504606846976",
      shown_at: null,
      code: null,
      author: author.id,
      topic: null,
      topics: [1],
      created_at: article.created_at.toISOString(),
      updated_at: article.updated_at.toISOString(),
    });
  });

  test("a secret never shows", async () => {
    const author = await db.em.insert(Writer, { name: "ada" });
    await db.em.insert(Article, { title: "One", author });
    const article = await db.em.findOneOrFail(Article, { title: "One" }, { populate: ["author.articles"] });
    const writer = article.author;
    expect(writer.password).toBe("hunter2");
    const json = (value) => JSON.stringify(value, (_, item) => (typeof item === "bigint" ? `${item}` : item));
    const views = [
      json([writer, article, writer.articles]),
      json([wrap(writer).toObject(), wrap(article).toObject(), serialize(article, { populate: ["author"] })]),
      Bun.inspect({ writer, article, all: writer.articles }),
      inspect([writer, article], { depth: 9 }),
    ];
    for (const view of views) {
      expect(view).toContain("ada");
      expect(view).not.toContain("hunter2");
    }
  });
});
