import type { Traffic } from "../support/load.ts";
import type { Seeded } from "./blog.ts";

export const CREATED_TITLE = "A new post";

const POSTS = "/v1/blog/posts/";

/** The requests of each kind of work. They take turns among the users, and among the posts. */
export function worksOf({ tokens, ids, author }: Seeded): Record<string, Traffic[]> {
  const requests = (method: string, pathOf: (id: string) => string, payloadOf?: (at: number) => object) =>
    ids.map((id, at) => ({
      method,
      path: pathOf(id),
      headers: {
        authorization: `Bearer ${tokens[at % tokens.length]}`,
        ...(payloadOf && { "content-type": "application/json" }),
      },
      ...(payloadOf && { body: JSON.stringify(payloadOf(at)) }),
    }));
  const one = (id: string) => `${POSTS}${id}/`;
  const retitle = (title: string) => requests("PATCH", one, (at) => ({ title: `${title} ${at}` }));
  return {
    list: requests("GET", () => `${POSTS}?expand=author`),
    retrieve: requests("GET", one),
    // Two titles in turn, so that every request changes its row.
    patch: [...retitle("Edited once"), ...retitle("Edited twice")],
    create: requests(
      "POST",
      () => POSTS,
      () => ({ title: CREATED_TITLE, body: "Some text.".repeat(22), author }),
    ),
  };
}
