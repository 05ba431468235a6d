import { describe, expect, test } from "bun:test";
import { defineApi, isAuthenticated, revokeTokens, UserModel } from "../../../runtime/index.ts";
import { batched } from "../../../runtime/rules/batch.ts";
import { appOf, startApi } from "../../support/api.ts";
import { newPostgresUrl } from "../../support/databases.ts";
import { hasPostgres } from "../../support/servers.ts";

const api = (run) => defineApi({ permissions: [isAuthenticated], rateLimit: null, run });
const apps = [
  appOf({
    name: api(({ user }) => user.username),
    copied: api(({ params: _, ...rest }) => rest.user.username),
    found: api(async (call) => (await call.em.findAll(UserModel)).includes(call.user)),
  }),
];

for (const dialect of ["sqlite", "postgresql"]) {
  describe.skipIf(dialect === "postgresql" && !hasPostgres)(`token lookups on ${dialect}`, () => {
    test("concurrent calls share one, each gets its own user, and a revoked token fails at once", async () => {
      const variables = dialect === "sqlite" ? {} : { DATABASE_URL: await newPostgresUrl() };
      await using shop = await startApi({ apps }, { variables, worker: false });
      const { database } = shop.runtime;
      expect(database.dialect).toBe(dialect);
      const [ada, bob] = [await shop.login("ada"), await shop.login("bob")];
      const tokens = [ada.token, bob.token, `moff_${"x".repeat(43)}`, ada.token];
      const names = async () => {
        const answers = await Promise.all(tokens.map((token) => shop.send("/v1/shop/name/", { token })));
        return answers.map(({ status, data }) => (status === 200 ? data : status));
      };

      const before = database.queryCount;
      expect(await names()).toEqual(["ada", "bob", 401, "ada"]);
      expect(database.queryCount - before).toBe(1);
      await revokeTokens(database.fork(), ada.user);
      expect(await names()).toEqual([401, "bob", 401, 401]);

      expect((await shop.send("/v1/shop/copied/", { token: bob.token })).data).toBe("bob");
      expect((await shop.send("/v1/shop/found/", { token: bob.token })).data).toBe(true);
    }, 60_000);
  });
}

test("a call never joins a batch that has begun, and does not wait long for one that hangs", async () => {
  const batches = [];
  const began = Promise.withResolvers();
  const echo = batched(
    (items) => {
      began.resolve();
      return batches.push(items) === 1 ? new Promise(() => {}) : Promise.resolve(items);
    },
    { patience: 5 },
  );
  void echo("hangs");
  await began.promise;
  expect(await Promise.all([echo("a"), echo("b")])).toEqual(["a", "b"]);
  expect(batches).toEqual([["hangs"], ["a", "b"]]);
});
