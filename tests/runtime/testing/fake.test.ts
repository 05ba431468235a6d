import { expect, test } from "bun:test";
import { remoteHostOf } from "../../../runtime/db/dialects/remote-host.ts";
import { defineModel, fake, field, GroupModel, UserModel } from "../../../runtime/index.ts";
import { Strictness } from "../../../runtime/rules/strict.ts";
import { onBothDatabases } from "../../support/databases.ts";

const unique = true;
const Tag = defineModel("faked/Tag", { id: "int", fields: { name: field.string({ unique, max: 8 }) } });
const Customer = defineModel("faked/Customer", {
  fields: {
    first_name: field.string(),
    email: field.email({ unique }),
    age: field.int(),
    pin: field.string({ secret: true, max: 12 }),
    tier: field.enum(["basic", "gold"]),
    user: field.one(() => UserModel),
    referrer: field.fk(() => Customer, { null: true }),
  },
});
const Booking = defineModel("faked/Booking", {
  fields: {
    slug: field.slug({ unique }),
    title: field.string({ min: 5, max: 60 }),
    customer: field.fk(() => Customer, { choices: { tier: "gold" } }),
    room: field.enum(["red", "blue"]),
    starts_on: field.date(),
    ends_on: field.date(),
    at: field.time(),
    price: field.decimal({ precision: 4, scale: 2, min: "10" }),
    debt: field.float({ max: -1 }),
    seats: field.int({ validate: (seats) => (seats % 2 ? "Must be even." : undefined) }),
    code: field.string({ unique, sample: (serial) => `B${serial}` }),
    tags: field.m2m(() => Tag),
    guests: field.m2m(() => UserModel, { through: () => Guest }),
  },
  unique: [["customer", "room"]],
  validate: ({ row }) => (Number(row.price) < 50 ? { price: "Too cheap." } : undefined),
});
const Guest = defineModel("faked/Guest", {
  fields: {
    booking: field.fk(() => Booking),
    user: field.fk(() => UserModel),
    city: field.string(),
  },
  unique: [["booking", "user"]],
});
const Seat = defineModel("faked/Seat", {
  id: "string",
  softDelete: true,
  fields: { number: field.int({ unique, min: 1, max: 30 }), tag: field.fk(() => Tag) },
});
const Picky = defineModel("faked/Picky", {
  fields: { word: field.string(), tag: field.fk(() => Tag) },
  validate: ({ row }) => (row.word === "please" ? undefined : { word: "Say please." }),
});
const Knot = defineModel("faked/Knot", { fields: { next: field.fk(() => Knot) } });

const Tight = defineModel("faked/Tight", {
  fields: {
    short: field.string({ unique, max: 2 }),
    long: field.text({ min: 300 }),
    exact: field.slug({ unique, min: 12, max: 12 }),
    email: field.email({ unique, max: 9 }),
    url: field.url({ unique, max: 15 }),
    name: field.string({ caseless: true }),
    uuid: field.uuid({ unique }),
    big: field.bigint({ unique, min: "9007199254740993" }),
    ratio: field.float({ unique, min: 0, max: 1 }),
    share: field.decimal({ unique, precision: 3, scale: 3, min: "0.2505" }),
    day: field.date({ unique }),
    at: field.time({ unique }),
    data: field.json(),
    photo: field.image(),
  },
});
const Numbered = defineModel("faked/Numbered", {
  table: "numbered",
  fields: { number: field.int({ databaseDefault: true }) },
});

onBothDatabases(
  "fake",
  [GroupModel, Tight, Numbered, UserModel, Tag, Customer, Booking, Guest, Seat, Picky, Knot],
  (db) => {
    test("rows are believable, keep every rule, and get their parents and links", async () => {
      await fake(db.em, Customer, 1, { values: { tier: "basic" } });
      const bookings = await fake(db.em, Booking, 20, { seed: 1 });
      await db.em.populate(bookings, ["customer", "tags"]);
      expect(bookings).toHaveLength(20);
      for (const { title, slug, customer, starts_on, ends_on, seats, price, code } of bookings) {
        expect(slug).toStartWith(title.slice(0, 2).toLowerCase());
        expect([customer.tier, starts_on < ends_on, seats % 2, price >= 50]).toEqual(["gold", true, 0, true]);
        expect(code).toMatch(/^B\d+$/);
        expect(customer.email).toMatch(/^[a-z].*@example\.(com|net|org)$/);
        expect(customer.age).toBeWithin(18, 81);
      }
      expect(bookings.some(({ tags }) => tags.length > 0)).toBe(true);
      expect(await db.em.count(Guest)).toBeGreaterThan(0);
      const users = await db.em.find(UserModel, {});
      expect(new Set(users.map(({ password, is_staff }) => `${password} ${is_staff}`))).toEqual(
        new Set(["null false"]),
      );
    });

    test("tight limits hold for every kind", async () => {
      expect(await fake(db.em, Tight, 40, { seed: 1 })).toHaveLength(40);
    });

    test("a column's own default is left to the database", async () => {
      await db.database.execute("alter table numbered drop column number");
      await db.database.execute("alter table numbered add column number integer not null default 7");
      expect((await fake(db.em, Numbered, 2)).map(({ number }) => number)).toEqual([7, 7]);
    });

    test("no user is put in a made-up group", async () => {
      await fake(db.em, UserModel, 5);
      await fake(db.em, GroupModel, 10);
      expect(await db.em.count(GroupModel, { members: { $some: {} } })).toBe(0);
    });

    test("a seed repeats all but the secrets, also on top of its own rows", async () => {
      const made = () => fake(db.database.fork(), Customer, 3, { seed: 7 });
      const first = await made();
      await db.database.clear();
      const second = await made();
      const shown = (rows) => rows.map(({ first_name, email, age }) => [first_name, email, age]);
      expect(shown(second)).toEqual(shown(first));
      expect(second[0].pin).not.toBe(first[0].pin);
      expect(await made()).toHaveLength(3);
    });

    test("given values hold, be they unsaved rows or the values of new ones", async () => {
      const tag = db.em.create(Tag, { name: "mine" });
      const seats = await fake(db.em, Seat, 2, {
        values: (index) => ({ number: index + 1, tag: index ? { name: "new" } : tag }),
      });
      await db.em.populate(seats, ["tag"]);
      expect(seats.map(({ number, tag }) => `${number} ${tag.name}`)).toEqual(["1 mine", "2 new"]);
      expect(seats[0].tag).toBe(tag);
      const [late] = await fake(db.em, Seat, 1, {
        values: () => ({ tag: db.em.create(Tag, { name: "late" }) }),
      });
      expect((await db.em.findOne(Tag, { name: "late" })).id).toBe(late.tag.id);
    });

    test("a unique field is filled to its last value, and one row more saves nothing", async () => {
      await expect(fake(db.em, Seat, 31)).rejects.toThrow(
        "faked/Seat.number is unique, and has no value left after 30",
      );
      expect([await db.em.count(Seat), await db.em.count(Tag)]).toEqual([0, 0]);
      await fake(db.em, Seat, 20);
      await fake(db.em, Seat, 10);
      expect([await db.em.count(Seat), await db.em.count(Tag)]).toEqual([30, 5]);
    });

    test("a rule that no guess passes, a circle, a password and a bad count are named", async () => {
      await expect(fake(db.em, Picky, 1)).rejects.toThrow("word: Say please.");
      expect(await db.em.count(Tag)).toBe(0);
      await expect(fake(db.em, Knot, 1)).rejects.toThrow("form a circle (next)");
      await expect(fake(db.em, UserModel, 1, { values: { password: "known" } })).rejects.toThrow(
        "has no password",
      );
      await expect(fake(db.em, Tag, 100_001)).rejects.toThrow("at most 100,000");
    });
  },
  { strict: new Strictness(true, console.warn) },
);

test("a database is local only if every host in its URL is this machine", () => {
  const hosts = {
    "sqlite:data/db.sqlite": undefined,
    "postgres://u:p@localhost:5433/shop": undefined,
    "postgres://[::1],127.0.0.1/shop": undefined,
    "postgres:///shop?host=/var/run/postgresql": undefined,
    "postgres://localhost,db.example.com/shop": "db.example.com",
    "postgres://localhost/shop?host=db.example.com": "db.example.com",
    "postgres://localhost/shop?hostaddr=192.0.2.1": "192.0.2.1",
    "postgres://localhost@127.0.0.1.example.com/shop": "127.0.0.1.example.com",
  };
  expect(Object.keys(hosts).map(remoteHostOf)).toEqual(Object.values(hosts));
});
