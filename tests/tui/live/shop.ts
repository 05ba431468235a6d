import { Database } from "bun:sqlite";
import { createProject } from "../../support/project.ts";

const CHECKOUT_API = `import { type } from "arktype";
import { defineApi, isAuthenticated } from "mindoff";
import { PostModel } from "../models/post.ts";

export default defineApi({
  method: "post",
  permissions: [isAuthenticated],
  query: type({ lang: "'en' | 'de'" }),
  payload: type({
    post_id: "string.uuid",
    sku: /^[A-Z]{3}-\\d{4}$/,
    ratio: "0 < number < 1",
    lines: type({ qty: "number.integer % 5 >= 7", email: "string.email", at: "string.date.iso" }).array().atLeastLength(2),
  }),
  async run({ payload, em, user }) {
    const { title } = await em.findOneOrFail(PostModel, payload.post_id);
    return { title, by: user.username, today: new Date().toISOString().slice(0, 10), luck: Math.random() };
  },
});
`;

const REPORT_API = `import { existsSync } from "node:fs";
import { type } from "arktype";
import { defineApi, isAuthenticated } from "mindoff";

export default defineApi({
  method: "post",
  permissions: [isAuthenticated],
  mode: "queue",
  payload: type({ year: "number.integer" }),
  progressSteps: { collect: { label: "Collecting orders", percent: 40 } },
  async run({ payload, progress, signal }) {
    await progress("collect");
    while (existsSync("hold") && !signal.aborted) await Bun.sleep(10);
    if (existsSync("fail")) throw new Error("No such \\u001b[2Jyear");
    return { year: payload.year };
  },
});
`;

/** A project with the kinds of route whose samples are hard to get right. */
export async function createShop() {
  const project = await createProject(
    "app blog",
    "resource blog/Tag name:string:max=40:unique --id int --access admin",
    "resource blog/Post title:string:max=200 slug:slug:unique price:decimal:min=5 state:enum=draft,live cover:image:null api_token:string:null author:fk=auth/User tags:m2m=blog/Tag --access read --owner author --soft-delete",
    "resource blog/Comment body:text post:fk=blog/Post --path posts/:post/comments --owner post.author",
    "resource blog/Label post:fk=blog/Post tag:fk=blog/Tag --unique post,tag --access admin",
    "api blog/pay --payload amount:decimal:min=5.5 tag_id:int scan:image",
    "api blog/tag_detail --url named/<int:id>/",
    "api blog/checkout",
    "api blog/report",
  );
  project.write("apps/blog/apis/checkout.ts", CHECKOUT_API);
  project.write("apps/blog/apis/report.ts", REPORT_API);
  project.replace(
    "apps/blog/resources/posts.ts",
    "defineResource({",
    `defineResource({ bulk: ["import", "export"],`,
  );
  await Bun.file(project.path("apps/blog/tests/apis/checkout.test.ts")).delete();
  await Bun.file(project.path("apps/blog/tests/apis/report.test.ts")).delete();
  function query(text: string, ...values) {
    using database = new Database(project.path("data/db.sqlite"));
    database.run("pragma busy_timeout = 10000");
    return database.query(text).all(...values);
  }
  return Object.assign(project, { query });
}
