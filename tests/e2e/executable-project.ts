import { createProject } from "../support/project.ts";

export const BUILD_SECRET = "only-the-build-machine-knows-this";

const FILES = {
  ".env": `API_KEY=${BUILD_SECRET}\nPUBLIC_URL=https://${BUILD_SECRET}.test\n`,
  "templates/.env": `API_KEY=${BUILD_SECRET}\n`,
  "templates/parts/sign.html": "Yours, the shop",
  "templates/thanks.html": '<%= name %>, thanks. <%- include("/parts/sign.html") %>',
  "templates/mail/shop/receipt.txt.ejs": "A receipt for <%= name %>",
  "config/preload.ts": 'Object.assign(globalThis, { order: ["preload"] });\n',
  "config/first.ts": 'globalThis.order.push("first");\n',
  "server.ts": `import "./config/first.ts";
import { Elysia } from "elysia";
import { createServer, serve } from "mindoff";
import settings from "./config/settings.ts";
import { readAuthor } from "./reading.ts";

export const server = new Elysia().get("/own", ({ query }) => query.word).use(createServer(settings));
export { readAuthor };
if (import.meta.main) await serve(server);
`,
  // At the top of the project, where its name in a stack frame has no folder.
  "reading.ts": "export const readAuthor = (book) => [book.author.name];\n",
  "apps/shop/apis/probe.ts": `import { join } from "node:path";
import { allowAny, defineApi, respond, sendMail } from "mindoff";
import { readAuthor } from "../../../reading.ts";
import { BookModel } from "../models/book.ts";

// A name that the bundle has more than once.
class Logger {}

export default defineApi({
  method: "get",
  permissions: [allowAny],
  rateLimit: null,
  async run({ em, request }) {
    const book = () => em.findOneOrFail(BookModel, { title: "Emma" });
    const probes = {
      code: () => respond.json("SOLD_OUT"),
      page: () => respond.html("thanks", { name: "Ann" }),
      fault() {
        throw new Error("On purpose");
      },
      unloaded: async () => [(await book()).author.name],
      unloaded_at_top: async () => readAuthor(await book()),
      async rename() {
        Object.assign(await book(), { pages: 2 });
        await em.flush();
        return "saved";
      },
      mail: () => sendMail(em, { to: "ann@example.com", subject: "Hi", template: "shop/receipt", values: { name: "Ann" } }),
      beside: () => Bun.file(join(import.meta.dir, "../prices.txt")).text(),
      process: () => ({
        name: Logger.name,
        order: globalThis.order,
        mode: [process.env.NODE_ENV, Bun.env.NODE_ENV],
        key: process.env.API_KEY ?? null,
        shell: process.env.FROM_SHELL ?? null,
        place: process.env.PLACE,
      }),
    };
    return probes[new URL(request.url).searchParams.get("for")]();
  },
});
`,
  "apps/shop/apis/later.ts": `import { allowAny, defineApi } from "mindoff";

export default defineApi({
  method: "post",
  mode: "queue",
  permissions: [allowAny],
  rateLimit: null,
  queueLimits: { detail: null },
  run: () => ({ pid: process.pid }),
});
`,
  "commands/seed.ts": `import { defineCommand } from "mindoff";
import { AuthorModel } from "../apps/shop/models/author.ts";
import { BookModel } from "../apps/shop/models/book.ts";

export default defineCommand({
  description: "Add a book",
  async run({ em, args: [title] }) {
    em.create(BookModel, { title, pages: 1, author: em.create(AuthorModel, { name: "Jane" }) });
    await em.flush();
  },
});
`,
  "commands/build.ts": `import { defineCommand } from "mindoff";

export default defineCommand({
  description: "The project's own",
  async run({ args }) {
    console.log("Built by hand.");
    await Bun.sleep(Number(args[0] ?? 0));
  },
});
`,
  "migrations/21000101000000_greet.ts": `import { defineMigration } from "mindoff";

export default defineMigration({ up: () => console.log("The script ran.") });
`,
};

/** A project that uses all that an executable has to carry along. */
export async function createShippedProject() {
  const project = await createProject(
    "app shop",
    "model shop/Author name:string",
    "resource shop/Book title:string pages:int author:fk=shop/Author",
    // The two models import each other.
    "field shop/Author best:fk=shop/Book:null:related=best_of",
    "api shop/probe",
    "api shop/later --queue",
    ["job", "shop/nightly", "--schedule", "0 3 * * *"],
  );
  const { code, output } = await project.mindoff("makemigrations");
  if (code !== 0) throw new Error(output);
  for (const [path, text] of Object.entries(FILES)) project.write(path, text);
  project.write("bunfig.toml", `preload = ["./config/preload.ts"]\n${project.read("bunfig.toml")}`);
  project.write(
    "config/responses.csv",
    `${project.read("config/responses.csv")}SOLD_OUT,Sold out,None is left.,409\n`,
  );
  project.replace("package.json", '"private": true,', `"version": "3.1.4", "config": "${BUILD_SECRET}",`);
  project.replace(
    "config/settings.ts",
    "apps: [",
    "docs: true,\n  auth: { passwordReset: true },\n  apps: [",
  );
  project.replace(
    "config/settings.ts",
    "export default",
    'await Bun.sleep(1);\nglobalThis.order.push("settings");\nexport default',
  );
  return project;
}
