import { scope, type } from "arktype";
import {
  ApiError,
  allowAny,
  basicAuthentication,
  collectionAction,
  defineApi,
  defineApp,
  defineConfig,
  defineModel,
  defineResource,
  defineSerializer,
  field,
  isAdmin,
  isAuthenticatedOrReadOnly,
  respond,
  rowAction,
  tokenAuthentication,
  UserModel,
} from "../../../runtime/index.ts";

export const ShelfModel = defineModel("library/Shelf", {
  id: "int",
  fields: {
    name: field.string({ max: 40, unique: true }),
    above: field.fk(() => ShelfModel, { null: true, onDelete: "set_null" }),
  },
});

export const TagModel = defineModel("library/Tag", { id: "string", fields: { label: field.string() } });

export const BookModel = defineModel("library/Book", {
  softDelete: true,
  fields: {
    title: field.string({ min: 1, max: 60 }),
    blurb: field.text({ null: true }),
    pages: field.int({ min: 1, default: 1 }),
    copies: field.bigint({ null: true }),
    weight: field.float({ null: true }),
    price: field.decimal({ precision: 8, scale: 2, default: "0.00" }),
    in_print: field.boolean({ default: true }),
    released: field.date({ null: true }),
    seen_at: field.datetime({ default: "now" }),
    serial: field.uuid({ null: true, unique: true }),
    contact: field.email({ null: true }),
    site: field.url({ null: true }),
    handle: field.slug({ null: true }),
    notes: field.json({ null: true }),
    cover: field.file({ null: true }),
    binding: field.enum(["paper", "cloth"], { default: "paper" }),
    shelf: field.fk(() => ShelfModel, { null: true, related: "books" }),
    spare: field.one(() => ShelfModel, { null: true, onDelete: "set_null" }),
    tags: field.m2m(() => TagModel),
    owner: field.fk(() => UserModel, { onDelete: "cascade" }),
  },
});

const ShelfSerializer = defineSerializer(ShelfModel, { fields: ["id", "name", "above"] });
const TagSerializer = defineSerializer(TagModel, { fields: ["id", "label"] });
// biome-ignore format: a list of names
const BookSerializer = defineSerializer(BookModel, {
  fields: [
    "id", "title", "blurb", "pages", "copies", "weight", "price", "in_print", "released", "seen_at", "serial",
    "contact", "site", "handle", "notes", "cover", "binding", "shelf", "spare", "tags", "owner", "created_at",
  ],
});

const open = { permissions: [allowAny], rateLimit: null } as const;
const Outline = scope({ part: { heading: "string", "parts?": "part[]" } }).export().part;
const Line = type({ sku: "string", qty: "number.integer > 0 = 1" });

const quote = defineApi({
  ...open,
  name: "Quote",
  description: "Prices an order.",
  method: "post",
  payload: type({ lines: Line.array() }),
  response: type({ total: "number" }),
  run: ({ payload }) => ({ total: payload.lines.length * 10 }),
});

const quoteV2 = defineApi({
  ...open,
  method: "post",
  payload: type({ skus: "string[]" }),
  run: ({ payload }) => respond.json("CREATED", { cents: BigInt(payload.skus.length), at: new Date(0) }),
});

const find = defineApi({
  ...open,
  urls: ["find/", "find/<int:id>/", "find/<uuid:id>/at/<str:place>/"],
  query: type({
    q: "string",
    limit: "number.integer = 5",
    "ids?": "number[]",
    "words?": "string[]",
    "near?": { x: "number" },
  }),
  run: ({ params, query }) => ({ params, query }),
});

const findBySlug = defineApi({ ...open, urls: ["find/<slug:name>/"], run: ({ params }) => params });
const forget = defineApi({
  method: "delete",
  urls: ["find/<int:key>/"],
  permissions: [isAdmin],
  rateLimit: null,
  run() {},
});

const outline = defineApi({
  ...open,
  method: "put",
  payload: Outline,
  response: Outline,
  run: ({ payload }) => payload,
});

const draft = defineApi({
  ...open,
  method: "patch",
  payloadValidation: "basic",
  payload: type({ line: Line }),
  run: ({ payload }) => payload,
});

const hook = defineApi({
  ...open,
  method: "post",
  payloadValidation: null,
  run: () => respond.text("thanks"),
});

const scan = defineApi({
  ...open,
  method: "post",
  payload: type({ page: "File", "dpi?": "number" }),
  run: async ({ payload }) => ({
    name: payload.page.name,
    text: await payload.page.text(),
    dpi: payload.dpi,
  }),
});

/** A test holds the report at its first step by putting a promise here. */
export const gate = { opened: Promise.resolve() as Promise<unknown> };

const report = defineApi({
  method: "post",
  mode: "queue",
  rateLimit: null,
  queueLimits: { detail: null, cancel: null, retry: null },
  payload: type({ topic: "string" }),
  response: type({ summary: "string" }),
  progressSteps: { read: { label: "Reading", percent: 30 } },
  async run({ payload, progress }) {
    await progress("read");
    await gate.opened;
    if (payload.topic === "busy") throw new ApiError("RATE_LIMITED");
    return { summary: `On ${payload.topic}` };
  },
});

export default defineConfig({
  name: "Library",
  authentication: [tokenAuthentication, basicAuthentication],
  auth: { register: true, loginRateLimit: null, failureRateLimit: null },
  apps: [
    defineApp({
      name: "library",
      models: [ShelfModel, TagModel, BookModel],
      routes: {
        books: {
          v1: defineResource({
            serializer: BookSerializer,
            permissions: [isAuthenticatedOrReadOnly],
            owner: "owner",
            visibleTo: "all",
            relations: ["shelf", "shelf.above", "tags", "owner"],
            bulk: ["import", "export"],
            customActions: {
              reprint: rowAction(BookModel, {
                payload: type({ in_print: "boolean" }),
                run({ row, payload }) {
                  row.in_print = payload.in_print;
                },
              }),
              count: collectionAction(BookModel, {
                method: "get",
                run: async ({ em, where }) => ({ books: await em.count(BookModel, where) }),
              }),
            },
            rateLimit: null,
          }),
        },
        shelves: {
          v1: defineResource({
            serializer: ShelfSerializer,
            relations: ["above"],
            bulk: ["import"],
            rateLimit: null,
          }),
        },
        tags: { v1: defineResource({ serializer: TagSerializer, rateLimit: null }) },
        quote: { v1: quote, v2: quoteV2 },
        find: { v1: find },
        find_by_slug: { v1: findBySlug },
        forget: { v1: forget },
        outline: { v3: outline },
        draft: { v1: draft },
        hook: { v1: hook },
        scan: { v1: scan },
        report: { v1: report },
      },
    }),
  ],
});
