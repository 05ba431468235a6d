import { type } from "arktype";
import { Elysia } from "elysia";
import { success } from "../../http/envelope.ts";

export const DATABASE_URL = process.env["DATABASE_URL"] ?? "";
export const PAGE_SIZE = 20;

const NewPost = type({ title: "0 < string <= 255", body: "string > 0", author: "string.uuid" });
const Changes = NewPost.partial();

type Awaitable<Value> = Value | Promise<Value>;

export interface Posts {
  /** Something, if an active user has a live token with this digest. */
  findUser(digest: string): Awaitable<unknown>;
  list(): Awaitable<{ items: { id: string }[]; total: number }>;
  retrieve(id: string): Awaitable<unknown>;
  create(post: typeof NewPost.infer & { id: string }, now: Date): Awaitable<unknown>;
  update(id: string, changes: typeof Changes.infer, now: Date): Awaitable<unknown>;
}

/** The routes that one would write by hand, with the answers of mindoff's. */
export function servePosts(posts: Posts): void {
  new Elysia({ prefix: "/v1/blog/posts" })
    .onBeforeHandle(async ({ request, status }) => {
      const token = request.headers.get("authorization")?.slice("Bearer ".length) ?? "";
      return (await posts.findUser(Bun.SHA256.hash(token, "hex"))) ? undefined : status(401);
    })
    .get("/", async () => {
      const page = await posts.list();
      return success({ ...page, page: 1, page_size: PAGE_SIZE, next_cursor: page.items.at(-1)?.id });
    })
    .get("/:id/", async ({ params, status }) => {
      const post = await posts.retrieve(params.id);
      return post ? success(post) : status(404);
    })
    .post(
      "/",
      async ({ body, status }) =>
        status(201, success(await posts.create({ ...body, id: Bun.randomUUIDv7() }, new Date()), "CREATED")),
      { body: NewPost },
    )
    .patch(
      "/:id/",
      async ({ params, body, status }) => {
        const post = await posts.update(params.id, body, new Date());
        return post ? success(post, "UPDATED") : status(404);
      },
      { body: Changes },
    )
    .listen({ hostname: "127.0.0.1", port: Number(process.env["PORT"]) });
}
