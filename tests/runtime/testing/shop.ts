import { type } from "arktype";
import {
  ApiError,
  allowAny,
  defineApi,
  defineApp,
  defineConfig,
  defineModel,
  defineSerializer,
  field,
  isAdmin,
  respond,
} from "../../../runtime/index.ts";

export const AuthorModel = defineModel("shop/Author", {
  id: "int",
  fields: {
    name: field.string({ unique: true }),
    mentor: field.fk(() => AuthorModel, { null: true }),
  },
});

export const BookModel = defineModel("shop/Book", {
  fields: {
    title: field.string(),
    isbn: field.string({ max: 13, unique: true }),
    price: field.decimal(),
    in_print: field.boolean({ default: true }),
    notes: field.json({ null: true }),
    cover: field.file({ null: true }),
    author: field.fk(() => AuthorModel, { related: "books" }),
  },
});

export const BookSerializer = defineSerializer(BookModel, {
  fields: ["id", "title", "isbn", "price", "author"],
});

const open = { permissions: [allowAny] };

const echo = defineApi({
  ...open,
  method: "post",
  urls: ["echo/", "echo/<int:id>/"],
  payload: type({ text: "string", "tags?": "string[]", "count?": "number", "file?": "File" }),
  query: type({ "loud?": "boolean" }),
  async run({ payload, params, query, headers }) {
    const { file, ...fields } = payload;
    return {
      fields,
      file: file && `${file.name}: ${await file.text()}`,
      params,
      query,
      trace: headers["x-trace"],
    };
  },
});

const content = defineApi({
  ...open,
  urls: ["content/<slug:kind>/"],
  run({ params }) {
    if (params.kind === "plain") return respond.text("words");
    if (params.kind === "html") return new Response("<p>words", { headers: { "content-type": "text/html" } });
    return respond.file(new Uint8Array([0, 255, 1]), { name: "blob.bin" });
  },
});

const rename = defineApi({
  ...open,
  method: "patch",
  urls: ["authors/<int:id>/"],
  payload: type({ name: "string" }),
  async run({ em, params, payload }) {
    (await em.findOneOrFail(AuthorModel, params.id)).name = payload.name;
    await em.flush();
  },
});

const enlist = defineApi({
  method: "post",
  mode: "queue",
  rateLimit: null,
  payload: type({ name: "string" }),
  async run({ em, payload, user }) {
    if (payload.name === "nobody") throw new ApiError("CONFLICT");
    const author = em.create(AuthorModel, payload);
    await em.flush();
    return respond.json("CREATED", { id: author.id, by: user?.username });
  },
});

export default defineConfig({
  apps: [
    defineApp({
      name: "shop",
      models: [AuthorModel, BookModel],
      routes: {
        echo: { v1: echo },
        content: { v1: content },
        rename: { v1: rename },
        enlist: { v1: enlist },
        hello: { v1: defineApi({ ...open, run: () => "one" }), v2: defineApi({ ...open, run: () => 2 }) },
        forget: { v1: defineApi({ ...open, method: "delete", run() {} }) },
        once: { v1: defineApi({ ...open, rateLimit: "1/d", run() {} }) },
        audit: { v1: defineApi({ permissions: [isAdmin], run: ({ user }) => user.username }) },
        guest: { v1: defineApi({ ...open, authentication: [], run: ({ user }) => ({ user }) }) },
      },
    }),
  ],
});
