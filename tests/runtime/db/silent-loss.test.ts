import { beforeEach, expect, test } from "bun:test";
import { wrap } from "@mikro-orm/core";
import { refuseUnsavedChanges } from "../../../runtime/db/unsaved-changes.ts";
import { defineModel, deleteRow, field, previewDelete, transaction } from "../../../runtime/index.ts";
import { Strictness } from "../../../runtime/rules/strict.ts";
import { onBothDatabases, refusalOf } from "../../support/databases.ts";

const Author = defineModel("news/Author", { id: "int", fields: { name: field.string({ unique: true }) } });
const Tag = defineModel("news/Tag", { id: "int", softDelete: true, fields: { name: field.string() } });
const Story = defineModel("news/Story", {
  id: "int",
  fields: {
    title: field.string(),
    price: field.decimal({ default: "1.5" }),
    notes: field.json({ default: { b: 1, a: [2] } }),
    code: field.uuid({ null: true }),
    scan: field.file({ null: true }),
    at: field.datetime({ default: "now" }),
    author: field.fk(() => Author, { related: "stories" }),
    tags: field.m2m(() => Tag, { related: "stories" }),
  },
});

async function fill({ database }) {
  const em = database.fork();
  em.create(Story, { title: "One", author: { name: "ada" }, tags: [{ name: "old" }] });
  em.create(Tag, { name: "spare" });
  await em.flush();
}

onBothDatabases(
  "under strict",
  [Story],
  (db) => {
    beforeEach(() => fill(db));
    const end = () => refuseUnsavedChanges(db.em, "The job");

    test("reading a row that is not loaded names the relation and populate", async () => {
      const story = await db.em.findOneOrFail(Story, 1, { populate: ["tags:ref"] });
      expect(story.author.id).toBe(1);
      expect(() => story.author.name).toThrow(
        /news\/Author.name was read through news\/Story.author.*populate: \["author"\]/,
      );
      expect(() => story.tags.map(({ name }) => name)).toThrow('populate: ["tags"]');
      expect(() => db.em.getReference(Author, 7).name).toThrow("a row that is not loaded");
      expect(() => story.author.stories.length).toThrow("news/Author.stories was read through");
      await db.em.populate(story, ["author", "tags"]);
      expect([story.author.name, story.tags.map(({ name }) => name)]).toEqual(["ada", ["old"]]);
    });

    test("such a row can still be shown, changed, pointed to and deleted", async () => {
      const story = await db.em.findOneOrFail(Story, 1);
      const { author } = story;
      expect([JSON.stringify(author), { ...author }.name, Bun.inspect(author)]).toEqual([
        '{"id":1}',
        undefined,
        "news/Author 1 (not loaded)",
      ]);
      expect(wrap(story).toObject().author).toBe(1);
      author.name = "bea";
      await transaction(db.em, (em) => em.create(Story, { title: "Two", author, tags: [1] }));
      await refusalOf(transaction(db.em, () => Promise.reject(new Error("undone"))));
      await deleteRow(db.em, db.em.getReference(Tag, 2));
      expect(await db.em.count(Story, { author: { name: "bea" } })).toBe(2);
    });

    const found = (options) => db.em.findOneOrFail(Story, 1, options);
    test.each([
      ["a new news/Tag", () => db.em.create(Tag, { name: "new" })],
      ["a change to news/Story.title", async () => Object.assign(await found(), { title: "Other" })],
      ["a change to news/Story.notes", async () => (await found()).notes.a.push(3)],
      [
        "a change to news/Story.author",
        async () =>
          Object.assign(await found(), { author: db.em.create(Author, { name: "new" }, { persist: false }) }),
      ],
      ["a change to news/Author.name", async () => Object.assign((await found()).author, { name: "bea" })],
      ["a change to news/Story.tags", async () => (await found({ populate: ["tags"] })).tags.removeAll()],
      ["a change to news/Story.tags", async () => (await found()).tags.add(db.em.getReference(Tag, 2))],
      ["a change to news/Story.tags", async () => (await found()).tags.removeAll()],
      ["the removal of a news/Story", async () => db.em.remove(await found())],
    ])("%s must be flushed", async (change, make) => {
      await make();
      expect(end).toThrow(`The job ended with ${change} that was never saved. Call \`await em.flush()\``);
      await db.em.flush();
      expect(end).not.toThrow();
    });

    test("reading, a rollback, a failed flush and a clear leave nothing to save", async () => {
      const steps = [
        () => refuseUnsavedChanges(undefined, "The job"),
        () => found({ populate: ["*"] }),
        () => db.em.find(Story, {}, { fields: ["title"], refresh: true }),
        async () => {
          const story = await db.em.findOneOrFail(Story, 1, { refresh: true });
          const code = crypto.randomUUID().toUpperCase();
          Object.assign(story, { price: "3.5", code, scan: new File(["a"], "a.txt") });
          await db.em.flush();
        },
        () => db.em.upsert(Author, { name: "cy" }),
        () =>
          transaction(db.em, (em) => em.create(Story, { title: "Two", author: 1, price: "2.5", tags: [1] })),
        () =>
          refusalOf(
            transaction(db.em, (em) =>
              Promise.reject(em.create(Story, { title: "Three", author: 1, tags: [1] })),
            ),
          ),
        () => deleteRow(db.em, db.em.getReference(Tag, 1)),
        () => [db.em.create(Tag, { name: "dropped" }), db.em.clear()],
        () => refusalOf(db.em.persist(db.em.create(Author, { name: "ada" })).flush()),
      ];
      for (const step of steps) {
        await step();
        expect(end, `${step}`).not.toThrow();
      }
    });

    test("a read-only transaction refuses a write, and can still preview a deletion", async () => {
      const readOnly = (work) => db.database.fork().transactional(work, { readOnly: true });
      const writes = [
        (em) => void em.create(Author, { name: "bo" }),
        (em) => em.execute("with one as (select 1) update tbl_news_story set title = 'Two'"),
      ];
      for (const write of writes) await expect(readOnly(write)).rejects.toThrow(/read-?only/i);
      expect(await readOnly((em) => previewDelete(em, Story, 1))).toMatchObject({ total: 2 });
      expect([await db.em.count(Author), await db.em.nativeDelete(Story, { title: "One" })]).toEqual([1, 1]);
    });
  },
  { strict: new Strictness(true, () => {}) },
);

const warnings = [];

onBothDatabases(
  "without strict",
  [Story],
  (db) => {
    test("each place is warned of once, and behaves as before", async () => {
      await fill(db);
      const story = await db.em.findOneOrFail(Story, 1);
      story.title = "Other";
      for (const _ of [1, 2]) {
        expect(story.author.name).toBeUndefined();
        refuseUnsavedChanges(db.em, "The job");
      }
      expect(warnings).toEqual([expect.stringContaining("populate"), expect.stringContaining("em.flush()")]);
    });

    if (db.dialect === "sqlite")
      test("a write in a read-only transaction is saved, with a warning", async () => {
        await db.em.transactional((em) => void em.create(Author, { name: "bo" }), { readOnly: true });
        expect(await db.em.count(Author)).toBe(1);
        expect(warnings.pop()).toContain("readOnly");
      });
  },
  { strict: new Strictness(false, (message) => warnings.push(message)) },
);
