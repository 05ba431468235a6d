import { expect, test } from "bun:test";
import { field, POSTS, post } from "./models.ts";
import { messageOf, onBothDialects, openWorkbench } from "./workbench.ts";

const UUID = "0190a1b2-c3d4-7e5f-8a9b-0c1d2e3f4a5b";
const typed = (type) => {
  const [kind, precision, scale] = type.split(" ");
  return field[kind]({
    null: true,
    ...(precision ? { precision: Number(precision), scale: Number(scale) } : {}),
  });
};

// From, to, the stored value, what it becomes, and whether the change needs consent.
const CONVERSIONS = [
  ["string", "int", " -042 ", -42, true],
  ["text", "bigint", "01067", 1067, true],
  ["string", "bigint", "9007199254740993", 9007199254740993n, true],
  ["string", "float", "1.5e3", 1500, true],
  ["string", "decimal 10 2", "1.005", "1.01", true],
  ["string", "boolean", "Yes", true, false],
  ["string", "date", "2024-02-29", "2024-02-29", false],
  ["string", "datetime", "2024-02-29 23:30:00-02:00", "2024-03-01T01:30:00.000Z", true],
  ["string", "datetime", "2024-02-29 23:30", "2024-02-29T23:30:00.000Z", true],
  ["string", "uuid", UUID.toUpperCase(), UUID, false],
  ["string", "json", 'a "b"', '"a \\"b\\""', false],
  ["string", "text", "007", "007", false],
  ["int", "string", 7, "7", false],
  ["int", "bigint", 7, 7, false],
  ["int", "float", 7, 7, false],
  ["int", "decimal 10 2", 7, "7.00", false],
  ["int", "boolean", 7, true, true],
  ["bigint", "decimal 30 1", "9007199254740993", "9007199254740993.0", false],
  ["float", "int", 2.5, 3, true],
  ["float", "int", -2.5, -3, true],
  ["float", "decimal 10 2", 0.1 + 0.2, "0.30", true],
  ["float", "string", 1.25, "1.25", false],
  ["decimal 30 2", "decimal 30 4", "12345678901234567890.25", "12345678901234567890.2500", false],
  ["decimal 30 2", "decimal 30 1", "-12345678901234567890.25", "-12345678901234567890.3", true],
  ["decimal 10 2", "int", "10.50", 11, true],
  ["decimal 10 2", "float", "10.50", 10.5, true],
  ["decimal 10 2", "string", "10.50", "10.50", false],
  ["boolean", "int", true, 1, false],
  ["boolean", "string", false, "false", false],
  ["date", "datetime", "2024-02-29", "2024-02-29T00:00:00.000Z", false],
  ["date", "string", "2024-02-29", "2024-02-29", false],
  ["datetime", "date", "2024-02-29T23:59:59.999Z", "2024-02-29", true],
  ["datetime", "string", "2024-02-29T23:59:59.990Z", "2024-02-29T23:59:59.990Z", false],
  ["uuid", "string", UUID, UUID, false],
  ["json", "text", '"plain"', "plain", false],
];

const REFUSALS = [
  ["string", "int", "abc"],
  ["string", "int", "1.5"],
  ["string", "int", ""],
  ["string", "bigint", "9223372036854775808"],
  ["string", "float", "NaN"],
  ["string", "decimal 10 2", "1,50"],
  ["string", "boolean", "maybe"],
  ["string", "date", "01/02/2024"],
  ["string", "date", "2023-02-29"],
  ["string", "datetime", "yesterday"],
  ["string", "uuid", "42"],
  ["bigint", "int", 2 ** 31],
  ["decimal 10 2", "decimal 3 2", "10.50"],
  ["text", "string", "x".repeat(256)],
  ["json", "string", JSON.stringify("x".repeat(256))],
];

const NO_NUMBERS = [
  " ",
  "-",
  ".",
  "12abc",
  "$5",
  "1 2",
  "1_000",
  "0x1F",
  "nan(1)",
  "Infinity",
  "1e999",
  "１２",
];

onBothDialects("changing a field's type", (dialect) => {
  test("converts every value, and says which conversions lose something", async () => {
    await using bench = await openWorkbench(dialect);
    const columns = (pick) =>
      Object.fromEntries(CONVERSIONS.map((row, position) => [`c${position}`, pick(row)]));
    await bench.evolve(post(columns(([from]) => typed(from))));
    await bench.insert(
      POSTS,
      columns(([, , value]) => value),
      {},
    );

    const { losses } = bench.use(post(columns(([, to]) => typed(to)))).plan();
    bench.make();
    await bench.migrate();

    const [row, empty] = await bench.query(`select * from ${POSTS} order by id`);
    const actual = CONVERSIONS.map(([from, to, value], position) => {
      const stored = row[`c${position}`];
      const isLossy = losses.some((loss) => loss.includes(`blog/Post.c${position} `));
      return [from, to, value, to === "boolean" ? Boolean(stored) : stored, isLossy];
    });
    expect(actual).toEqual(CONVERSIONS);
    expect(empty).toMatchObject(columns(() => null));
  });

  test.each(["int", "bigint", "float", "decimal 10 2"])("text to %s warns of leading zeros", async (type) => {
    await using bench = await openWorkbench(dialect);
    bench.use(post({ zip: typed("string") })).make();
    const name = bench.use(post({ zip: typed(type) })).make();
    expect(bench.read(name)).toContain("-- Warning: Converting blog/Post.zip drops leading zeros");
  });

  test.each(["int", "bigint", "float", "decimal 10 2"])(
    "text that is no %s stops the migration, and all stays",
    async (type) => {
      await using bench = await openWorkbench(dialect);
      await bench.evolve(post({ value: typed("string") }, { idColumn: "number" }));
      await bench.insert(POSTS, { value: "007" }, { value: "" });
      bench.use(post({ value: typed(type) }, { idColumn: "number" })).make();

      for (const value of [...NO_NUMBERS, ...(type === "float" ? ["1e-999"] : [])]) {
        await bench.query(`update ${POSTS} set value = '${value}' where number = 2`);
        expect(await messageOf(bench.migrate())).toContain("does not fit the field's new type");
        expect(await bench.column(POSTS, "value", "number")).toEqual(["007", value]);
      }
      await bench.query(`update ${POSTS} set value = '-5' where number = 2`);
      await bench.migrate();
      expect((await bench.column(POSTS, "value", "number")).map(Number)).toEqual([7, -5]);
    },
  );

  test("text keeps its decimals in a decimal of any scale", async () => {
    await using bench = await openWorkbench(dialect);
    await bench.evolve(post({ value: typed("string") }, { table: "prices" }));
    await bench.insert("prices", { value: "12.3450" });
    await bench.evolve(post({ value: field.decimal({ anyScale: true, null: true }) }, { table: "prices" }));
    expect(await bench.column("prices", "value")).toEqual(["12.3450"]);
  });

  test("a lower max names the rows that exceed it, if only by spaces", async () => {
    await using bench = await openWorkbench(dialect);
    const titled = (max) => post({ title: field.string({ max }) }, { idColumn: "number" });
    await bench.evolve(titled(255));
    await bench.insert(POSTS, { title: "äöü" }, { title: "Hello" }, { title: "abc " });

    expect(await messageOf(bench.evolve(titled(3)))).toContain(
      'type:\n    "Hello" (id 2, 5 characters)\n    "abc " (id 3, 4 characters)\n  Shorten',
    );
    await bench.query(`delete from ${POSTS} where number > 1`);
    await bench.migrate();
    expect(await bench.column(POSTS, "title", "number")).toEqual(["äöü"]);
  });

  test.each(REFUSALS)(
    "from %s to %s refuses a value that does not fit (%#), and keeps it",
    async (from, to, value) => {
      await using bench = await openWorkbench(dialect);
      await bench.evolve(post({ value: typed(from) }));
      await bench.insert(POSTS, { value });

      expect(await messageOf(bench.evolve(post({ value: typed(to) })))).toContain(
        "does not fit the field's new type",
      );
      expect(await bench.column(POSTS, "value")).toEqual([value]);
    },
  );
});
