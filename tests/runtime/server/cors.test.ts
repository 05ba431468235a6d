import { expect, test } from "bun:test";
import { defineApi } from "../../../runtime/index.ts";
import { appOf, startApi } from "../../support/api.ts";

const apps = [appOf({ save: defineApi({ method: "put", run() {} }) })];
const ORIGIN = "https://app.example.com";
const preflight = (origin) => ({
  headers: {
    origin,
    "access-control-request-method": "PUT",
    "access-control-request-headers": "authorization",
  },
});

test("CORS is off until origins are named", async () => {
  await using api = await startApi({ apps });
  const { status, headers } = await api.send("OPTIONS /v1/shop/save/", preflight(ORIGIN));
  expect([status, headers.has("access-control-allow-origin")]).toEqual([405, false]);
});

test("a named origin passes the preflight with no login, and can read errors", async () => {
  await using api = await startApi({ apps, cors: { origins: [ORIGIN], credentials: true } });
  const allowed = await api.send("OPTIONS /v1/shop/save/", preflight(ORIGIN));
  expect(allowed.status).toBe(204);
  expect(Object.fromEntries(allowed.headers)).toMatchObject({
    "access-control-allow-origin": ORIGIN,
    "access-control-allow-methods": "PUT",
    "access-control-allow-headers": "authorization",
    "access-control-allow-credentials": "true",
    vary: "Origin",
  });
  const refused = await api.send("PUT /v1/shop/save/", { headers: { origin: ORIGIN } });
  expect([refused.status, refused.headers.get("access-control-allow-origin")]).toEqual([401, ORIGIN]);

  const other = await api.send("OPTIONS /v1/shop/save/", preflight(`${ORIGIN}.example.org`));
  expect(other.headers.has("access-control-allow-origin")).toBe(false);
});

test("the settings add and remove default headers", async () => {
  await using api = await startApi({ apps, headers: { "X-Frame-Options": null, "X-Team": "shop" } });
  const { headers } = await api.send("/nothing");
  expect([headers.get("x-frame-options"), headers.get("x-team")]).toEqual([null, "shop"]);
});
