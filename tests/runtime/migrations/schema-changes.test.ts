import { expect, test } from "bun:test";
import { field, model, POSTS, post } from "./models.ts";
import { messageOf, onBothDialects, openWorkbench, structureFromModels } from "./workbench.ts";

const Tag = model("Tag", {});

function blog(postFields, name = "Post", tags = "tags") {
  const Post = model(name, {
    parent: field.fk(() => Post, { null: true, onDelete: "cascade" }),
    [tags]: field.m2m(() => Tag),
    ...postFields,
  });
  const Comment = model("Comment", {
    post: field.fk(() => Post, { onDelete: "cascade" }),
    quoted: field.fk(() => Post, { null: true, onDelete: "set_null" }),
  });
  return [Post, Comment, Tag];
}

const title = field.string();

async function filledBlog(dialect, fields = { title }) {
  const bench = await openWorkbench(dialect);
  await bench.evolve(blog(fields));
  await bench.insert(POSTS, { title: "first" }, { title: "second", parent_id: 1 });
  await bench.insert("tbl_blog_tag", {});
  await bench.insert("tbl_blog_post_tags", { source_id: 1, target_id: 1 });
  await bench.insert("tbl_blog_comment", { post_id: 1, quoted_id: 2 }, { post_id: 2 });
  return bench;
}

onBothDialects("changing a filled table", (dialect) => {
  test("keeps every child row, and the cascades still work afterwards", async () => {
    await using bench = await filledBlog(dialect);
    await bench.evolve(blog({ title: field.string({ max: 20, null: true }) }));

    expect(await bench.column(POSTS, "parent_id")).toEqual([null, 1]);
    expect(await bench.column("tbl_blog_comment", "quoted_id")).toEqual([2, null]);
    expect(await bench.column("tbl_blog_post_tags", "target_id", "1")).toEqual([1]);

    await bench.query(`delete from ${POSTS} where id = 1`);
    expect(await bench.column("tbl_blog_comment", "id")).toEqual([]);
    expect(await bench.column(POSTS, "id")).toEqual([]);
  });

  test("a number that becomes a foreign key keeps its values, and keeps them on the way back", async () => {
    await using bench = await filledBlog(dialect, { title, pick: field.int({ null: true }) });
    await bench.query(`update ${POSTS} set pick = 1 where id = 2`);
    const models = blog({ title, pick: field.fk(() => Tag, { null: true }) });
    expect(bench.use(...models).plan().losses).toEqual([]);
    await bench.evolve(models);
    expect(await bench.column(POSTS, "pick_id")).toEqual([null, 1]);
    await bench.down();
    expect(await bench.column(POSTS, "pick")).toEqual([null, 1]);
  });

  test("a revert that the rows do not fit says so, and changes nothing", async () => {
    await using bench = await filledBlog(dialect);
    await bench.evolve(blog({ title: field.string({ null: true }) }));
    await bench.query(`update ${POSTS} set title = null where id = 2`);
    expect(await messageOf(bench.down)).toContain(
      "Correct or delete them, and run `mindoff migrate --down` again.\n`mindoff shell` opens",
    );
    expect(await bench.column(POSTS, "title")).toEqual(["first", null]);
  });

  test("never hands out a deleted row's id again", async () => {
    await using bench = await filledBlog(dialect);
    await bench.query(`delete from ${POSTS}`);
    await bench.evolve(blog({ title: field.string({ max: 20 }) }));
    await bench.insert(POSTS, { title: "third" });
    expect(await bench.column(POSTS, "id")).toEqual([3]);
  });

  test("gives existing rows the default of a new field", async () => {
    await using bench = await filledBlog(dialect);
    const motto = `it's "a"; -- mindoff:down\r\n$$ \\ ?`;
    await bench.evolve(
      blog({
        title,
        motto: field.text({ default: motto }),
        price: field.decimal({ default: 10.5 }),
        big: field.bigint({ default: "-9007199254740993" }),
        live: field.boolean({ default: true }),
        meta: field.json({ default: { a: [1] } }),
        rank: field.int({ null: true, default: 3 }),
        key: field.uuid({ default: "random", unique: true }),
        seen: field.datetime({ default: "now" }),
        day: field.date({ default: "now" }),
        topic: field.fk(() => Tag, { default: 1 }),
      }),
    );
    const [first, second] = await bench.query(`select * from ${POSTS} order by id`);
    expect(first).toMatchObject({ motto, price: "10.50", big: -9007199254740993n, rank: 3, topic_id: 1 });
    expect([Boolean(first.live), JSON.parse(first.meta)]).toEqual([true, { a: [1] }]);
    expect(first.key).toMatch(/^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
    expect(first.key).not.toBe(second.key);
    expect(new Date(first.seen).toISOString()).toBe(first.seen);
    expect(first.day).toMatch(/^\d{4}-\d\d-\d\d$/);
  });

  test("lets the code from before a migration go on inserting", async () => {
    await using bench = await filledBlog(dialect);
    await bench.evolve(
      blog({ title, views: field.int({ default: 7 }), rank: field.int({ null: true, default: 3 }) }),
    );
    await bench.insert(POSTS, { title: "from an old server" });
    expect(await bench.column(POSTS, "views")).toEqual([7, 7, 7]);
    expect(await bench.column(POSTS, "rank")).toEqual([3, 3, null]);
  });

  test("gives the old code's rows every kind of default, also after the column changes again", async () => {
    await using bench = await filledBlog(dialect);
    const fields = (max) => ({
      title,
      seen: field.datetime({ default: "now" }),
      day: field.date({ default: "now" }),
      key: field.uuid({ default: "random", unique: true }),
      lines: field.text({ default: "a\r\nb" }),
      code: field.string({ default: "new", max }),
    });
    await bench.evolve(blog(fields(5)), { fills: new Map([["blog/Post.code", "old"]]) });
    await bench.insert(POSTS, { title: "from an old server" });
    await bench.evolve(blog(fields(9)));
    await bench.query(`insert into ${POSTS} (title, created_at, updated_at)
      select title, created_at, updated_at from ${POSTS} where id < 3`);

    const rows = await bench.query(`select * from ${POSTS} order by id`);
    expect(rows.map(({ code }) => code)).toEqual(["old", "old", "new", "new", "new"]);
    expect(new Set(rows.map(({ key }) => key)).size).toBe(5);
    for (const { seen, day, lines } of rows.slice(2)) {
      expect([new Date(seen).toISOString(), day, lines]).toEqual([seen, seen.slice(0, 10), "a\r\nb"]);
    }
  });

  test("refuses a required field with no default, names the ways out, and changes nothing", async () => {
    await using bench = await filledBlog(dialect);
    const before = await bench.structure();
    const name = bench.use(...blog({ title, note: field.text({ null: true }), slug: field.slug() })).make();

    const message = await messageOf(bench.migrate());
    expect(message).toMatch(
      new RegExp(`^migrations/${dialect}/${name}.sql failed on line \\d+ \\(Add blog/Post.slug\\)`),
    );
    expect(message).toContain("a default or null: true, or pass --fill blog/Post.slug=VALUE");
    expect(await bench.structure()).toEqual(before);
  });

  test("a fill gives existing rows a value once, and only where they have none", async () => {
    await using bench = await filledBlog(dialect, { title, note: field.text({ null: true }) });
    await bench.query(`update ${POSTS} set note = 'mine' where id = 1`);
    const fills = new Map([
      ["blog/Post.note", "none"],
      ["blog/post.stars", "5"],
    ]);
    await bench.evolve(blog({ title, note: field.text(), stars: field.int() }), { fills });

    expect(await bench.column(POSTS, "note")).toEqual(["mine", "none"]);
    expect(await bench.column(POSTS, "stars")).toEqual([5, 5]);
    await expect(bench.insert(POSTS, { title: "x", note: "x" })).rejects.toThrow(/null/i);
  });

  test.each([
    ["a shorter length", { title: field.string({ max: 5 }) }, "does not fit"],
    ["an enum that lacks a stored value", { title: field.enum(["first"]) }, "does not fit"],
    [
      "a unique field whose rows agree",
      { title, code: field.int({ default: 1, unique: true }) },
      "must be unique",
    ],
    [
      "a default that points nowhere",
      { title, topic: field.fk(() => Tag, { default: 9 }) },
      "does not exist",
    ],
  ])("refuses %s, and keeps the rows", async (_, fields, hint) => {
    await using bench = await filledBlog(dialect);
    expect(await messageOf(bench.evolve(blog(fields)))).toContain(hint);
    expect(await bench.column(POSTS, "title")).toEqual(["first", "second"]);
    await expect(bench.insert("tbl_blog_comment", { post_id: 9 })).rejects.toThrow(/foreign key/i);
  });

  test("a rename keeps the data, there and back", async () => {
    await using bench = await filledBlog(dialect, { title: field.string({ unique: true }) });
    const before = await bench.structure();
    const models = blog({ headline: field.string({ unique: true, max: 50 }) }, "Article", "topics");
    const renames = [
      { from: "blog/Post.title", to: "headline" },
      { from: "blog/Article.tags", to: "topics" },
      { from: "blog/Post", to: "Article" },
    ];
    expect(bench.use(...models).plan({ renames }).losses).toEqual([]);
    await bench.evolve(models, { renames });

    expect(await bench.column("tbl_blog_article", "headline")).toEqual(["first", "second"]);
    expect(await bench.column("tbl_blog_article_topics", "source_id", "1")).toEqual([1]);
    expect(await bench.column("tbl_blog_comment", "post_id")).toEqual([1, 2]);
    expect(await bench.structure()).toEqual(await structureFromModels(dialect, models));
    expect(bench.plan().changes).toEqual([]);

    await bench.down();
    expect(await bench.column(POSTS, "title")).toEqual(["first", "second"]);
    expect(await bench.structure()).toEqual(before);
  });

  test("a renamed model takes its join tables along, and frees its name", async () => {
    await using bench = await filledBlog(dialect);
    await bench.evolve(blog({ title }, "Article"), { renames: [{ from: "blog/Post", to: "blog/Article" }] });
    await bench.evolve([...blog({ title }, "Article"), post({ title })]);
    await bench.insert("tbl_blog_article", { title: "third" });
    expect(await bench.column("tbl_blog_article_tags", "source_id", "1")).toEqual([1]);
    expect(await bench.column("tbl_blog_article", "id")).toEqual([1, 2, 3]);
  });

  test("a plain id column becomes a foreign key with its values", async () => {
    await using bench = await filledBlog(dialect, { title, topic_id: field.int({ null: true }) });
    await bench.query(`update ${POSTS} set topic_id = 1 where id = 2`);
    await bench.evolve(blog({ title, topic: field.fk(() => Tag, { null: true, onDelete: "set_null" }) }));
    expect(await bench.column(POSTS, "topic_id")).toEqual([null, 1]);
    await bench.query("delete from tbl_blog_tag");
    expect(await bench.column(POSTS, "topic_id")).toEqual([null, null]);
  });

  test("reverting a drop brings required columns back with placeholders", async () => {
    await using bench = await filledBlog(dialect, {
      title,
      price: field.decimal({ default: "1.00", null: true }),
    });
    const full = {
      title,
      state: field.enum(["it's new", "old"], { default: "old" }),
      sum: field.decimal({ default: 2 }),
    };
    await bench.evolve(blog(full));
    await bench.evolve(blog({}));
    await bench.down();
    expect(await bench.query(`select title, state, sum from ${POSTS} where id = 1`)).toEqual([
      { title: "", state: "it's new", sum: "0.00" },
    ]);
  });
});
