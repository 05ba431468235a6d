// Compiled by ../client/types.test.ts, and never run. Each @ts-expect-error is a mistake that must not compile.
import { defineApi, field } from "../../../runtime/index.ts";
import { createTestKit } from "../../../runtime/testing/index.ts";
import { is } from "../client/usage.ts";
import library from "../openapi/library.ts";
import settings, { AuthorModel, BookModel, BookSerializer } from "./shop.ts";

export async function usage() {
  const kit = createTestKit(settings);
  const user = await kit.mockUser();

  is<number>()((await kit.call("shop__hello")).data);
  is<string>()((await kit.call("shop__hello", { version: 1 })).data);
  is<string>()((await kit.call("shop__echo", { user, payload: { text: "a" } })).data.fields.text);
  await kit.call("shop__echo", { body: { text: 1 }, params: { id: "x" }, query: { loud: "maybe" } });

  is<number>()((await kit.call("shop__enlist", { payload: { name: "a" } })).data.id);
  const held = await kit.call("shop__enlist", { payload: { name: "a" }, queue: "hold" });
  is<string>()(held.data.queue_id);
  is<number>()((await kit.finish(held)).data.id);

  // @ts-expect-error: no such route
  await kit.call("shop__ecko");
  // @ts-expect-error: a value of the wrong type
  await kit.call("shop__echo", { payload: { text: 1 } });
  // @ts-expect-error: a payload on a GET
  await kit.call("shop__hello", { payload: {} });
  // @ts-expect-error: no such version
  await kit.call("shop__hello", { version: 3 });
  // @ts-expect-error: no such parameter
  await kit.call("shop__rename", { params: { key: 1 } });
  // @ts-expect-error: no such status
  held.assertStatus("fine");
  // @ts-expect-error: no such field
  await kit.make(BookModel, { titel: "a" });

  const author = await kit.make(AuthorModel, { name: "a" });
  is<string[]>()((await kit.makeMany(BookModel, 2, () => ({ author }))).map((book) => book.author.name));
  is<number>()((await kit.payload(BookSerializer, { title: "a" })).author);

  // @ts-expect-error: no such field
  await kit.assertSaved(BookModel, "a", { titel: "a" });

  const { call } = createTestKit(library);
  const listed = await call("library__books__list", { query: { expand: "owner", page: "wrong" } });
  is<string[]>()(listed.data.items.map((book) => book.owner.username));
  is<string>()((await call("library__books__retrieve", { params: { id: "a" } })).data.owner);

  const rows = kit.mockRows({ books: { model: BookModel, drop: ["isbn"] }, authors: { model: AuthorModel } });
  is<number[]>()(rows.books.map((book) => book.author));
  // @ts-expect-error: it was dropped
  rows.books[0]?.isbn;
  is<string | undefined>()(kit.refreshRows({ books: { model: BookModel } }, rows).books[0]?.title);

  const NoteModel = await kit.mockModel("scratch/Note", {
    fields: { at: field.datetime(), book: field.fk(() => BookModel) },
  });
  const note = defineApi({ run: ({ em }) => em.findOneOrFail(NoteModel, "a") });
  const mocked = await kit.mockApp({ name: "extra", routes: { note: { v1: note } } });
  const { data } = await mocked.call("extra__note");
  is<string>()(data.at);
  is<string>()(data.book);
  is<number>()((await mocked.call("shop__hello")).data);
}
