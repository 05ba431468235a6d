import { Elysia } from "elysia";
import { success } from "./envelope.ts";

export const DATABASE_PATH = (process.env["DATABASE_URL"] ?? "").replace("sqlite:", "");
export const PAGE_SIZE = 20;

interface Page {
  items: { id: string }[];
  total: number;
}

/** Serves the list as mindoff does. `list` gives null if no active user has a live token with this digest. */
export function serveList(list: (digest: string) => Page | null | Promise<Page | null>): void {
  new Elysia()
    .get("/v1/blog/posts/", async ({ request, status }) => {
      const token = request.headers.get("authorization")?.slice("Bearer ".length) ?? "";
      const page = await list(Bun.SHA256.hash(token, "hex"));
      if (!page) return status(401);
      return success({ ...page, page: 1, page_size: PAGE_SIZE, next_cursor: page.items.at(-1)?.id });
    })
    .listen({ hostname: "127.0.0.1", port: Number(process.env["PORT"]) });
}
