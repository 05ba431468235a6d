import { afterAll, beforeEach, describe, expect, test } from "bun:test";
import { openDatabase } from "../../../runtime/db/database.ts";
import { bulk } from "../../../runtime/kits/bulk/index.ts";
import { file, Order, OrderItem, Product, rejectionsOf, Sample, SHOP, valuesOf } from "./shop.ts";

// Reading a file is over before any SQL starts, so one database is enough.
const db = {};
beforeEach(async () => {
  if (!db.database) {
    db.database = await openDatabase({ url: "sqlite::memory:", root: ".", models: SHOP });
    await db.database.createTables();
  }
  await db.database.clear();
  db.em = db.database.fork();
});
afterAll(() => db.database.close());

/** What one column's cells become: their values, or else their reasons. */
async function column(name, cells, options = {}, delimiter = ",") {
  const text = `id${delimiter}${name}\n${cells.map((cell, at) => `${at}${delimiter}"${cell}"\n`).join("")}`;
  const result = await bulk.create(db.em, Sample, file(text), { batchSize: 1, ...options });
  return result.status === "ok"
    ? (await valuesOf(db, Sample, [name], "id")).flat()
    : result.rejections.map(({ reason }) => reason).join(" ");
}

describe("cells", () => {
  test.each([
    ["label", ["007", "NULL", "", "'+1", "'x", '=""007""'], ["007", "NULL", "", "+1", "'x", "007"]],
    [
      "count",
      ["007", " 12 ", "12.0", "1,200", "1e3", "NULL", "\\N", ""],
      [7, 12, 12, 1200, 1000, null, null, null],
    ],
    ["big", ["9007199254740993", "1 000"], ["9007199254740993", "1000"]],
    ["amount", ["1,234", "0,5"], ["1.234", "0.500"]],
    ["amount", ["1,234", "0.5", "(2)"], ["1234.000", "0.500", "-2.000"]],
    ["ratio", ["1.234", "1.000,5"], [1234, 1000.5]],
    ["ratio", ["1.234"], [1.234]],
    ["flag", ["yes", "TRUE", "1", "N", "False", "0", "null"], [true, true, true, false, false, false, null]],
    ["state", ["Live", " draft", "NULL"], ["live", "draft", null]],
    ["day", ["03/04/2024", "25/04/2024"], ["2024-04-03", "2024-04-25"]],
    ["day", ["03/04/2024", "4/25/2024"], ["2024-03-04", "2024-04-25"]],
    ["day", ["03.04.2024", "3 Apr 2024", "2024-04-03 00:00:00"], Array(3).fill("2024-04-03")],
    ["seen_at", ["2024-04-03 14:00", "Apr 3, 2024 4:00 PM +0200"], Array(2).fill("2024-04-03T14:00:00.000Z")],
    ["data", ['{""a"": [1]}', "NULL"], [{ a: [1] }, null]],
  ])("%s %j", async (name, cells, values) => {
    expect(await column(name, cells)).toEqual(values);
  });

  test("an amount loses the currency that is named, and no other", async () => {
    const cells = ["$5.5", "-$1,200", "($2)", "$-3", "$ -", "4 EUR", "7"];
    const values = ["5.500", "-1200.000", "-2.000", "-3.000", "0.000", "4.000", "7.000"];
    expect(await column("amount", cells, { currency: ["$", "EUR"] })).toEqual(values);
    for (const cell of ["€5", "R$5"])
      expect(await column("amount", [cell], { currency: "$" })).toContain("currency (--currency)");
    for (const cell of ["1$5", "$", "$$5"])
      expect(await column("amount", [cell], { currency: "$" })).toContain("Must be");
    await expect(column("amount", ["1.5"], { currency: "." })).rejects.toThrow("currency must be a sign");
  });

  test.each([
    ["day", ["03/04/2024"], "dateOrder (--date-order)", { dateOrder: "mdy" }, "2024-03-04"],
    ["day", ["31-Jan-62"], "firstYear (--first-year)", { firstYear: 1950 }, "1962-01-31"],
    ["amount", ["1,234"], "decimalMark (--decimal-mark)", { decimalMark: "," }, "1.234"],
  ])("an ambiguous %s %j names the option that settles it", async (name, cells, hint, options, value) => {
    expect(await column(name, cells)).toContain(hint);
    expect(await column(name, cells, options)).toEqual([value]);
  });

  test.each([
    ["day", ["03/04/2024", "25/04/2024", "04/25/2024"], "day/month or month/day"],
    ["day", ["45385"], "a spreadsheet's day number"],
    ["day", ["2024-04-03 10:00"], "Has a time of day"],
    ["day", ["31/02/2024"], "Must be a date"],
    ["big", ["1.23457E+15"], "cut its digits short"],
    ["big", ["9.00719925474099E+015"], "cut its digits short"],
    ["count", ["1.5"], "Must be a whole number"],
    ["amount", ["#DIV/0!"], "Must be a decimal"],
    ["data", ["{oops"], "Must be JSON"],
  ])("%s %j is rejected", async (name, cells, reason) => {
    expect(await column(name, cells)).toContain(reason);
  });

  test("1.234 is ambiguous between semicolons", async () => {
    expect(await column("ratio", ["1.234"], {}, ";")).toContain("decimalMark");
  });

  test("a time without an offset is in the named zone, unless its clocks skip it", async () => {
    const berlin = { timeZone: "Europe/Berlin" };
    expect(await column("seen_at", ["2024-03-31 02:30"], berlin)).toContain("skip or repeat");
    expect(await column("seen_at", ["2024-07-01 12:00"], berlin)).toEqual(["2024-07-01T10:00:00.000Z"]);
  });

  test("JSON keeps long numbers, and may spell values as a CSV file does", async () => {
    const json =
      '[{"big": 9007199254740993, "amount": 12345678901234567890.125, "label": 7, "flag": 1, "count": "3", "day": "1/2/2024"}, {"day": "13/2/2024"}]';
    await bulk.create(db.em, Sample, file(json));
    const [first] = await valuesOf(db, Sample, ["big", "amount", "label", "flag", "count", "day"], "id");
    expect(first).toEqual(["9007199254740993", "12345678901234567890.125", "7", true, 3, "2024-02-01"]);
  });
});

test("a rejection shows a value as the input has it", async () => {
  const json = '[{"count": 12345678901234567890, "label": {"a": [12345678901234567890]}}]';
  const { rejections } = await bulk.create(db.em, Sample, file(json));
  expect(rejections.map(({ value }) => value)).toEqual([
    "12345678901234567890",
    '{"a":[12345678901234567890]}',
  ]);
});

test("a file that quotes every cell has no other way to write null", async () => {
  await bulk.create(db.em, Sample, file('"id","label","body"\r\n"1","","a ""b"",\r\nc"\r\n'));
  await bulk.create(db.em, Sample, file('"id","label","body"\n"2","",'));
  expect(await valuesOf(db, Sample, ["label", "body"], "id")).toEqual([
    [null, 'a "b",\r\nc'],
    ["", null],
  ]);
});

describe("headers", () => {
  test("a German spreadsheet's file gives the same rows as a clean one", async () => {
    const saved =
      "sep=;\r\nPreisliste;;\r\n;;\r\nSKU;Unit Price;Name;Lager\r\n007;1.234,5;Müsli;x\r\n;;\r\n8;2;;\r\n";
    const result = await bulk.create(db.em, Product, Buffer.from(saved, "latin1"), { name: "liste.csv" });
    expect(await valuesOf(db, Product, ["sku", "unit_price", "name"])).toEqual([
      ["007", "1234.50", "Müsli"],
      ["8", "2.00", "Unnamed"],
    ]);
    expect(result.unknownColumns).toEqual([{ model: "shop/Product", source: "liste.csv", column: "Lager" }]);
    expect(result.warnings).toEqual([expect.stringContaining("read as windows-1252")]);
  });

  test("OrderId is an order's own id, and an item's foreign key", async () => {
    await bulk.create(db.em, [
      {
        model: OrderItem,
        rows: file("OrderItemId,OrderId,Article,Qty,Sku\n9,5,A,1,x"),
        map: { article: "sku", Sku: null },
      },
      { model: Order, rows: file("OrderId,Number\n5,n") },
    ]);
    expect(await valuesOf(db, OrderItem, ["id", "order", "sku"])).toEqual([[9, 5, "A"]]);
  });

  test.each([
    [
      "Article,stock\nA,1",
      {},
      'no column for "sku", which shop/Product needs. If it is among "Article", say so with the map option',
    ],
    ["A,1\nB,2", {}, "no column is a field of shop/Product"],
    ["sku,Unit Price,unit_price", {}, '"Unit Price" and "unit_price" are both the field "unit_price"'],
    ["sku\nA", { map: { Cost: "unit_price" } }, 'no column "Cost" to map'],
    ["sku\nA", { map: { sku: "skuu" } }, 'Did you mean "sku"'],
  ])("refuses %j at once", async (text, options, message) => {
    await expect(bulk.create(db.em, Product, file(text), options)).rejects.toThrow(message);
  });

  test("a malformed row is rejected alone, with its line", async () => {
    const csv = await bulk.create(db.em, Product, file('sku,name\nA,"two\nlines"\nB,x,y\nC'), {
      partial: true,
    });
    expect([csv.created, rejectionsOf(csv)]).toEqual([2, ["4  malformed"]]);
    const json = await bulk.create(
      db.em,
      Product,
      file('{"sku":"D","late":1}\n{"sku"\n{"rows":[]}\n{"sku":"E","SKU":"F"}'),
      { partial: true },
    );
    expect(rejectionsOf(json)).toEqual(["2  malformed", "3  malformed", "4 sku duplicate"]);
    expect(json.unknownColumns.map(({ column }) => column)).toEqual(["late", "rows"]);
  });
});
