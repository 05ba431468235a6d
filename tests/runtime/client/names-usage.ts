// Compiled by types.test.ts, and never run. Each @ts-expect-error is a mistake that must not compile.
import { createClient } from "../../../runtime/client/index.ts";
import type settings from "../openapi/library.ts";

export async function usage() {
  const api = createClient<typeof settings>();
  // @ts-expect-error: no such field
  await api.call("library__books__list", { query: { ordering: "-nope" } });
  // @ts-expect-error: nor after a good one
  api.items("library__books__list", { query: { ordering: "title,nope" } });
  // @ts-expect-error: nor in an array
  api.pages("library__books__list", { query: { ordering: ["title", "-titel"] } });
  // @ts-expect-error: nor in an export
  await api.call("library__books__export", { query: { ordering: "nope" } });
  // @ts-expect-error: a title cannot be crossed
  await api.call("library__books__list", { query: { ordering: "title__name" } });
  // @ts-expect-error: no such relation
  await api.call("library__books__list", { query: { expand: "nope" } });
  // @ts-expect-error: a field that is no relation
  await api.call("library__books__retrieve", { params: { id: "a" }, query: { expand: ["owner", "title"] } });
  // @ts-expect-error: this resource lists no relations
  await api.call("library__tags__list", { query: { expand: "books" } });
  const [text, side] = [String("title"), Math.random() < 0.5 ? "-" : ""] as const;
  await api.call("library__books__list", { query: { ordering: "-pages, title,shelf__name,-shelf.name" } });
  await api.call("library__books__list", {
    query: { ordering: ["-pages", text], expand: "shelf__above, tags" },
  });
  await api.call("library__books__list", { query: { ordering: text, expand: text.split(",") } });
  await api.call("library__books__list", { query: { ordering: `-${text}`, expand: `${text},owner` } });
  await api.call("library__books__list", { query: { ordering: `${side}title`, expand: "" } });
  await api.call("library__books__list", {
    query: { ordering: text ? "title" : undefined, expand: undefined },
  });
  await api.call<"library__books__list">("library__books__list", { query: { ordering: "title" } });
  const sortedBy = <Name extends string>(ordering: Name, expand: Name) =>
    api.call("library__books__list", { query: { ordering, expand } });
  await sortedBy("title", "owner");
}
