import { Database } from "bun:sqlite";
import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { loadBuiltInPlop, runPlopGenerator } from "../../generators/plop/load.ts";
import { bulk, deleteRows } from "../../runtime/index.ts";
import { parseExactJson } from "../../runtime/rules/values/json.ts";
import { expectDone } from "../runtime/admin/support.ts";
import { newPostgresUrl } from "../support/databases.ts";
import { createProject, snapshot } from "../support/project.ts";
import { hasPostgres } from "../support/servers.ts";
import { open, succeed, useDatabase } from "./adopt-support.ts";

const schemaOf = (key, own, instant) => `
  create table "Artists" ("ArtistId" ${key}, "Name" varchar(20) not null unique, "Mentor" integer references "Artists" on delete cascade);
  create table "Track" (
    "ID" ${key}, "Title" varchar(40) not null, "ArtistId" integer references "Artists" on delete set null,
    "Price" numeric(10, 2) not null default 0.99, created_at timestamp default current_timestamp,
    "State" varchar(9) not null default 'draft' check ("State" in ('draft', 'it''s out')), "Live" boolean not null default false,
    ${own}, unique ("Title", "ArtistId"));
  create index track_title on "Track" (lower("Title"));
  create table playlist (code varchar(8) primary key, name text unique);
  create table "PlaylistTrack" ("Code" varchar(8) not null references playlist, "TrackId" integer not null references "Track", primary key ("Code", "TrackId"));
  create table ticket (number int not null primary key, note text);
  create table memo (id ${key}, body text, at text default (lower('NOW')),
    stamp ${instant} not null default current_timestamp, size integer generated always as (length(body)) stored);
  create table stock (shop integer references memo, item integer references ticket on delete cascade, amount integer, primary key (shop, item));
  create table shelf (room integer, place integer, item integer references ticket on delete cascade, above_room integer, above_place integer,
    primary key (room, place), foreign key (above_room, above_place) references shelf on delete cascade);
  create table label (id ${key}, shop integer, item integer, foreign key (shop, item) references stock on delete cascade);
  create table node (id ${key}, root integer not null references node);
  create table visit (ticket integer references ticket on delete set null);
  create table "Order. Lines?" ("Line No." ${key}, "Unit (Price)" numeric(8, 2), "it's ""odd"" \`?$\\" varchar(9) unique,
    "2020" integer, "constructor" text, memo_id integer references memo, memo text, "Maker" varchar(20) references "Artists" ("Name") on delete set null);
  create table "Line $baseline$ Ticket" ("line?" integer not null references "Order. Lines?", "a.ticket" integer not null references ticket,
    primary key ("line?", "a.ticket"));
  insert into memo (body, at) values ('old', null);
  create view cheap as select "Title" from "Track";
  insert into "Artists" ("Name", "Mentor") values ('Ash', null), ('Birch', 1), ('Cedar', null);
  insert into "Track" ("Title", "ArtistId", "Price", created_at) values
    ('One', 1, 10.5, '2021-01-01 00:00:00'), ('Two', 2, 9, '2021-01-01 23:30:00'), ('Three', 3, 0.99, null);
  insert into playlist values ('mix', '');
  insert into "PlaylistTrack" values ('mix', 1), ('mix', 2);
  insert into "Order. Lines?" ("Maker") values ('Cedar');`;

const SCHEMAS = {
  sqlite: `${schemaOf("integer primary key", "cover, released date default 'soon'", "datetime")}
    update "Track" set cover = case "ID" when 1 then x'00' when 3 then 'none' end;
    create table sample (id integer primary key, data blob not null, doc json, state text default "new");
    create table odd (id integer primary key, note text, data blob, body text, "Größe" real, day date, word text check (word in ('', ' a ')));
    insert into sample (data, doc) values (x'00ff5c0a', '{"b": 12345678901234567890,  "a": 1}');`,
  postgresql: `create domain short as varchar(5); create type mood as enum ('sad', 'glad');
    ${schemaOf("serial primary key", "cover text[], label short, mood mood default 'glad'", "timestamptz")}
    create table lang (code char(5) primary key, until timestamptz, ratio float8, since date, ends date, share numeric(5, 2), first timestamp);
    insert into lang values ('en', 'infinity', 'NaN', '0044-03-15 BC', 'infinity', 'NaN', '0044-03-15 BC');
    create table odd (id integer primary key, note text, data bytea, body text, padded char(4), lang char(5) references lang, tags text[],
      doc jsonb, "Größe" float8, exact numeric, day date, at timestamptz, word text check (word in ('', ' a ')));
    create domain shorter as short check (value <> 'abcd'); create sequence numbers start 101;
    create table sample (id serial primary key, data bytea, doc json, exact numeric, tags text[] not null default array['new'],
      amounts numeric[], moods mood[], host inet, span interval default make_interval(days => 1), padded char(4), small smallint, code shorter,
      number integer default nextval('numbers'), serial integer generated always as identity, twice numeric[] generated always as (array_cat(amounts, amounts)) stored);
    insert into sample (data, doc, exact, tags, amounts, moods, host, span, padded, small, code) values
      ('\\x00ff5c0a', '{"b": 12345678901234567890,  "a": 1}', 123456789012345678901234567890.1230, array['a "b"', 'NULL', null, '', '{,\\}'],
        '{{1.5,12345678901234567890.123},{NaN,null}}', '{sad}', '10.0.0.1/8', '1 mon 02:00:00.000001', 'ab', -5, 'xy');
    create table event (id bigint generated always as identity primary key, at timestamptz) partition by range (id);
    create table event_early partition of event for values from (0) to (1000);`,
};

const DOC = '"data":"AP9cCg==","doc":{"b":12345678901234567890,"a":1}';
const VALUES = {
  sqlite: {
    stored: "typeof(data) as type, hex(data) as data, doc",
    wire: `${DOC},"state":"new"`,
    changes: { data: "AQI=", doc: '"text"' },
    after: ["blob", "0102", '"text"'],
  },
  postgresql: {
    stored: ["data", "doc", "exact", "tags", "amounts", "host"].map((name) => `${name}::text`),
    wire:
      `${DOC},"exact":"123456789012345678901234567890.1230","tags":["a \\"b\\"","NULL",null,"","{,\\\\}"],` +
      '"amounts":[[1.5,12345678901234567890.123],["NaN",null]],"moods":["sad"],"host":"10.0.0.1/8",' +
      '"span":"1 mon 02:00:00.000001","padded":"ab  ","small":-5,"code":"xy"',
    changes: { data: "AQI=", doc: '"text"', exact: "0.10", tags: '["x y"]', amounts: "[]", host: "10.0.0.9" },
    after: ["\\x0102", '"text"', "0.10", '{"x y"}', "{}", "10.0.0.9/32"],
  },
};

for (const dialect of ["sqlite", "postgresql"]) {
  describe.skipIf(dialect === "postgresql" && !hasPostgres)(`adopt on ${dialect}`, () => {
    let project, url, adopted, site, send, model, rows, ada;
    beforeAll(async () => {
      project = await createProject();
      url = await useDatabase(project, dialect, SCHEMAS[dialect]);
      adopted = await succeed(project, "adopt --app legacy --yes");
      await succeed(project, "migrate");
      ({ site, send, model, rows, ada } = await open(project, url));
    }, 90_000);
    afterAll(async () => {
      await site?.close();
      await project.close();
    });

    test("lists what it cannot model, with the reason", () => {
      const reasons = [
        "cheap is not modelled: it is a view",
        "stock is not modelled: its primary key has several columns",
        dialect === "sqlite"
          ? "Track.cover is not modelled: it holds values of several types"
          : "sample.host is a text field",
        "The foreign key from label (shop, item) to stock is not modelled",
        "node (root) to node is not modelled: it closes a circle",
        "The index track_title is not modelled",
        "ticket.number does not count up",
        dialect === "sqlite"
          ? "Track.released is a text field"
          : "event_early is not modelled: it is a partition",
      ];
      for (const reason of reasons) expect(adopted).toContain(reason);
    });

    test("reads, filters and sorts the values that are there", async () => {
      expect((await send("/tracks/1/")).data).toMatchObject({
        id: 1,
        artist: 1,
        price: "10.50",
        created: "2021-01-01T00:00:00.000Z",
        state: "draft",
        live: false,
      });
      expect((await send("/playlists/mix/")).data).toEqual({ id: "mix", name: "", tracks: [1, 2] });
      const ids = async (query) => (await send(`/tracks/?${query}`)).data.items.map(({ id }) => id);
      expect(await ids("ordering=-price")).toEqual([1, 2, 3]);
      expect(await ids("ordering=id&created=2021-01-01")).toEqual([1, 2]);
      expect(await ids("created__gt=2021-01-01T12:00:00Z")).toEqual([2]);
      expect(await ids("created=2021-01-01T01:00:00%2B01:00")).toEqual([1]);
      expect(await ids("price=9&artist=2&expand=artist")).toEqual([2]);
      const em = site.runtime.database.fork();
      const found = await em.find(model("Track"), {}, { orderBy: { created: "asc" }, populate: ["artist"] });
      expect(found.map(({ artist }) => artist.name)).toEqual(["Ash", "Birch", "Cedar"]);
      expect(found[0].created).toEqual(new Date("2021-01-01T00:00:00Z"));
      expect(await em.count(model("Track"), { created: { $lte: new Date("2021-01-01T00:00:00Z") } })).toBe(1);
      expect(await ids("state=draft&ordering=id")).toEqual([1, 2, 3]);
    });

    test("writes in the form that the database uses, through resources, the admin site and bulk", async () => {
      const made = await send("POST /tracks/", {
        title: "Four",
        artist: 3,
        created: "2022-02-02T12:00:00+02:00",
      });
      expect(made.data).toMatchObject({ id: 4, price: "0.99" });
      expect((await send("POST /tracks/", { title: "Four", artist: 3 })).status).toBe(409);
      expect((await send("POST /tickets/", { id: 70 })).data).toEqual({ id: 70, note: null });
      expect((await send("POST /playlists/", { id: "two", name: "" })).data.errors).toMatchObject([
        { path: "name" },
      ]);
      expect((await send("POST /tickets/", {})).status).toBe(400);
      expect((await send("PATCH /playlists/mix/", { tracks: [1, 4] })).data.tracks).toEqual([1, 4]);
      expect((await ada.get("legacy/track/?search=fo")).rows).toEqual(["Four"]);
      expectDone(
        await ada.submit("legacy/track/2/change/", { title: "Too", artist: "2", state: "it's out" }),
      );
      const em = site.runtime.database.fork();
      await bulk.create(em, model("Track"), [{ id: 9, title: "Nine", created: "2023-03-03T03:03:03Z" }]);
      await bulk.upsert(em, model("Track"), [
        { id: 1, title: "Won", artist: 1 },
        { title: "Ten", artist: 3, created: null },
      ]);
      expect(await rows(`select "ID", "Title", created_at from "Track" order by 1`)).toEqual([
        [1, "Won", "2021-01-01 00:00:00"],
        [2, "Too", "2021-01-01 23:30:00"],
        [3, "Three", null],
        [4, "Four", "2022-02-02 10:00:00"],
        [9, "Nine", "2023-03-03 03:03:03"],
        [10, "Ten", null],
      ]);
      const read = await bulk.read(em, model("Track"), { where: { artist: 2 } }).toArray();
      expect(read).toMatchObject([{ id: 2, price: "9.00", created: "2021-01-01T23:30:00.000Z" }]);
    });

    test("deletes by the database's rules, and takes a row's links with it", async () => {
      expect((await ada.get("legacy/artist/1/delete/")).status).toBe(200);
      await deleteRows(site.runtime.database.fork(), model("Artist"), { id: 1 });
      expect(await rows(`select "Name" from "Artists"`)).toEqual([["Cedar"]]);
      expect((await send("DELETE /tracks/1/")).status).toBeLessThan(300);
      const builder = site.runtime.database.fork().qb(model("Track"));
      expect(await builder.delete({ title: "Nine" }).execute()).toEqual({ affectedRows: 1 });
      expect((await send("/tracks/2/")).data.artist).toBeNull();
      expect(await rows(`select * from "PlaylistTrack"`)).toEqual([["mix", 4]]);
    });

    test("lets the database's defaults apply, shows their values, and never writes what it computes", async () => {
      const made = await send("POST /memos/", { body: "x", size: 50 });
      expect(made.data).toMatchObject({ at: "now", size: 1, stamp: expect.stringMatching(/Z$/) });
      expect((await send(`PATCH /memos/${made.data.id}/`, { body: "four" })).data.size).toBe(4);
      expect((await send("POST /memos/", { body: "given", at: "noon" })).data.at).toBe("noon");
      expect((await send("POST /memos/", { body: "none", at: null })).data.at).toBeNull();
      expectDone(await ada.submit("legacy/memo/add/", { body: "form" }));

      const [em, Memo] = [site.runtime.database.fork(), model("Memo")];
      const flushed = [{ body: "a", at: "one" }, { body: "bb" }].map((values) => em.create(Memo, values));
      await em.flush();
      expect(flushed).toMatchObject([
        { at: "one", size: 1 },
        { at: "now", size: 2, stamp: expect.any(Date) },
      ]);
      const statements = site.runtime.database.queryCount;
      await em.flush();
      expect(site.runtime.database.queryCount).toBe(statements);
      await expect(em.nativeUpdate(Memo, { id: 1 }, { size: 9 })).rejects.toMatchObject({
        errors: [{ path: "size" }],
      });
      const mixed = () => em.qb(Memo).insert([{ at: "x" }, { body: "y" }]);
      expect(mixed).toThrow("separate calls");
      await bulk.create(em, Memo, [
        { body: "left", size: 99 },
        { body: "set", at: "two" },
      ]);
      await bulk.upsert(em, Memo, [{ id: 1, body: "older" }, { body: "never" }]);
      expect(await rows("select body, at, size from memo order by id")).toEqual([
        ["older", null, 5],
        ["four", "now", 4],
        ["given", "noon", 5],
        ["none", null, 4],
        ["form", "now", 4],
        ["a", "one", 1],
        ["bb", "now", 2],
        ["left", "now", 4],
        ["set", "two", 3],
        ["never", "now", 5],
      ]);
    });

    test("pages through instants that differ by less than a millisecond", async () => {
      const type = dialect === "sqlite" ? "text" : "timestamptz";
      await site.runtime.database.execute(
        `update memo set stamp = cast('2020-01-01 00:00:00.000' || (900 - id) as ${type})`,
      );
      const all = (await rows("select id from memo order by stamp")).flat();
      for (const [ordering, expected] of [
        ["stamp", all],
        ["-stamp", all.toReversed()],
      ]) {
        const ids = [];
        for (let cursor = ""; cursor !== null && ids.length < 50; ) {
          const { data } = await send(
            `/memos/?ordering=${ordering}&page_size=3${cursor && `&cursor=${cursor}`}`,
          );
          ids.push(...data.items.map(({ id }) => id));
          cursor = data.next_cursor;
        }
        expect(ids).toEqual(expected);
      }
    });

    test("serves tables and columns of any name, and keys to other columns than the id", async () => {
      const line = { unit_price: "2.50", it_s_odd: "why? $1", maker: "Cedar", column_2020: 7 };
      const made = await send("POST /order_lines/", line);
      expect(made.data).toMatchObject({ id: 2, ...line });
      expect((await send("POST /order_lines/", line)).data.errors).toMatchObject([{ path: "it_s_odd" }]);
      expect((await send("POST /order_lines/", { maker: "Nobody" })).data.errors).toMatchObject([
        { path: "maker" },
      ]);
      const changed = await send("PATCH /order_lines/1/", { unit_price: 11, tickets: [70] });
      expect(changed.data).toMatchObject({ unit_price: "11.00", tickets: [70] });
      const listed = await send("/order_lines/?ordering=-unit_price&maker__name=Cedar&expand=maker");
      expect(listed.data.items).toMatchObject([{ id: 1, maker: { id: 3 } }, { id: 2 }]);
      expectDone(await ada.submit("legacy/order_line/2/change/", { it_s_odd: "<b>" }));

      const [em, Line] = [site.runtime.database.fork(), model("OrderLine")];
      const options = {
        orderBy: { unit_price: "desc" },
        populate: ["maker", "tickets"],
        strategy: "joined",
        limit: 5,
      };
      const found = await em.find(Line, { unit_price: { $gt: 1 }, maker: { id: 3 } }, options);
      expect(found.map((row) => [row.id, row.maker.id, row.tickets.length])).toEqual([
        [1, 3, 1],
        [2, 3, 0],
      ]);
      await send("PATCH /order_lines/2/", { memo: "text", memo_2: 2 });
      for (const row of found) row.column_2020 = row.id;
      await em.flush();
      await bulk.upsert(em, Line, [{ id: 1, it_s_odd: "one" }, { it_s_odd: "three" }]);
      expect(await bulk.read(em, Line, { where: { it_s_odd: "one" } }).toArray()).toMatchObject([
        { id: 1, column_2020: 1 },
      ]);
      expect((await send("DELETE /order_lines/1/")).data.deleted).toEqual({
        "legacy/OrderLine": 1,
        "legacy/OrderLine.tickets": 1,
      });
      expect(
        await rows(`select "2020", memo_id, memo, "constructor" from "Order. Lines?" order by 1 nulls last`),
      ).toEqual([
        [2, 2, "text", null],
        [null, null, null, null],
      ]);
    });

    test("keeps every byte and digit of the types that mindoff would not make", async () => {
      const { stored, wire, changes, after } = VALUES[dialect];
      const read = () => rows(`select ${stored} from sample where id = 1`);
      const before = await read();
      const { text } = await send("/samples/1/");
      expect(text).toContain(wire);
      // Neither sending it back nor saving its form rewrites anything.
      const body = text.slice(text.indexOf('{"id"'), text.lastIndexOf("}"));
      expect((await send("PUT /samples/1/", parseExactJson(body))).text).toContain(wire);
      expectDone(await ada.submit("legacy/sample/1/change/", {}));
      expect(await read()).toEqual(before);

      const { id: _, ...values } = parseExactJson(body);
      const [em, Sample] = [site.runtime.database.fork(), model("Sample")];
      const copy = async () => (await send(`/samples/${await em.count(Sample)}/`)).text;
      expect((await send("POST /samples/", values)).text).toContain(wire);
      for (const format of ["csv", "json", "xlsx"]) {
        const file = project.path(`samples.${format}`);
        await bulk.read(em, Sample, { where: { id: 1 }, fields: Object.keys(values) }).toFile(file);
        expect(await bulk.create(em, Sample, Bun.file(file))).toMatchObject({ rejections: [] });
        expect(await copy()).toContain(wire);
      }
      await bulk.update(em, Sample, [
        { id: 2, ...values },
        { id: 3, data: "" },
      ]);
      expect((await send("/samples/2/")).text).toContain(wire);
      expect((await send("/samples/3/")).data.data).toBe("");

      expectDone(await ada.submit("legacy/sample/1/change/", changes));
      expect(await read()).toEqual([after]);
      expect((await send("PATCH /samples/1/", { data: "not base64" })).status).toBe(400);
      if (dialect === "sqlite") return;
      expect((await send("POST /langs/", { id: "de" })).data.id).toBe("de   ");
      const lang = (await send("/langs/en/")).data;
      expect(lang).toEqual({
        id: "en   ",
        until: "infinity",
        ratio: "NaN",
        since: "0044-03-15 BC",
        ends: "infinity",
        share: "NaN",
        first: "0044-03-15 00:00:00 BC",
      });
      expect((await send("PUT /langs/en/", lang)).data).toEqual(lang);
      const bare = (await send("POST /samples/", {})).data;
      expect(bare).toMatchObject({ tags: ["new"], number: 102, serial: 6, span: "1 day" });
      const row = em.create(Sample, { doc: "text", amounts: [1] });
      await em.flush();
      expect(row).toMatchObject({ tags: ["new"], span: "1 day", twice: [1, 1] });
      row.amounts.push(2);
      await em.flush();
      expect(row.twice).toEqual([1, 2, 1, 2]);
      expect((await send(`/samples/${row.id}/`)).data).toMatchObject({ doc: "text", amounts: [1, 2] });
      for (const bad of [
        { tags: [1] },
        { amounts: [[1], 2] },
        { host: "nowhere" },
        { small: 40_000 },
        { code: "abcd" },
      ])
        expect((await send("PATCH /samples/1/", bad)).status).toBe(400);
      const ids = async (query) => (await send(`/samples/?${query}`)).data.items.map(({ id }) => id);
      expect(await ids("exact__lt=1&host__contains=0.9")).toEqual([1]);
    });

    test("the admin site leaves alone the odd values that another program wrote", async () => {
      const isSqlite = dialect === "sqlite";
      await site.runtime.database.execute(
        isSqlite
          ? `insert into odd values (1, null, x'', 'a' || char(0, 13) || ' ', 9e999, '2021-02-30', ''), (2, null, null, '', null, null, ' a ')`
          : `insert into odd values (1, null, '', E' a\\r', 'a', 'en', '{}', 'null', 'NaN', 'NaN', 'infinity', '2030-01-01 10:00:00.123456Z', ''),
              (2, null, null, '', '', null, '{""}', '""', '-Infinity', 1.50, '0044-03-15 BC', null, ' a ')`,
      );
      const all = isSqlite
        ? 'quote(data), hex(body), quote("Größe"), day, word'
        : "cast(to_jsonb(odd) - 'note' as text) as whole, doc is null";
      const read = () => rows(`select ${all} from odd order by id`);
      const before = await read();
      for (const [id, word] of [
        [1, ""],
        [2, " a "],
      ]) {
        const page = await ada.get(`legacy/odd/${id}/change/`);
        if (id === 1) expect(page.text).not.toContain('type="date"');
        // As a browser sends them.
        const sent = { word, ...(isSqlite && id === 1 && { body: "a\uFFFD\r\n " }) };
        expectDone(await page.submit(sent));
        expectDone(await page.submit({ ...sent, note: "edited" }));
      }
      expect(await read()).toEqual(before);
      expect(await rows("select note from odd")).toEqual([["edited"], ["edited"]]);
      const grosse = isSqlite ? "Infinity" : "NaN";
      expect((await send("/odds/1/")).data).toMatchObject({ data: "", grosse });
      expect((await send("PATCH /odds/1/", { note: "again" })).data).toMatchObject({ grosse });
      const exported = bulk.read(site.runtime.database.fork(), model("Odd"), { where: { id: 1 } });
      expect(await exported.toArray()).toMatchObject([{ grosse }]);
      expectDone(await ada.submit("legacy/odd/1/change/", { "data.null": "true" }));
      expect((await send("/odds/1/")).data.data).toBeNull();
    });

    if (dialect === "postgresql") {
      test("change says what an adopted column must be told, and refuses to rewrite its rows", async () => {
        const { warnings, changes } = await project.plan("change legacy/Track mood:enum=glad,lost:null");
        expect(warnings.join()).toMatch(/Track.mood is adopted.*add "lost".*rows that hold "sad"/s);
        expect(changes.filter(({ path }) => path.startsWith("migrations"))).toEqual([]);
        await expect(
          project.plan("change legacy/Track mood:enum=glad,low --rename mood.sad=low"),
        ).rejects.toThrow("adopted columns are never migrated");
        const retyped = await project.plan("change legacy/Lang ratio:float:null");
        expect(retyped.warnings.join()).toContain("loses asText: true");
      }, 90_000);
    }

    test("counts the rows outside the models that a deletion takes, changes or is blocked by", async () => {
      await site.runtime.database.execute(`insert into stock values (1, 70, 5), (2, 70, 6);
        insert into shelf values (1, 1, 70, null, null), (1, 2, null, 1, 1), (1, 3, null, 1, 2), (2, 1, null, null, null);
        insert into label (id, shop, item) values (1, 1, 70), (2, null, null);
        insert into visit values (70), (70), (null)`);
      const refused = await send("DELETE /memos/1/");
      expect([refused.status, refused.data]).toEqual([409, { protected: { stock: 1 } }]);
      expect((await ada.get("legacy/memo/1/delete/")).text).toContain("1 row of stock");

      const effects = {
        total: 7,
        deleted: { "legacy/Ticket": 1, "legacy/Label": 1, stock: 2, shelf: 3 },
        updated: { visit: 2 },
      };
      expect((await send("/tickets/70/delete_preview/")).data).toEqual(effects);
      expect((await ada.get("legacy/ticket/70/delete/")).text).toContain("3 rows of shelf");
      expect((await send("DELETE /tickets/70/")).data).toEqual(effects);
      const left = ["stock", "shelf", "label", "visit where ticket is null"].map(
        (each) => `(select count(*) from ${each})`,
      );
      expect(await rows(`select ${left.map((each, at) => `${each} as n${at}`)}`)).toEqual([[0, 1, 1, 3]]);
      await send("POST /tickets/", { id: 70 });
    });

    test("migrates a new field, and never changes or drops what was there", async () => {
      await succeed(project, "makemigrations --check");
      await project.generate(
        "field legacy/Track rating:int:default=3 cowriter:fk=Artist:null",
        "remove resource legacy/tickets --yes",
      );
      await project.generate("rename field legacy/Track.live is_live --yes");
      project.replace("apps/legacy/models/artist.ts", "max: 20", "max: 10");
      await succeed(project, "makemigrations");
      await succeed(project, "migrate");
      const later = Object.entries(snapshot(project.root, `migrations/${dialect}`)).find(([, text]) =>
        text.includes("rating"),
      );
      expect(later[1].split("mindoff:down")[0]).not.toMatch(/drop table|drop column|"Name"|"Live"/);
      expect(await rows(`select rating, cover from "Track" where "ID" = 2`)).toEqual([[3, null]]);
      expect(await rows("select number from ticket")).toEqual([[70]]);
      const samples = (await send("/samples/")).text;
      await succeed(project, "dumpdata dump.jsonl");
      await succeed(project, "loaddata dump.jsonl --replace --yes");
      expect((await send("/samples/")).text).toBe(samples);
      expect(await rows(`select created_at from "Track" where "ID" = 2`)).toEqual([["2021-01-01 23:30:00"]]);
      const fresh = dialect === "sqlite" ? "sqlite:new.db" : await newPostgresUrl();
      expect(await succeed(project, "migrate", { env: { DATABASE_URL: fresh } })).toContain("adopt_legacy");
    }, 90_000);
  });
}

test("adopt only reads the database, by each door, writes a project that passes, and is undone", async () => {
  await using project = await createProject();
  project.write(".env", "DATABASE_URL=sqlite:old.db\n");
  await expect(project.plan("adopt")).rejects.toThrow("There is no database at sqlite:old.db");
  {
    using database = new Database(project.path("old.db"));
    database.run(SCHEMAS.sqlite);
  }
  const bytes = readFileSync(project.path("old.db"));
  const start = project.snapshot();
  const dry = await project.mindoff("adopt --dry-run --json");
  const { changes, warnings } = JSON.parse(dry.stdout);
  expect(changes).toContainEqual(expect.objectContaining({ path: "apps/legacy/models/order_line.ts" }));
  expect(warnings).toContain("cheap is not modelled: it is a view.");
  // The TUI plans again on consent, and writes only what it showed.
  const shown = await project.plan("adopt");
  await Bun.sleep(1000 - (Date.now() % 1000));
  expect((await project.plan("adopt")).changes).toEqual(shown.changes);
  const plop = await loadBuiltInPlop(project.root);
  const preview = await runPlopGenerator(plop, "adopt", { app: "legacy", "dry-run": true });
  expect(preview.join()).toContain("! cheap is not modelled");
  await expect(runPlopGenerator(plop, "adopt", { app: "legacy" })).rejects.toThrow("add --yes");
  expect(project.snapshot()).toEqual(start);
  await runPlopGenerator(plop, "adopt", { app: "legacy", yes: true });
  await project.verify();
  await project.generate("change legacy/Artist name:string:max=10:unique:blank --yes");
  expect((await project.generate("undo --yes")).next).toEqual(["bun test"]);
  await expect(project.plan("adopt")).rejects.toThrow("no table left to adopt");
  await project.generate("undo --yes");
  expect(project.snapshot()).toEqual(start);
  expect(readFileSync(project.path("old.db"))).toEqual(bytes);
}, 120_000);
