// Compiled by types.test.ts, and never run. Each @ts-expect-error is a mistake that must not compile.
import { createClient } from "../../../runtime/client/index.ts";
import type settings from "../openapi/library.ts";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

export declare function is<Expected>(): <Actual>(
  value: Actual,
  ...mismatch: Same<Actual, Expected> extends true ? [] : [never]
) => void;

export async function usage() {
  const api = createClient<typeof settings>({ token: () => sessionStorage.getItem("token") });

  const quote = await api.call("library__quote", { payload: { lines: [{ sku: "a" }] } });
  // @ts-expect-error: the status is not checked yet
  quote.data.total;
  if (quote.status === "ok") is<number>()(quote.data.total);
  if (quote.status === "fail") is<string | undefined>()(quote.data.errors?.[0]?.path);
  if (quote.status === "exception") is<string | undefined>()(quote.data.request_id);

  const second = await api.call("library__quote", { version: 2, payload: { skus: [] } });
  if (second.status === "ok") is<{ cents: string; at: string }>()(second.data);

  await api.call("auth__me");
  await api.call("library__outline", { version: 3, payload: { heading: "a", parts: [{ heading: "b" }] } });
  await api.call("library__draft", { payload: { line: {} } });
  await api.call("library__hook", { payload: ["anything"] });
  await api.call("library__find", { query: { q: "a" } });
  await api.call("library__find", { query: { q: "a" }, params: { id: 1 } });
  await api.call("library__books__create", { payload: { title: "a", cover: new File([], "a.png") } });

  // @ts-expect-error: no such route
  await api.call("library__quot");
  // @ts-expect-error: the payload is missing
  await api.call("library__quote");
  // @ts-expect-error: a value of the wrong type
  await api.call("library__quote", { payload: { lines: [{ sku: 1 }] } });
  // @ts-expect-error: a misspelt key
  await api.call("library__quote", { payload: { lines: [{ sku: "a", qtty: 2 }] } });
  // @ts-expect-error: version 2's payload, without its version
  await api.call("library__quote", { payload: { skus: [] } });
  // @ts-expect-error: no such version
  await api.call("library__quote", { version: 3, payload: { skus: [] } });
  // @ts-expect-error: it has no version 1
  await api.call("library__outline", { payload: { heading: "a" } });
  // @ts-expect-error: a payload on a GET
  await api.call("auth__me", { payload: { a: 1 } });
  // @ts-expect-error: the query is required
  await api.call("library__find");
  // @ts-expect-error: the id is missing
  await api.call("library__shelves__retrieve");
  // @ts-expect-error: the id is a number
  await api.call("library__shelves__retrieve", { params: { id: "1" } });
  // @ts-expect-error: no such filter
  await api.call("library__shelves__list", { query: { nam: "a" } });
  // @ts-expect-error: expand takes names
  await api.call("library__shelves__list", { query: { expand: 1 } });
  const query = { page: 2, expand: String("above") };
  for await (const shelf of api.items("library__shelves__list", { query })) is<number | null>()(shelf.above);
  // @ts-expect-error: not a list
  api.items("auth__me");

  for await (const book of api.items("library__books__list", { query: { pages__gte: 2 } })) {
    is<string>()(book.created_at);
    is<number | null>()(book.shelf);
    is<"paper" | "cloth">()(book.binding);
  }
  for await (const page of api.pages("library__tags__list")) is<number>()(page.total);

  for await (const book of api.items("library__books__list", { query: { expand: "owner,shelf.above" } })) {
    is<string>()(book.owner.username);
    is<string[]>()(book.tags);
    // @ts-expect-error: a user shows only the id and the name
    book.owner.email;
    // @ts-expect-error: a shelf that the caller may not see stays an id
    book.shelf?.name;
    if (book.shelf && typeof book.shelf === "object" && typeof book.shelf.above === "object") {
      is<string | undefined>()(book.shelf.above?.name);
    }
  }
  const params = { id: "a" };
  const book = await api.call("library__books__retrieve", { params, query: { expand: ["tags"] } });
  if (book.status === "ok") {
    is<(string | undefined)[]>()(book.data.tags.map(({ label }) => label));
    is<number | undefined>()(book.data.cover?.size);
    await api.call("library__books__update", { params, payload: { title: "b", cover: book.data.cover } });
  }
  // @ts-expect-error: the owner is the caller
  await api.call("library__books__create", { payload: { title: "a", owner: "b" } });
  // @ts-expect-error: a file is not text
  await api.call("library__books__partial_update", { params, payload: { cover: "a.png" } });
  // @ts-expect-error: a shelf is not soft-deleted
  await api.call("library__shelves__restore", { params: { id: 1 } });
  // @ts-expect-error: a shelf's resource has no export
  await api.call("library__shelves__export");
  await api.call("library__books__download", { params: { id: "a", field: "cover" } });
  await api.call("library__books__export", { query: { format: "csv", pages__gte: 2 } });
  await api.call("library__books__import", { payload: [{ title: "a" }] });
  const imported = await api.call("library__books__import", {
    payload: new File([], "books.csv"),
    query: { dry_run: true },
  });
  if (imported.status === "ok") is<number>()(imported.data.created);
  const reprinted = await api.call("library__books__reprint", { params, payload: { in_print: true } });
  if (reprinted.status === "ok") is<string>()(reprinted.data.title);
  const deleted = await api.call("library__books__batch_delete", { payload: { ids: ["a"] } });
  if (deleted.status === "ok") is<number>()(deleted.data.total);

  const queued = await api.call("library__report", { payload: { topic: "a" } });
  if (queued.status !== "ok") return;
  const report = await api.follow(queued.data, { onProgress: ({ percent }) => is<number>()(percent) });
  if (report.status === "ok") is<{ summary: string }>()(report.data);
}
