import { expect, test } from "bun:test";
import pl from "nodejs-polars";
import { bulk } from "../../../runtime/index.ts";
import { frames, mockFrames, refreshFrames } from "../../../runtime/polars/index.ts";
import { onBothDatabases } from "../../support/databases.ts";
import {
  Category,
  Order,
  OrderItem,
  Product,
  rejectionsOf,
  Sample,
  SHOP,
  Tag,
  valuesOf,
} from "../bulk/shop.ts";

const typesOf = (frame) =>
  Object.fromEntries(
    frame.getColumns().map(({ name, dtype }) => [name, `${dtype}`.replace(/DataType\((.*)\)/, "$1")]),
  );
const textsOf = (frame, name) => frame.getColumn(name).cast(pl.String).toArray();

const EXTREMES = [
  {
    label: "007",
    body: 'a "b"\n=c',
    count: -(2 ** 31),
    big: "9223372036854775807",
    ratio: 0.1 + 0.2,
    amount: "-123456789012345678901234567.891",
    flag: false,
    day: "0001-01-01",
    seen_at: "9999-12-31T23:59:59.999Z",
    token: "01900000-0000-7000-8000-000000000001",
    state: "live",
    data: { list: [1, "2"] },
    photo: { key: Bun.randomUUIDv7(), name: "a.png", size: 1, type: "image/png" },
  },
  {
    label: "",
    ratio: 1e-300,
    amount: "1.500",
    day: "9999-12-31",
    seen_at: "0001-01-01T00:00:00.001Z",
    data: "text",
  },
  {},
];

onBothDatabases("Polars frames", SHOP, (db) => {
  test("a query's frame has the model's types, with rows or without, and writes back unchanged", async () => {
    const empty = await frames.read(db.em, Sample);
    await bulk.create(db.em, Sample, EXTREMES);
    const frame = await frames.read(db.em, Sample, { batchSize: 2 });
    expect(typesOf(frame)).toMatchObject({
      id: "Int64",
      label: "String",
      count: "Int32",
      big: "Int64",
      ratio: "Float64",
      amount: "Decimal(30,3)",
      flag: "Bool",
      day: "Date",
      seen_at: "Datetime(ms,UTC)",
      data: "String",
    });
    expect([empty.height, typesOf(empty), frame.columns.includes("pin")]).toEqual([0, typesOf(frame), false]);
    expect(textsOf(frame, "big")).toEqual(["9223372036854775807", null, null]);

    const before = await bulk.read(db.em, Sample).toArray();
    await db.database.clear();
    expect(await frames.create(db.em, Sample, frame)).toMatchObject({ created: 3, rejections: [] });
    expect(await bulk.read(db.em, Sample).toArray()).toEqual(before);
  });

  test("reads the asked rows and fields, and a many-to-many field as a list", async () => {
    await bulk.create(db.em, Tag, [{ id: "a" }, { id: "b" }]);
    await bulk.create(db.em, Product, [{ sku: "1" }, { sku: "2", tags: ["a", "b"] }, { sku: "3" }]);
    const options = { fields: ["sku", "tags"], where: { sku: { $ne: "3" } }, orderBy: "-sku" };
    const frame = await frames.read(db.em, Product, options);
    expect(frame.toRecords()).toEqual([
      { sku: "2", tags: ["a", "b"] },
      { sku: "1", tags: [] },
    ]);
    expect(await frames.update(db.em, Product, frame, { match: "sku" })).toMatchObject({ status: "ok" });
  });

  test("a frame meets the validation and the result that its rows would", async () => {
    const rows = [
      { sku: "A", stock: 1, unit_price: 1.5, category: null },
      { sku: "A", stock: 2, unit_price: 2, category: null },
      { sku: "B", stock: -1, unit_price: 1.234, category: null },
      { sku: "C", stock: 1.5, unit_price: null, category: 7 },
    ];
    const options = { partial: true, dryRun: true };
    const result = await frames.create(db.em, Product, pl.DataFrame(rows), options);
    expect(result).toEqual(await bulk.create(db.em, Product, rows, options));
    expect(result).toMatchObject({ created: 1, rejected: 3 });
  });

  test("NaN and text that fits no type are rejected, and never stored as null", async () => {
    const frame = pl.DataFrame({
      ratio: [1, Number.NaN, 2, 3],
      count: ["1", "2", "many", "4"],
      data: ["1", "2", "3", "{"],
    });
    expect(rejectionsOf(await frames.create(db.em, Sample, frame))).toEqual([
      "2 ratio type",
      "3 count type",
      "4  malformed",
    ]);
  });

  test("NaN and infinity inside a list or a struct are rejected too", async () => {
    const lists = pl.Series("data", [[1.5], [], null, [2.5, Number.NaN], [3.5, null]], pl.List(pl.Float64));
    const numbers = pl.DataFrame({ x: [1.5, null, 2.5, Number.POSITIVE_INFINITY, 3.5], y: [..."abcde"] });
    for (const frame of [
      pl.DataFrame([lists]),
      numbers.select(pl.struct([pl.col("x"), pl.col("y")]).alias("data")),
      pl.DataFrame([lists]).select(pl.struct([pl.col("data")]).alias("data")),
      numbers
        .groupBy("y")
        .agg(pl.struct([pl.col("x")]).alias("data"))
        .sort("y")
        .select("data"),
    ])
      expect(rejectionsOf(await frames.create(db.em, Sample, frame))).toEqual(["4 data type"]);
  });

  test("a LazyFrame of several slices upserts, with loose column names and defaults for nulls", async () => {
    const skus = Array.from({ length: 4500 }, (_, at) => `${at}`);
    const lazy = pl
      .DataFrame({ SKU: skus, Stock: skus.map((sku) => (sku === "0" ? null : Number(sku))), colour: skus })
      .lazy();
    await bulk.create(db.em, Product, [{ sku: "1", name: "Kept" }]);
    const result = await frames.upsert(db.em, Product, lazy, { match: "sku" });
    expect(result).toMatchObject({ created: 4499, updated: 1, unknownColumns: [{ column: "colour" }] });
    expect((await valuesOf(db, Product, ["stock", "name"])).slice(0, 2)).toEqual([
      [0, "Unnamed"],
      [1, "Kept"],
    ]);
  });

  test("a time with no zone is in timeZone, and a 32-bit float keeps its digits", async () => {
    const frame = pl.DataFrame([
      pl.Series("seen_at", [new Date("2024-07-01T12:00:00Z")]),
      pl.Series("ratio", [0.1], pl.Float32),
    ]);
    await frames.create(db.em, Sample, frame, { timeZone: "Europe/Berlin" });
    expect(await valuesOf(db, Sample, ["seen_at", "ratio"])).toEqual([["2024-07-01T10:00:00.000Z", 0.1]]);
  });

  test("lists of structs are nested rows", async () => {
    const orders = pl.readJSON(Buffer.from('[{"number":"1","items":[{"sku":"A","qty":2}]}]'));
    await frames.create(db.em, Order, orders);
    expect(await valuesOf(db, OrderItem, ["order", "sku", "qty"])).toEqual([[1, "A", 2]]);
    await expect(frames.create(db.em, Order, [{ number: "2" }])).rejects.toThrow(
      "must be a Polars DataFrame or LazyFrame",
    );
  });

  test("mocked frames of related models import, and refresh with the same keys", async () => {
    const plan = {
      products: { model: Product, count: 6, drop: ["name"] },
      categories: { model: Category, count: 2 },
      samples: { model: Sample, count: 3 },
    };
    const tablesOf = (made) =>
      Object.entries(made).map(([name, rows]) => ({ model: plan[name].model, rows }));
    const first = mockFrames(plan);
    expect(typesOf(first.products)).toEqual({
      id: "String",
      sku: "String",
      unit_price: "Decimal(10,2)",
      stock: "Int32",
      category: "Int64",
    });
    expect(await frames.create(db.em, tablesOf(first))).toMatchObject({ created: 11, rejections: [] });

    const second = refreshFrames(plan, first);
    for (const name of ["id", "category"])
      expect(textsOf(second.products, name)).toEqual(textsOf(first.products, name));
    expect(textsOf(second.products, "sku")).not.toEqual(textsOf(first.products, "sku"));
    expect(await frames.update(db.em, tablesOf(second))).toMatchObject({ updated: 11, rejections: [] });
  });

  test("a mocked value that is wrong on purpose reaches the validation", async () => {
    const change = { 0: { stock: "many" }, 1: { unit_price: "1.239" }, 2: { sku: null } };
    const { products } = mockFrames({ products: { model: Product, count: 4, change } });
    expect(rejectionsOf(await frames.create(db.em, Product, products))).toEqual([
      "1 stock type",
      "2 unit_price scale",
      "3 sku null",
    ]);
  });
});

test("refreshing keeps the asked columns exactly", () => {
  const keep = ["big", "amount", "ratio", "seen_at", "day", "data"];
  const plan = { samples: { model: Sample, count: 2, keep } };
  const { samples } = mockFrames({ samples: { ...plan.samples, change: { 0: EXTREMES[0] } } });
  const kept = (frame) => [typesOf(frame.select(keep)), keep.map((name) => textsOf(frame, name))];
  expect(kept(refreshFrames(plan, { samples }).samples)).toEqual(kept(samples));
});

test("nothing outside mindoff/polars refers to Polars, so a project needs none", async () => {
  const root = `${import.meta.dir}/../../..`;
  const referring = [];
  for (const path of new Bun.Glob("{runtime,tui,generators}/**/*.{ts,tsx}").scanSync(root)) {
    if (/(from |import\()"[^"]*polars/.test(await Bun.file(`${root}/${path}`).text())) referring.push(path);
  }
  expect([...new Set(referring.map((path) => path.replace(/\/[^/]*$/, "")))]).toEqual(["runtime/polars"]);
});
