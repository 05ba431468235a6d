import { expect, spyOn, test } from "bun:test";
import * as layouts from "../../../runtime/kits/resources/layout.ts";
import { Selection } from "../../../runtime/kits/resources/query/select.ts";
import { Shapes } from "../../../runtime/kits/resources/query/shapes.ts";
import { Resource } from "../../../runtime/kits/resources/resource.ts";
import { compileRowFunction } from "../../../runtime/kits/resources/row-function.ts";
import { Book, BookSerializer, bookId, chooser, fillLibrary, library, randomRead } from "./library.ts";
import { onBothApis } from "./support.ts";

const SEED = 22;
const READS = 200;

/** Until it is disposed of, nothing is joined, counted along, remembered or skipped. */
function withoutShortcuts() {
  const stack = new DisposableStack();
  const { fetch } = Selection.prototype;
  stack.use(spyOn(Selection.prototype, "fetch")).mockImplementation(function (reading, slice) {
    return fetch.call(this, reading, { ...slice, counts: false });
  });
  stack.use(spyOn(Shapes.prototype, "get")).mockReturnValue(undefined);
  stack
    .use(spyOn(layouts, "readingOf"))
    .mockImplementation(async ({ home }, expansion) => layouts.plainLayout(home.view, expansion).open);
  const original = Object.getOwnPropertyDescriptor(Resource.prototype, "hidesNoRows");
  Object.defineProperty(Resource.prototype, "hidesNoRows", { get: () => false });
  stack.defer(() => Object.defineProperty(Resource.prototype, "hidesNoRows", original));
  return stack;
}

test("keys and columns stay text in a compiled function", () => {
  const names = ['"]; throw 1; //', "`${1}`", "\\", "a\u2028b", "*/"];
  const entries = new Map(
    names.map((name) => [name, { name, key: name, column: { column: name, relation: {} } }]),
  );
  const row = Object.fromEntries(names.map((name, at) => [name, at]));
  expect(compileRowFunction({ entries }, [])(row)).toEqual(row);
});

test("only a bounded number of short shapes is remembered", () => {
  const [shapes, resource] = [new Shapes(), {}];
  const texts = Array.from({ length: 1000 }, (_, at) => `${at}`);
  for (const text of [...texts, "x".repeat(501)]) shapes.set(resource, text, true);
  expect(texts.filter((text) => shapes.get(resource, text)).length).toBeLessThanOrEqual(200);
  expect([shapes.get(resource, "999"), shapes.get(resource, "x".repeat(501))]).toEqual([true, undefined]);
});

onBothApis("compiled reads", library, (api) => {
  async function answerTo([caller, url]) {
    const { status, headers, text, data } = await api[caller](url);
    const { "x-request-id": _, ...others } = Object.fromEntries(headers);
    return { caller, url, status, headers: others, text, cursor: data?.next_cursor };
  }

  /** What `work` gives, and the statements that it ran on the library's tables. */
  async function watched(work) {
    const statements = [];
    const stop = api.database.onQuery((text) => text.includes("tbl_shop_") && statements.push(text));
    return { statements, answers: await work().finally(stop) };
  }

  async function inTurn(reads) {
    const answers = [];
    for (const read of reads) answers.push(await answerTo(read));
    return answers;
  }

  test("answer as plain statements do, alone and in a crowd", async () => {
    const pick = chooser(SEED);
    await fillLibrary(api, pick);
    const reads = Array.from({ length: READS }, () => [
      pick(["anyone", "ann", "bob", "staff"]),
      randomRead(pick),
    ]);
    const plain = await watched(async () => {
      using _ = withoutShortcuts();
      const first = await inTurn(reads);
      const onward = first
        .filter(({ cursor }) => cursor)
        .map(({ caller, url, cursor }) => [caller, `${url}${url.includes("?") ? "&" : "?"}cursor=${cursor}`]);
      reads.push(...onward);
      return [...first, ...(await inTurn(onward))];
    });
    const alone = await watched(() => inTurn(reads));
    const together = await watched(() => Promise.all(reads.map(answerTo)));
    for (const [at, answer] of plain.answers.entries()) {
      expect(alone.answers[at]).toEqual(answer);
      expect(together.answers[at]).toEqual(answer);
    }

    // Each way was really taken, and led to rows as well as to refusals.
    const having = ({ statements }, part) => statements.filter((text) => text.includes(part)).length;
    expect([having(plain, "left join"), having(plain, "~total")]).toEqual([0, 0]);
    expect(Math.min(having(alone, "left join"), having(alone, "~total"))).toBeGreaterThan(30);
    expect(having(together, "~total")).toBeLessThan(having(alone, "~total"));
    const byStatus = Object.groupBy(plain.answers, ({ status }) => status);
    expect(Object.keys(byStatus)).toEqual(["200", "400", "401", "403", "404"]);
    expect(byStatus[200].length).toBeGreaterThan(READS / 2);
  });

  test("show a row as its serializer does", async () => {
    await fillLibrary(api, chooser(SEED));
    const rows = await api.database.fork().find(Book, {}, { orderBy: { id: "asc" } });
    const { items } = (await api.anyone("books/?page_size=50")).data;
    const textOf = (shown) => JSON.stringify(shown).replaceAll("http://localhost", "");
    expect(textOf(items)).toBe(textOf(await BookSerializer.load(rows)));
  });

  test("take one statement for a page with its authors and its total", async () => {
    await fillLibrary(api, chooser(SEED));
    const { statements, answers } = await watched(() => api.ann("books/?expand=author"));
    expect(answers.data).toMatchObject({ total: await api.em.count(Book), page_size: 5 });
    expect(statements).toHaveLength(1);
  });

  test("share a statement among concurrent retrieves, and never an old answer", async () => {
    const ids = [1, 2, 3].map(bookId);
    for (const id of ids) await api.make(Book, { id, name: "old", author: api.ann.id });
    const names = () => Promise.all(ids.map(async (id) => (await api.anyone(`books/${id}/`)).data?.name));
    const totals = () =>
      Promise.all(ids.map(async () => (await api.anyone("books/?page_size=1")).data.total));
    expect(await watched(names)).toEqual({
      answers: ["old", "old", "old"],
      statements: [expect.any(String)],
    });
    expect(await totals()).toEqual([3, 3, 3]);

    await api.ann(`PATCH books/${ids[0]}/`, { name: "new" });
    await api.ann(`DELETE books/${ids[1]}/`);
    expect([await names(), await totals()]).toEqual([
      ["new", undefined, "old"],
      [2, 2, 2],
    ]);
  });

  test("see their own transaction's rows, and show them to nobody else", async () => {
    const ids = [1, 2].map(bookId);
    const statuses = () => Promise.all(ids.map(async (id) => (await api.anyone(`books/${id}/`)).status));
    await api.database.transaction(async () => {
      for (const id of ids) await api.make(Book, { id, author: api.ann.id });
      // Outside reads of a SQLite database in memory wait for the transaction.
      const outside = api.dialect === "postgresql" && api.database.detached(statuses);
      expect(await statuses()).toEqual([200, 200]);
      if (outside) expect(await outside).toEqual([404, 404]);
    });
  });

  test("let no key fail the calls beside it", async () => {
    await api.make(Book, { shelf: {}, author: api.ann.id });
    const responses = await Promise.all(["1", "99999999999", "1"].map((id) => api.anyone(`shelves/${id}/`)));
    expect(responses.map(({ status }) => status)).toEqual([200, 404, 200]);
  });
});
