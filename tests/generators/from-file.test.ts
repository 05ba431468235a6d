import { afterAll, beforeAll, expect, test } from "bun:test";
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { loadBuiltInPlop, runPlopGenerator } from "../../generators/plop/load.ts";
import { openDatabase } from "../../runtime/db/database.ts";
import { SheetDate, SheetNumber } from "../../runtime/formats/sheet.ts";
import { writeWorkbook } from "../../runtime/formats/workbook/write.ts";
import { snakeCase } from "../../runtime/rules/names.ts";
import { bookOfSheets, texts } from "../runtime/formats/workbook/support.ts";
import { newPostgresUrl } from "../support/databases.ts";
import { mindoffHere } from "../support/in-process.ts";
import { createProject, run } from "../support/project.ts";
import { hasPostgres } from "../support/servers.ts";

const SAMPLE_DATA = process.env.MINDOFF_SAMPLE_DATA;

const AWKWARD = [
  "Stock report,March",
  "",
  "ID,Größe (cm),Zip,Price,Tax $,Tax %,Note,Note,,Unused,Page,2024,名前,Sold,Weight,Country,Active,Created At",
  '7,1.5,01234,10,"1,200.50",19,a,b,x,,1,5,山,03/04/24,N/A,N/A,yes,2020-01-02T03:04:05Z',
  '9,2,98765,20,3,7,,"two\nlines",y,,2,3000000000,川,05/06/24,12,DE,No,2021-01-02T03:04:05Z',
].join("\r\n");

let project;
beforeAll(async () => {
  project = await createProject("app shop");
});
afterAll(() => project.close());

async function workbook(rows) {
  async function* batches() {
    yield rows;
  }
  return Buffer.concat(await Array.fromAsync(writeWorkbook("Price list", batches())));
}

async function propose(content, words = "", file = "input.csv") {
  project.write(file, content);
  const { warnings, next } = await project.plan(`model shop/Thing ${words} --from ${file}`);
  return { fields: warnings[0].split("name: ")[1], warnings: warnings.slice(1), command: next.at(-1) };
}

/** The words of each command that the plans print, as a shell reads them when a user pastes them. */
async function printedCommands(plans) {
  const imports = plans.flatMap(({ next }) => next.filter((step) => step.startsWith("mindoff import")));
  const script = `mindoff() { printf '%s\\0' "$@"; echo; }\n${[plans[0].next[0], ...imports].join(" && ")}`;
  const { stdout } = await run(["sh", "-c", script]);
  return stdout
    .split("\0\n")
    .slice(0, -1)
    .map((line) => line.split("\0"));
}

/** Follows the printed steps on each database, and lets `check` query what they loaded. */
async function follow(target, plans, check) {
  for (const url of ["sqlite:loaded.sqlite", ...(hasPostgres ? [await newPostgresUrl()] : [])]) {
    for (const words of await printedCommands(plans))
      expect(await mindoffHere(target, words, { env: { DATABASE_URL: url } })).toMatchObject({ code: 0 });
    const database = await openDatabase({ url, root: target.root, models: [] });
    await check(database.query).finally(() => database.close());
  }
}

test("the printed commands load every row of awkward files, and the project stays sound", async () => {
  await using shop = project.copy();
  shop.write("stock list.csv", `\ufeff${AWKWARD}`);
  shop.write(
    "orders.json",
    '[{"id":"A-1","tags":["x"],"any":1.5,"name":"a"},{"id":"A-2","any":"b","Name":"c"}]',
  );
  shop.write("visits.csv", "id;Betrag;Menge;Tag\n1;1.234,5;1.000;25.03.2024\n1;2;-;01.02.2024\n");
  shop.write(
    "prices.xlsx",
    await workbook([
      ["Ref", "Net", "Since", "Serial"],
      [new SheetNumber(42, "00000"), new SheetNumber(0.1 + 0.2), new SheetDate("2024-03-25"), "1", "extra"],
      [new SheetNumber(12345, "00000"), new SheetNumber(5), null, new SheetNumber(1e16)],
    ]),
  );
  shop.write("fees.csv", 'name,Fee,Paid\na,$5.00,"1.200,50 €"\nb,"($1,200.5)",3 €\nc,$ -,\n');
  // Сыр, in windows-1251.
  shop.write(
    "goods.txt",
    Buffer.from("name!mass!day!note\n\xd1\xfb\xf0!1,234!03/04/62!none given\n", "latin1"),
  );
  const plans = [
    await shop.generate(["resource", "shop/Item", "--from", "stock list.csv"]),
    await shop.generate("model shop/Order --from orders.json"),
    await shop.generate("model shop/Visit --from visits.csv --unique betrag,tag"),
    await shop.generate(["model", "shop/Price", "--from", "prices.xlsx", "--sheet", "Price list"]),
    await shop.generate("model shop/Fee --from fees.csv"),
    await shop.generate([
      ..."model shop/Good --from goods.txt --encoding windows-1251 --delimiter ! --decimal-mark ,".split(" "),
      ...["--date-order", "mdy", "--first-year", "1900", "--null", "none given"],
    ]),
  ];
  expect(plans.at(-1).warnings).toEqual([
    expect.stringMatching(/name:string:max=20 mass:decimal:scale=3 day:date note:string:null$/),
    expect.stringContaining('"note" has no values'),
  ]);
  await follow(shop, plans, async (query) => {
    const rowsOf = (table) => query(`select * from tbl_shop_${table} order by id`);
    const items = await rowsOf("item");
    expect(items).toMatchObject([
      {
        id: 7,
        zip: "01234",
        note: "a",
        note_2: "b",
        column_9: "x",
        unused: null,
        item_page: 1,
        weight: null,
      },
      { id: 9, tax_2: "7.00", note: null, column_2024: 3e9, column_13: "川", weight: 12 },
    ]);
    expect(items.map(({ active }) => Boolean(active))).toEqual([true, false]);
    expect(items[0]).toMatchObject({ country: "N/A", sold: "2024-04-03" });
    expect([Number(items[0].tax), new Date(items[0].created_at).getUTCFullYear()]).toEqual([1200.5, 2020]);
    expect(await rowsOf("order")).toMatchObject([
      { id: "A-1", tags: '["x"]', name: "a" },
      { id: "A-2", any: '"b"', name_2: "c" },
    ]);
    expect(await rowsOf("visit")).toMatchObject([
      { visit_id: 1, menge: 1000, tag: "2024-03-25" },
      { visit_id: 1, menge: null, tag: "2024-02-01" },
    ]);
    const prices = await rowsOf("price");
    expect(prices).toMatchObject([
      { ref: "00042", since: "2024-03-25", column_5: "extra" },
      { ref: "12345" },
    ]);
    expect(Number(prices[0].net)).toBe(0.3);
    expect(await rowsOf("fee")).toMatchObject([
      { fee: "5.00", paid: "1200.50" },
      { fee: "-1200.50", paid: "3.00" },
      { fee: "0.00", paid: null },
    ]);
    expect(await rowsOf("good")).toMatchObject([
      { name: "Сыр", mass: "1.234", day: "1962-03-04", note: null },
    ]);
  });
  rmSync(shop.path("orders.json"));
  await Promise.all([shop.test(), shop.lint()]);
}, 120_000);

test("kinds, nulls and lengths come from the whole file", async () => {
  const rows = Array.from({ length: 3000 }, () => "1,1,1,a,2024-01-31,5,0.5,a@example.com,09:30,2024-01-31");
  const last = `007,1.125,,${"x".repeat(40)},2024-01-31 10:00,5,0.123456789,b@example.com,10:00,2024-02-30`;
  const { fields } = await propose(
    ["ref,size,qty,name,at,Unit Price,ratio,mail,opens,day", ...rows, last].join("\n"),
  );
  expect(fields.split(" ")).toEqual([
    "ref:string:max=20",
    "size:decimal:scale=3",
    "qty:int:null",
    "name:string:max=100",
    "at:datetime",
    "unit_price:decimal",
    "ratio:float",
    "mail:email",
    "opens:time",
    "day:string:max=20",
  ]);
});

test("what the file leaves open is a flag and a warning", async () => {
  const { fields, command, warnings } = await propose("day,net,mixed\n03/04/2024,R$ 5,$5\n03/04/2024,7,€5\n");
  expect(fields).toBe("day:date net:decimal mixed:string:max=20");
  expect(command).toBe("mindoff import shop/Thing input.csv --date-order dmy --currency 'R$'");
  expect(warnings).toEqual([
    expect.stringContaining('"mixed" has amounts in $ and €'),
    expect.stringContaining("--date-order mdy"),
  ]);
});

test("a stray value among numbers is named", async () => {
  const { fields, warnings } = await propose("year,qty\n2023,1\n2024,2\nTotal,3\n");
  expect(fields).toBe("year:string:max=20 qty:int");
  expect(warnings).toEqual([expect.stringContaining('"year" is text because of "Total"')]);
});

test("a FIELD overrides a guess, and the rows that it would reject are named", async () => {
  const file = "Qty,UserId,sku\n1,,a\n2.5,,a\n";
  const own = await propose(file, "qty:int user:fk=auth/User:null sku:slug:unique extra:text:null");
  expect(own.fields).toBe("qty:int user:fk=auth/User:null sku:slug:unique extra:text:null");
  expect(own.warnings).toEqual([
    expect.stringContaining("line 3: qty"),
    expect.stringContaining("line 3: sku"),
  ]);
  await expect(propose(file, "qtty:int")).rejects.toThrow(/no column for qtty.*qty/);
});

test("one of several sheets must be named, and its error cells leave the guess alone", async () => {
  const cells = '<row r="2"><c t="e"><v>#DIV/0!</v></c></row><row r="3"><c><v>4</v></c></row>';
  const book = bookOfSheets(["Spring", texts(1, "sku") + texts(2, "A")], ["Old", texts(1, "qty") + cells]);
  await expect(propose(book, "", "book.xlsx")).rejects.toThrow('several sheets: "Spring", "Old"');
  expect(await propose(book, "--sheet Old", "book.xlsx")).toEqual({
    fields: "qty:int:null",
    warnings: [expect.stringMatching(/1 row of book.xlsx will be rejected.*#DIV\/0!/)],
    command: "mindoff import shop/Thing book.xlsx --sheet Old",
  });
});

test("a file that gives no model is refused", async () => {
  await expect(project.plan("model shop/Thing --from gone.csv")).rejects.toThrow(
    "gone.csv: there is no such file",
  );
  await expect(propose("a,b\n")).rejects.toThrow("there are no rows");
  await expect(project.plan("model shop/Thing --sheet A")).rejects.toThrow("--sheet needs a workbook");
  await expect(project.plan("model shop/Thing --encoding gbk")).rejects.toThrow("--encoding needs a file");
  await expect(propose("a\n1\n", "--date-order ymd")).rejects.toThrow('one of "dmy", "mdy"');
});

test("Plop takes the file too, and undo takes the model back", async () => {
  project.write("tags.csv", "name\nred; dark\nblue\ngreen\n");
  const before = project.snapshot();
  await runPlopGenerator(await loadBuiltInPlop(project.root), "model", {
    name: "shop/Tag",
    from: "tags.csv",
  });
  expect(project.read("apps/shop/models/tag.ts")).toContain("name: field.string({ max: 20 })");
  await project.generate("undo");
  expect(project.snapshot()).toEqual(before);
});

test.skipIf(!SAMPLE_DATA)(
  "every row of Chinook loads into the proposed models (sample data)",
  async () => {
    await using shop = project.copy();
    const folder = join(SAMPLE_DATA, "chinook");
    const plans = [];
    const names = readdirSync(folder).flatMap((file) => /^(\w+)\.csv$/.exec(file)?.[1] ?? []);
    for (const name of names)
      plans.push(await shop.generate(["model", `shop/${name}`, "--from", join(folder, `${name}.csv`)]));
    expect(shop.read("apps/shop/models/invoice.ts")).toContain("total: field.decimal()");
    await follow(shop, plans, async (query) => {
      const counts = names.map((name) => `(select count(*) from tbl_shop_${snakeCase(name)})`);
      expect(await query(`select ${counts.join(" + ")} as total`)).toEqual([{ total: 15_607 }]);
      expect(await query("select billing_postal_code as code from tbl_shop_invoice where id = 2")).toEqual([
        { code: "0171" },
      ]);
    });
  },
  120_000,
);
