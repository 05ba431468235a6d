import { beforeEach, describe, expect, test } from "bun:test";
import { Country, catalog, Item, ItemSerializer, Maker, Tag } from "./catalog.ts";
import { errorsOf, onBothApis, valuesOf, walk } from "./support.ts";

onBothApis("lists", catalog, (api) => {
  const names = async (query, path = "items") => valuesOf(await api.anyone(`${path}/?${query}`), "name");

  describe("of three items", () => {
    beforeEach(async () => {
      const country = await api.make(Country, { id: "se", name: "Sweden" });
      const acme = await api.make(Maker, { name: "Acme", year: 1950, country });
      const bolt = await api.make(Maker, { name: "Bolt" });
      const [red, blue] = [await api.make(Tag, { label: "red" }), await api.make(Tag, { label: "blue" })];
      await api.make(Item, {
        name: "Ápple 100%",
        notes: "a_b",
        stock: 5,
        serial: "9007199254740993",
        weight: 0.1,
        price: "9.50",
        released: "2024-02-29",
        seen_at: "2024-12-31T23:30:00Z",
        size: "small",
        details: { a: [1] },
        maker: acme,
        tags: [red, blue],
      });
      await api.make(Item, {
        name: "Box 1000",
        notes: "axb, back\\slash",
        stock: 10,
        serial: "9007199254740992",
        weight: 2,
        price: "100000000000000000000.01",
        is_active: false,
        released: "2025-02-01",
        seen_at: "2025-01-01T00:30:00Z",
        size: "large",
        maker: bolt,
        tags: [blue],
      });
      await api.make(Item, { name: "Cup" });
    });
    const [A, B, C] = ["Ápple 100%", "Box 1000", "Cup"];

    test("rows look as the serializer shows them", async () => {
      const { data } = await api.anyone("items/");
      const rows = await api.database.fork().find(Item, {}, { orderBy: { id: "asc" } });
      expect(data).toEqual({
        items: await ItemSerializer.load(rows),
        page: 1,
        page_size: 20,
        total: 3,
        next_cursor: null,
      });
    });

    test("every operator filters", async () => {
      const cases = {
        "stock=5": [A],
        "stock__gt=5": [B],
        "stock__gte=5": [A, B],
        "stock__lt=10": [A],
        "stock__lte=99999999999": [A, B],
        "stock__gt=-1": [A, B],
        "stock__in=5,7": [A],
        "stock__in=5&stock__in=10": [A, B],
        "stock__in=": [],
        "stock__isnull=true": [C],
        "stock__isnull=false": [A, B],
        "serial=9007199254740993": [A],
        "weight=0.1": [A],
        "weight__gt=1e0": [B],
        "price=9.5": [A],
        "price__gt=10": [B],
        "price__gt=100000000000000000000.005": [B],
        "price__in=9.500,1": [A],
        "is_active=false": [B],
        "size=large": [B],
        "size__in=small,large": [A, B],
        "details__isnull=false": [A],
        "name__contains=pple": [A],
        "name__contains=PPLE": [],
        "name__icontains=áPP": [A],
        "name__icontains=BOX": [B],
        "name__startswith=C": [C],
        "name__startswith=up": [],
        "name__contains=100%25": [A],
        "name__startswith=%25": [],
        "notes__contains=a_b": [A],
        "notes__icontains=%5C": [B],
        "notes__in=axb, back%5Cslash&notes__in=x": [B],
        "released__year=2024": [A],
        "released__month=2": [A, B],
        "released__day=29": [A],
        "released__gte=2025-01-01": [B],
        "seen_at__year=2025": [B],
        "seen_at__day=31&seen_at__month=12": [A],
        "seen_at__gt=2025-01-01T01:00:00%2B01:00": [B],
        "seen_at__gt=2025-01-01T01:00:00+01:00": [B],
        "stock__gte=5&is_active=true": [A],
      };
      for (const [query, expected] of Object.entries(cases))
        expect([query, await names(query)]).toEqual([query, expected]);
    });

    test("filters cross relations, and repeat no row", async () => {
      const cases = {
        "maker=1": [A],
        "maker__in=1,2": [A, B],
        "maker__isnull=true": [C],
        "maker__name=Bolt": [B],
        "maker__year=1950": [A],
        "maker__year__isnull=true": [B, C],
        "maker__country=se": [A],
        "maker__country__name__startswith=Swe": [A],
        "tags=2": [A, B],
        "tags__in=1,2": [A, B],
        "tags__isnull=true": [C],
        "tags__label__contains=e": [A, B],
        "tags__label=red&tags__id=2": [],
      };
      for (const [query, expected] of Object.entries(cases))
        expect([query, await names(query)]).toEqual([query, expected]);
      expect((await api.anyone("items/?tags__in=1,2&page_size=1")).data.total).toBe(2);
      expect(await names("items__stock__gt=5", "makers")).toEqual(["Bolt"]);
      expect(await names("items__tags__label=red", "makers")).toEqual(["Acme"]);
    });

    test("search finds every word, as plain text in any case", async () => {
      expect(await names("search=100")).toEqual([A, B]);
      expect(await names("search=%25")).toEqual([A]);
      expect(await names("search=_")).toEqual([A]);
      expect(await names("search=BOX+slash")).toEqual([B]);
      expect(await names("search=áPPLE")).toEqual([A]);
      expect(await names("search=box+cup")).toEqual([]);
      expect(await names("search=")).toEqual([A, B, C]);
      expect(await names("search=sweden", "makers")).toEqual(["Acme"]);
      expect(await names("search=box", "makers")).toEqual(["Bolt"]);
    });

    test("ordering sorts numbers as numbers, and null as the largest", async () => {
      expect(await names("ordering=price")).toEqual([A, B, C]);
      expect(await names("ordering=-price")).toEqual([C, B, A]);
      expect(await names("ordering=serial")).toEqual([B, A, C]);
      expect(await names("ordering=-is_active,-stock")).toEqual([C, A, B]);
      expect(await names("ordering=-maker__name")).toEqual([C, B, A]);
      expect(await names("ordering=maker.country.name")).toEqual([A, B, C]);
      expect(await names("", "makers")).toEqual(["Bolt", "Acme"]);
    });

    test("expand shows related rows, two deep", async () => {
      const { data } = await api.anyone("items/?expand=maker.country,tags");
      expect(data.items.map(({ maker, tags }) => ({ maker, tags }))).toEqual([
        {
          maker: { id: 1, name: "Acme", year: 1950, country: { id: "se", name: "Sweden" } },
          tags: [
            { id: 1, label: "red" },
            { id: 2, label: "blue" },
          ],
        },
        { maker: { id: 2, name: "Bolt", year: null, country: null }, tags: [{ id: 2, label: "blue" }] },
        { maker: null, tags: [] },
      ]);
      const maker = await api.anyone("makers/2/?expand=items__tags");
      expect(maker.data.items).toMatchObject([{ name: B, tags: [{ label: "blue" }] }]);
    });

    test("what is not readable is refused by name, exactly as what does not exist", async () => {
      for (const template of ["$=1", "$__gt=1", "ordering=$", "ordering=-$", "expand=$"]) {
        const refusal = async (name, path = "items") => {
          const response = await api.anyone(`${path}/?${template.replace("$", name)}`);
          expect([response.status, response.code]).toEqual([400, "VALIDATION_ERR"]);
          expect(response.text).toContain(name.split("__").at(-1));
          return errorsOf(response).join().replace(name, "$");
        };
        for (const name of ["cost", "internal", "key"]) {
          expect(await refusal(name)).toBe(await refusal("absent"));
          expect(await refusal(`items__${name}`, "makers")).toBe(await refusal("items__absent", "makers"));
        }
      }
      expect((await api.anyone("items/?cos=1")).text).not.toContain("cost");
      expect(await names("search=unlisted")).toEqual([]);
    });

    test("mistakes in a query come together", async () => {
      const response = await api.anyone(
        "items/?page=0&page_size=201&expand=tags.items&ordering=tags&stock=x&size=huge&name__year=1&nme=a&price=1&price=2&released__month=13&maker__country__name__x=1",
      );
      expect(errorsOf(response)).toEqual([
        "page_size: range",
        "page: range",
        "expand: unknown_relation",
        "ordering: unknown_field",
        "stock: type",
        "size: enum",
        "name__year: unknown_operator",
        "nme: unknown_field",
        "price: duplicate",
        "released__month: type",
        "maker__country__name__x: unknown_operator",
      ]);
      expect(response.text).toContain('Did you mean \\"name\\"');
      expect(errorsOf(await api.anyone("items/?maker__items__tags__label=red"))).toEqual([
        "maker__items__tags__label: unknown_relation",
      ]);
      expect(errorsOf(await api.anyone("items/?expand=maker.items.tags"))).toEqual([
        "expand: unknown_relation",
      ]);
    });
  });

  async function makeTies(count) {
    const makers = [await api.make(Maker), await api.make(Maker), null];
    const pick = (values, at) => values[at % values.length];
    for (let at = 0; at < count; at++) {
      api.em.create(Item, {
        name: pick(["a", "b"], at),
        stock: pick([1, null, 2], at),
        price: pick(["-1.00", "10.00", "9.00", null], at),
        weight: pick([0.1 + 0.2, 1e-7, null, 5e300, 0.3], at),
        serial: pick([2n ** 63n - 1n, 2n ** 63n - 2n, null], at),
        is_active: at % 5 === 0,
        seen_at: pick([new Date(1), null, new Date(2)], at >> 1),
        maker: pick(makers, at >> 2),
      });
    }
    await api.em.flush();
  }

  test("pages and cursors give each row once, whatever ties and nulls there are", async () => {
    await makeTies(13);
    const orders = [
      "",
      "-id",
      "name",
      "stock",
      "-stock",
      "price,-stock",
      "-price,stock",
      "weight",
      "-serial",
    ];
    for (const ordering of [...orders, "is_active,-seen_at", "maker,name", "-maker__name,price"]) {
      const url = `items/?ordering=${ordering}&page_size=`;
      const whole = valuesOf(await api.anyone(`${url}200`), "id");
      const paged = [];
      for (const page of [1, 2, 3]) paged.push(...valuesOf(await api.anyone(`${url}5&page=${page}`), "id"));
      const walked = (await walk(api.anyone, `${url}2`)).map(({ id }) => id);
      expect(new Set(whole).size).toBe(13);
      expect({ ordering, paged, walked }).toEqual({ ordering, paged: whole, walked: whole });
    }
  });

  test("`in` takes a JSON array, for values that hold commas or many digits", async () => {
    await api.make(Item, { name: "a,b", serial: "9223372036854775807" });
    await api.make(Item, { name: "[a]", serial: "9223372036854775806" });
    const found = async (query) => valuesOf(await api.anyone(`items/?${query}`), "name");
    expect(await found('name__in=["a,b"]')).toEqual(["a,b"]);
    expect(await found("serial__in=[9223372036854775806,1]")).toEqual(["[a]"]);
    expect(await found("name__in=[a]")).toEqual(["[a]"]);
    expect(await found("name__in=[]")).toEqual([]);
  });

  test("a page says where it is", async () => {
    await makeTies(5);
    const first = (await api.anyone("items/?page_size=2&page=2")).data;
    expect(first).toMatchObject({ page: 2, page_size: 2, total: 5 });
    const next = (await api.anyone(`items/?page_size=2&page=2&cursor=${first.next_cursor}`)).data;
    expect(next).toMatchObject({ items: { length: 1 }, page: null, total: 5, next_cursor: null });
    expect((await api.anyone("items/?page=9")).data).toMatchObject({ items: [], page: 9, total: 5 });
    expect((await api.anyone("makers/")).data.page_size).toBe(2);
    expect(errorsOf(await api.anyone("makers/?page_size=6"))).toEqual(["page_size: range"]);
    expect(errorsOf(await api.anyone(`items/?ordering=name&cursor=${first.next_cursor}`))).toEqual([
      "cursor: cursor",
    ]);
  });

  test("a cursor keeps its place while rows come and go", async () => {
    for (const name of "bdfh") await api.make(Item, { name });
    const items = await walk(api.anyone, "items/?ordering=name&page_size=2", async (seen) => {
      await api.anyone(`DELETE items/${seen.at(-1).id}/`);
      await api.make(Item, { name: "a" });
    });
    expect(items.map(({ name }) => name).join("")).toBe("bdfh");
  });

  test("a cursor stays short when the sorted text is long", async () => {
    for (const name of "cabd") await api.make(Item, { name, notes: "x".repeat(20_000) + name });
    const url = "items/?ordering=notes&page_size=1";
    const { items, next_cursor } = (await api.anyone(url)).data;
    expect(next_cursor.length).toBeLessThan(200);
    expect((await walk(api.anyone, url)).map(({ name }) => name).join("")).toBe("abcd");
    await api.anyone(`DELETE items/${items[0].id}/`);
    expect(valuesOf(await api.anyone(`${url}&cursor=${next_cursor}`), "name")).toEqual(["b"]);
  });

  test("the number of queries does not grow with the rows", async () => {
    const queriesAfter = async (rows) => {
      for (let at = 0; at < rows; at++) await api.make(Item, { maker: { country: {} }, tags: [{}, {}] });
      const before = api.database.queryCount;
      await api.anyone("items/?expand=maker.country,tags");
      return api.database.queryCount - before;
    };
    expect([await queriesAfter(1), await queriesAfter(10)]).toEqual([4, 4]);
  });

  test("an expansion that multiplies into a huge response is refused", async () => {
    const maker = await api.make(Maker);
    await api.em.insertMany(
      Item,
      Array.from({ length: 150 }, () => ({ name: "x", maker: maker.id })),
    );
    expect((await api.anyone("items/?expand=maker.items")).status).toBe(200);
    expect(errorsOf(await api.anyone("items/?expand=maker.items&page_size=200"))).toEqual([
      "expand: max_length",
    ]);
  });
});
