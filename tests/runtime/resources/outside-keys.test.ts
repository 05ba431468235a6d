import { describe, expect, test } from "bun:test";
import {
  defineModel,
  defineResource,
  defineSerializer,
  deleteRows,
  field,
  isAuthenticated,
} from "../../../runtime/index.ts";
import { appOf, startApi } from "../../support/api.ts";
import { newPostgresUrl } from "../../support/databases.ts";
import { hasPostgres } from "../../support/servers.ts";

const named = { id: "int", timestamps: false } as const;
const gone = [];
const BoxModel = defineModel("shop/Box", { ...named, table: "box", fields: {} });
const NoteModel = defineModel("shop/Note", {
  ...named,
  table: "note",
  fields: { is_open: field.boolean({ default: true }) },
  afterDelete: ({ row }) => void gone.push(row.id),
});
const resourceOf = (model, options) =>
  defineResource({
    serializer: defineSerializer(model, { fields: ["id"] }),
    permissions: [isAuthenticated],
    ...options,
  });
const routes = {
  boxes: resourceOf(BoxModel),
  notes: resourceOf(NoteModel, { scope: () => ({ is_open: true }) }),
};

// Two tables without models that cascade into each other, and a chain of `length` rows through each.
const circle = (length) => `
  create table ping (id integer primary key, box integer references box on delete cascade);
  create table pong (id integer primary key, ping integer references ping on delete cascade);
  alter table ping add column pong integer references pong on delete cascade;
  ${Array.from({ length }, (_, at) => `insert into ping values (${at + 1}, ${at ? `null, ${at}` : "2, null"}); insert into pong values (${at + 1}, ${at + 1});`).join("")}`;

for (const dialect of ["sqlite", "postgresql"]) {
  describe.skipIf(dialect === "postgresql" && !hasPostgres)(
    `foreign keys that no field stands for, on ${dialect}`,
    () => {
      test("run a model's hooks, count only what the caller may see, and end in a circle", async () => {
        const variables = {
          LOG_LEVEL: "silent",
          ...(dialect === "postgresql" && { DATABASE_URL: await newPostgresUrl() }),
        };
        await using site = await startApi(
          { apps: [appOf(routes, [BoxModel, NoteModel])] },
          { variables, worker: false },
        );
        const { database } = site.runtime;
        expect(database.dialect).toBe(dialect);
        const { token } = await site.login("ada");
        const send = (route) => site.send(route.replace("/", "/v1/shop/"), { token });
        await database.execute(`alter table note add column box integer references box on delete cascade;
        insert into box (id) values (1), (2);
        insert into note (id, is_open, box) values (1, true, 1), (2, false, 1), (3, true, null);
        ${circle(8)}`);

        gone.length = 0;
        expect((await send("DELETE /boxes/1/")).data.deleted).toEqual({ "shop/Box": 1, "shop/Note": 1 });
        expect(gone).toEqual([1, 2]);

        const tooDeep = deleteRows(database.fork(), BoxModel, { id: 2 });
        await expect(tooDeep).rejects.toThrow("more than 12 levels");
        await database.execute("delete from ping where id = 4");
        expect((await send("DELETE /boxes/2/")).data.deleted).toEqual({ "shop/Box": 1, ping: 3, pong: 3 });
      });
    },
  );
}
