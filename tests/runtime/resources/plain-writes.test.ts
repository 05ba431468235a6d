import { afterEach, expect, setSystemTime, test } from "bun:test";
import * as fc from "fast-check";
import { describeModel } from "../../../runtime/db/models/description.ts";
import {
  allowAny,
  defineModel,
  defineResource,
  defineSerializer,
  field,
  isAuthenticated,
  UserModel,
} from "../../../runtime/index.ts";
import { CASES } from "../rules/kind-cases.ts";
import { onBothApis } from "./support.ts";

const Shelf = defineModel("shop/Shelf", {
  id: "int",
  softDelete: true,
  fields: { is_open: field.boolean(), keeper: field.fk(() => UserModel) },
});

const OPTIONAL = { null: true };
const KINDS = {
  string: field.string({ min: 2, max: 3, default: "ab" }),
  text: field.text({ default: () => "made", validate: (text) => (text === "old" ? "Not that." : undefined) }),
  email: field.email(OPTIONAL),
  url: field.url(OPTIONAL),
  slug: field.slug(OPTIONAL),
  uuid: field.uuid(OPTIONAL),
  enum: field.enum(["draft", "live"], { default: "draft" }),
  int: field.int({ min: -5, default: 0 }),
  bigint: field.bigint({ min: 0, ...OPTIONAL }),
  float: field.float({ max: 100, ...OPTIONAL }),
  decimal: field.decimal({ precision: 22, scale: 2, min: 0, default: "1.5" }),
  boolean: field.boolean({ default: false }),
  date: field.date({ default: "now" }),
  datetime: field.datetime(OPTIONAL),
  time: field.time(OPTIONAL),
  json: field.json({ default: { a: [] } }),
};

const Item = defineModel("shop/Item", {
  softDelete: true,
  unique: [["title", "code"]],
  fields: {
    ...Object.fromEntries(Object.entries(KINDS).map(([kind, spec]) => [`a_${kind}`, spec])),
    title: field.string({ blank: false, column: "heading" }),
    code: field.string({ caseless: true, ...OPTIONAL }),
    serial: field.int({ unique: true }),
    pin: field.string({ secret: true, default: "0000" }),
    shelf: field.fk(() => Shelf, { choices: { is_open: true }, ...OPTIONAL }),
    twin: field.one(() => Item, { related: "twin_of", ...OPTIONAL }),
    author: field.fk(() => UserModel),
    fans: field.m2m(() => UserModel),
  },
});
const Note = defineModel("shop/Note", { id: "int", timestamps: false, fields: { title: field.string() } });
const Label = defineModel("shop/Label", { id: "string", fields: { title: field.string() } });

const listed = (model) => describeModel(model).columns.flatMap(({ name, secret }) => (secret ? [] : name));
const serializerOf = (model, options) => defineSerializer(model, { fields: listed(model), ...options });
const items = serializerOf(Item);

/** Each is wired twice. The second has hooks that do nothing, and so writes through entities. */
const VARIANTS = {
  owned: { serializer: items, owner: "author" },
  shown: { serializer: items, owner: "author", visibleTo: "all", lookup: "serial", unwrap: "item" },
  open: {
    serializer: serializerOf(Item, { keys: { name: "title" }, readOnly: ["a_int"], writeOnly: ["a_url"] }),
    permissions: [allowAny],
  },
  shelved: { serializer: items, owner: "author", path: "shelves/:shelf/" },
  authored: { serializer: items, owner: "author", path: "users/:author/" },
  notes: { serializer: serializerOf(Note) },
  labels: { serializer: serializerOf(Label) },
};
const HOOKS = { plain: {}, general: { beforeCreate() {}, beforeUpdate() {} } };

const routes = { shelves: defineResource({ serializer: serializerOf(Shelf), owner: "keeper" }) };
for (const [name, { path = "", ...options }] of Object.entries(VARIANTS)) {
  for (const [way, hooks] of Object.entries(HOOKS)) {
    const own = { permissions: [isAuthenticated], rateLimit: null, path: `${path}${name}_${way}` };
    routes[`${name}_${way}`] = defineResource({ ...own, ...options, ...hooks });
  }
}

const START = Date.UTC(2031, 0, 31, 23, 59, 50);
const ROWS = 8;
const uuidOf = (row) => `00000000-0000-4000-8000-${String(row).padStart(12, "0")}`;
const masked = (text) => text.replace(/[\da-f]{8}-[\da-f]{4}-7[\da-f-]{21}/g, "new");

const ODD_TEXT = ["", " ", "old", "\ufeffa", "\ufffeb", "?'\\", "$1", "007", "\ud800"];
const EXTRA = {
  string: ODD_TEXT,
  text: ODD_TEXT,
  float: [-0, 1e-320, 0.1 + 0.2, -1.5e300, 3],
  json: ["text", "5", { b: 1, a: 2 }, { a: 2, b: 1 }, false, { "\ufeff": "é" }],
};
const mostly = (good, bad) => fc.oneof({ arbitrary: good, weight: 9 }, bad);
const valuesOf = (kind) => {
  const { good, bad, badText } = CASES[kind];
  const firsts = (cases) => cases.map(([value]) => value);
  return mostly(
    fc.constantFrom(...firsts(good), ...(EXTRA[kind] ?? []), null),
    fc.constantFrom(...firsts(bad), ...firsts(badText)),
  );
};

// Rows 0 and 1 (which is deleted) hold the values that conflict, and no call changes them.
const entry = fc.oneof(
  ...Object.entries({
    ...Object.fromEntries(Object.keys(KINDS).map((kind) => [`a_${kind}`, valuesOf(kind)])),
    title: fc.constantFrom("seeded", "", null, undefined),
    serial: fc.constantFrom(0, 1, undefined),
    code: fc.constantFrom("CODE0", "code1", null),
    twin: fc.constantFrom(uuidOf(0), uuidOf(1), uuidOf(99), null),
    twin_of: fc.constantFrom({ title: "x" }, null),
    author: fc.constantFrom("ann", "bob", uuidOf(99), undefined),
    id: fc.constantFrom("1", uuidOf(77), undefined),
    pin: fc.constant("1234"),
    updated_at: fc.constant("2001-01-01T00:00:00Z"),
  }).map(([key, values]) => fc.tuple(fc.constant(key), values)),
  { arbitrary: fc.tuple(fc.constant("shelf"), fc.constantFrom(1, 1, 2, 3, 4, 99, "1", null)), weight: 6 },
);

const call = fc.record({
  variant: fc.constantFrom("owned", "owned", "open", ...Object.keys(VARIANTS)),
  method: fc.constantFrom("POST", "POST", "PATCH", "PATCH", "PATCH", "PUT"),
  caller: mostly(fc.constantFrom("ann", "ann", "ann", "staff", "bob"), fc.constant("anyone")),
  entries: fc.array(entry, { maxLength: 3 }),
  isMissing: mostly(fc.constant(false), fc.constant(true)),
  asForm: mostly(fc.constant(false), fc.constant(true)),
});

/** The calls of a wave are made at once, each to a row of its own. */
const waves = fc.array(fc.array(call, { minLength: 1, maxLength: ROWS - 2 }), {
  minLength: 12,
  maxLength: 12,
});

const settings = { strict: true };

onBothApis("a write of one statement", { models: [Shelf, Item, Note, Label], routes, settings }, (api) => {
  afterEach(() => setSystemTime());

  async function fill() {
    const em = api.database.fork();
    for (const table of ["item", "note", "label", "shelf"]) await em.execute(`delete from tbl_shop_${table}`);
    const [ann, bob, deleted_at] = [api.ann.id, api.bob.id, new Date()];
    await em.insertMany(Shelf, [
      { id: 1, is_open: true, keeper: ann },
      { id: 2, is_open: false, keeper: ann },
      { id: 3, is_open: true, keeper: bob },
      { id: 4, is_open: true, keeper: ann, deleted_at },
    ]);
    const rows = Array.from({ length: ROWS }, (_, row) => row);
    await em.insertMany(
      Note,
      rows.map((row) => ({ id: row + 1, title: "seeded" })),
    );
    await em.insertMany(
      Label,
      rows.map((row) => ({ id: `${row + 1}`, title: "seeded" })),
    );
    await em.insertMany(
      Item,
      rows.map((row) => ({
        id: uuidOf(row),
        title: "seeded",
        code: `code${row}`,
        serial: row,
        shelf: [1, 1, 1, 2, 1, 4, 3, 1][row],
        twin: row === 0 ? uuidOf(0) : null,
        author: row === 6 ? bob : ann,
        deleted_at: row === 1 || row === 7 ? deleted_at : null,
      })),
    );
  }

  async function send(way, { variant, method, caller, entries, isMissing, asForm }, row, serial) {
    const own = { title: `title ${serial}`, serial, author: "ann", id: `label ${serial}` };
    const base = { POST: own, PUT: { ...own, serial: row }, PATCH: {} }[method];
    const { title, author, ...rest } = { ...base, ...Object.fromEntries(entries) };
    const values = {
      ...rest,
      [variant === "open" ? "name" : "title"]: title,
      author: api[author]?.id ?? author,
    };
    const form = new URLSearchParams(Object.entries(values).filter(([, value]) => value !== undefined));
    const parent = { shelved: "shelves/1/", authored: `users/${api.ann.id}/` }[variant] ?? "";
    const key = { shown: row, notes: row + 1, labels: row + 1 }[variant] ?? uuidOf(row);
    const path = `${parent}${variant}_${way}/${method === "POST" ? "" : `${isMissing ? 999 : key}/`}`;
    const body = asForm ? form : variant === "shown" ? { item: values } : values;
    const { status, text } = await api[caller](`${method} ${path}`, body);
    // Ids that count up depend on which call comes first.
    return `${status} ${masked(text).replace(variant === "notes" && method === "POST" ? /"id":\d+/ : "", "")}`;
  }

  /** Each wave's answers, and the tables after it. */
  async function play(way, script) {
    setSystemTime(START);
    await fill();
    const record = [];
    for (const [at, wave] of script.entries()) {
      setSystemTime(START + (at + 1) * 1000);
      const answers = wave.map((each, place) => send(way, each, place + 2, 100 + at * ROWS + place));
      record.push(...(await Promise.all(answers)));
      for (const select of ["* from tbl_shop_item", "* from tbl_shop_label", "title from tbl_shop_note"]) {
        const rows = await api.database.query(`select ${select}`);
        record.push(rows.map((row) => masked(Bun.inspect(row))).sort());
      }
    }
    return record;
  }

  test("answers and stores what a write through entities does", async () => {
    // Tokens are judged by the same clock.
    await api.database.execute("update tbl_auth_token set expires_at = '2040-01-01T00:00:00.000Z'");
    const statuses = new Set();
    const plainStatements = { plain: 0, general: 0 };
    for (const script of await fc.sample(waves, { seed: 22, numRuns: 6 })) {
      const records = {};
      for (const way of Object.keys(HOOKS)) {
        const stop = api.database.onQuery((sql) => {
          if (/^(insert .*\) select \?|update "\w+" as t0)/.test(sql)) plainStatements[way]++;
        });
        records[way] = await play(way, script).finally(stop);
      }
      for (const [at, expected] of records.general.entries()) expect(records.plain[at]).toEqual(expected);
      for (const answer of records.plain) if (typeof answer === "string") statuses.add(answer.slice(0, 3));
    }
    expect([...statuses].sort()).toEqual(["200", "201", "400", "401", "403", "404", "409"]);
    expect(plainStatements.general).toBe(0);
    expect(plainStatements.plain).toBeGreaterThan(80);
  }, 60_000);
});
