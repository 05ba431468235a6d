import {
  ApiError,
  allowAny,
  defineModel,
  definePermission,
  defineResource,
  defineSerializer,
  field,
  isAdmin,
  isOwner,
  or,
  UserModel,
} from "../../../runtime/index.ts";

// Resources with every kind of field, whose related rows are hidden in every way, and seeded rows and requests.

const optional = { null: true };
const everyKind = () => ({
  name: field.string(),
  notes: field.text(optional),
  stock: field.int(optional),
  serial: field.bigint(optional),
  weight: field.float(optional),
  price: field.decimal({ ...optional, precision: 24 }),
  is_new: field.boolean(optional),
  day: field.date(optional),
  hour: field.time(optional),
  seen_at: field.datetime(optional),
  local_at: field.datetime({ ...optional, zoneless: true }),
  token: field.uuid(optional),
  size: field.enum(["small", "large"], optional),
  details: field.json(optional),
  scan: field.file(optional),
});
const VALUES = {
  name: ["a", "B", 'é "😀"\\', "a b"],
  notes: [null, "", "line\nbreak\u2028"],
  stock: [null, -1, 0, 7],
  serial: [null, 1n, 9007199254740993n],
  weight: [null, 0.1, -2, 1e21],
  price: [null, "9.10", "10.50", "1234567890123456789.00"],
  is_new: [null, true, false],
  day: [null, "1999-12-31", "2030-01-01"],
  hour: [null, "00:00:00", "23:59:01"],
  seen_at: [null, new Date(0), new Date("2030-01-31T12:00:00.120Z")],
  local_at: [null, new Date("2030-01-31T12:00:00Z")],
  token: [null, "0190a1b2-c3d4-7e5f-8a9b-0c1d2e3f4a5b"],
  size: [null, "small", "large"],
  details: [null, { a: [1, null] }, "text", 3],
};

const KINDS = ["id", ...Object.keys(everyKind())];

const toUser = () => field.fk(() => UserModel);
const to = (target, options) => field.fk(target, { ...optional, ...options });
const Shelf = defineModel("shop/Shelf", { id: "int", softDelete: true, fields: everyKind() });
const Diary = defineModel("shop/Diary", { id: "int", fields: { name: field.string(), owner: toUser() } });
const Vault = defineModel("shop/Vault", { id: "int", fields: { name: field.string() } });
const Series = defineModel("shop/Series", {
  id: "string",
  fields: { name: field.string(), code: field.slug({ unique: true }), shelf: to(() => Shelf) },
});
export const Book = defineModel("shop/Book", {
  softDelete: true,
  fields: {
    ...everyKind(),
    code: field.slug({ unique: true }),
    author: toUser(),
    shelf: to(() => Shelf, { related: "books" }),
    diary: to(() => Diary),
    vault: to(() => Vault),
    series: to(() => Series, { related: "books" }),
    sequel: to(() => Book),
    shelves: field.m2m(() => Shelf),
  },
});

const KEYS = ["author", "shelf", "diary", "vault", "series", "sequel"];
export const BookSerializer = defineSerializer(Book, {
  fields: [...KINDS, "code", ...KEYS],
  keys: { "$é-notes": "notes", constructor: "size" },
});
const ShelfSerializer = defineSerializer(Shelf, { fields: KINDS });
const RichSerializer = defineSerializer(Book, {
  fields: ["id", "name", "code", "stock", "price", "author", "shelf", "diary", "series", "shelves"],
  nested: { shelf: () => ShelfSerializer },
  naturalKeys: { series: "code" },
  computed: { loud: (book) => book.name.toUpperCase() },
});

const open = { permissions: [allowAny], rateLimit: null };
const books = { ...open, serializer: BookSerializer, relations: KEYS, pageSize: 5 };
const isStocked = definePermission({ filter: () => ({ stock: { $gte: 0 } }) });

function refuseStrangers({ user }) {
  if (!user) throw new ApiError("PERMISSION_DENIED");
  return { name: { $ne: user.username } };
}

export const library = {
  models: [Shelf, Diary, Vault, Series, Book],
  routes: {
    books: defineResource(books),
    mine: defineResource({ ...books, owner: "author", pagination: "offset", ordering: ["-price"] }),
    coded: defineResource({
      ...books,
      permissions: [isAdmin],
      lookup: "code",
      pagination: "none",
      pageSize: undefined,
    }),
    judged: defineResource({ ...books, permissions: [or(isOwner("author"), isStocked)] }),
    rich: defineResource({
      ...books,
      serializer: RichSerializer,
      relations: ["author", "diary", "series", "shelves"],
    }),
    shelved: defineResource({ ...books, path: "shelves/:shelf/books" }),
    shelves: defineResource({ ...open, serializer: ShelfSerializer, relations: ["books"] }),
    diaries: defineResource({
      ...open,
      serializer: defineSerializer(Diary, { fields: ["id", "name"] }),
      owner: "owner",
    }),
    vaults: defineResource({
      ...open,
      serializer: defineSerializer(Vault, { fields: ["id", "name"] }),
      scope: refuseStrangers,
    }),
    series: defineResource({
      ...open,
      serializer: defineSerializer(Series, { fields: ["id", "name", "code", "shelf"] }),
      relations: ["shelf"],
    }),
  },
};

export function chooser(seed) {
  let state = seed;
  return (choices) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return choices[Math.floor((state / 2 ** 32) * choices.length)];
  };
}

const upTo = (count) => Array.from({ length: count }, (_, at) => at + 1);
const BOOKS = 24;
export const bookId = (number) => `00000000-0000-7000-a000-${`${number}`.padStart(12, "0")}`;

export async function fillLibrary({ em, ann, bob }, pick) {
  const values = () => ({
    ...Object.fromEntries(Object.entries(VALUES).map(([name, choices]) => [name, pick(choices)])),
    scan: pick([null, null, new File(["text"], "a.txt", { type: "text/plain" })]),
    deleted_at: pick([null, null, null, new Date(0)]),
  });
  for (const id of upTo(5)) em.create(Shelf, { ...values(), id });
  for (const id of upTo(3)) {
    em.create(Diary, { id, name: pick(VALUES.name), owner: [ann, bob][id % 2].id });
    em.create(Vault, { id, name: ["ann", "bob", "a"][id - 1] });
    em.create(Series, { id: `s${id}`, name: pick(VALUES.name), code: `c${id}`, shelf: id });
  }
  await em.flush();
  for (const number of upTo(BOOKS)) {
    em.create(Book, {
      ...values(),
      id: bookId(number),
      code: `b${number}`,
      author: pick([ann, bob]).id,
      shelf: pick([null, ...upTo(5)]),
      diary: pick([null, ...upTo(3)]),
      vault: pick([null, ...upTo(3)]),
      series: pick([null, "s1", "s2", "s3"]),
      sequel: pick([null, ...upTo(number - 1).map(bookId)]),
      shelves: upTo(pick([0, 1, 3])),
    });
    await em.flush();
  }
}

const EXPANSIONS = [
  "",
  "",
  "author",
  "author",
  "shelf",
  "diary,author",
  "vault",
  "sequel,shelf",
  "series.shelf",
  "series,diary",
  KEYS.join(),
  "nothing",
];
const ORDERINGS = [
  "",
  "",
  "",
  "-id",
  "price,-name",
  "-serial",
  "seen_at,-weight",
  "-shelf.price,day",
  "diary.name",
  "author.username,-stock",
];
const FILTERS = [
  "",
  "",
  "",
  "",
  "stock__gte=0",
  "search=a",
  "diary__name=a",
  "shelf__isnull=false",
  "name=nobody",
];

/** A list or a retrieve, as a path and a query. Some are mistaken, and some name no row. */
export function randomRead(pick) {
  const route = pick([
    "books",
    "books",
    "books",
    "mine",
    "coded",
    "judged",
    "rich",
    `shelves/${pick(upTo(5))}/books`,
  ]);
  const expand = `expand=${pick(EXPANSIONS)}`;
  const number = pick(upTo(BOOKS + 2));
  const key =
    route === "coded"
      ? `b${number}`
      : pick([bookId(number), bookId(number), bookId(number).toUpperCase(), "x"]);
  const paging = { mine: ["", "offset=3", "limit=2&offset=99"], coded: [""] }[route] ?? [
    "",
    "",
    "page=2",
    "page=9",
    "page_size=50",
  ];
  const list = `${route}/?${[expand, `ordering=${pick(ORDERINGS)}`, pick(FILTERS), pick(paging)].join("&")}`;
  const shelf = `shelves/${pick(["", `${number % 7}/`, "99999999999/"])}${pick(["", "?expand=books"])}`;
  return pick([list, list, list, `${route}/${key}/?${expand}`, `${route}/${key}/?${expand}`, shelf]);
}
