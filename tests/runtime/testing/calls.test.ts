import { describe, expect, test } from "bun:test";
import { createTestKit } from "../../../runtime/testing/index.ts";
import settings, { AuthorModel } from "./shop.ts";

const kit = createTestKit(settings);

describe("call", () => {
  test("sends the payload, params, query and headers by the API's method", async () => {
    const response = await kit.call("shop__echo", {
      payload: { text: "hi" },
      params: { id: 7 },
      query: { loud: true },
      headers: { "X-Trace": "t1" },
    });
    expect(response.data).toEqual({
      fields: { text: "hi" },
      params: { id: 7 },
      query: { loud: true },
      trace: "t1",
    });
  });

  test("takes the latest version unless told otherwise", async () => {
    expect((await kit.call("shop__hello")).data).toBe(2);
    expect((await kit.call("shop__hello", { version: 1 })).data).toBe("one");
  });

  test("a file in the payload or in files makes a form that keeps the other values", async () => {
    const file = new File(["inside"], "a.txt");
    const fields = { text: "[1]", tags: ['["x"]'], count: 3 };
    for (const options of [{ payload: { ...fields, file } }, { payload: fields, files: { file } }]) {
      expect((await kit.call("shop__echo", options)).data).toMatchObject({ fields, file: "a.txt: inside" });
    }
  });

  test("body goes unchecked: values as JSON, and text as it is", async () => {
    (await kit.call("shop__echo", { body: { text: 5 } })).assertError("text");
    (await kit.call("shop__echo", { body: null })).assertError("");
    const headers = { "content-type": "application/json" };
    (await kit.call("shop__echo", { body: "{", headers })).assertError("", "json");
    expect((await kit.call("shop__echo", { body: new URLSearchParams({ text: "a" }) })).status).toBe(200);
  });

  test("a malformed parameter reaches the API's refusal", async () => {
    const response = await kit.call("shop__echo", { params: { id: "x" }, payload: { text: "" } });
    expect(response.errors).toEqual([{ path: "id", code: "int", message: "must be a whole number" }]);
  });

  test.each([
    ["shop__ecko", {}, 'Did you mean "shop__echo"'],
    ["shop__hello", { version: 3 }, "3"],
    [
      "shop__hello",
      { payload: { a: 1 } },
      "is a GET, which takes no payload or files. Pass its values as `query`.",
    ],
    ["shop__hello", { querry: {} }, 'Did you mean "query"'],
    ["shop__audit", { user: Promise.resolve() }, "await kit.mockUser()"],
    ["shop__forget", { files: {} }, "is a DELETE, which takes no payload or files"],
    ["shop__echo", { payload: {}, body: {} }, "not both"],
    ["shop__rename", {}, "/v1/shop/authors/<int:id>/"],
    ["shop__echo", { payload: { deep: { file: new File([], "a") } } }, '"deep" has a file inside it'],
  ])("refuses %s with %j", async (name, options, message) => {
    await expect(kit.call(name, options)).rejects.toThrow(message);
  });

  test("request reaches any URL, and adds to its query", async () => {
    const response = await kit.request("post", "/v1/shop/echo/?x=1", {
      body: { text: "" },
      query: { loud: false },
    });
    expect(response.data.query).toEqual({ loud: false });
    expect((await kit.request("put", "/v1/shop/echo/")).code).toBe("INVALID_METHOD");
  });
});

describe("user", () => {
  test("meets the API's permissions", async () => {
    expect((await kit.call("shop__audit")).status).toBe(401);
    expect((await kit.call("shop__audit", { user: await kit.mockUser() })).status).toBe(403);
    expect((await kit.call("shop__audit", { user: await kit.mockUser({ is_staff: true }) })).data).toBe(
      "staff",
    );
  });

  test("is refused when inactive, and unseen by an API without authentication", async () => {
    expect((await kit.call("shop__guest", { user: await kit.mockUser() })).data).toEqual({ user: null });
    const user = await kit.mockUser({ is_active: false });
    expect((await kit.call("auth__me", { user })).code).toBe("AUTHENTICATION_FAILED");
  });

  test("mockUser reuses a name and applies the details, so that real credentials work", async () => {
    const first = await kit.mockUser();
    const second = await kit.mockUser({ email: "a@example.com", password: "a long password" });
    expect(second.id).toBe(first.id);
    const login = await kit.call("auth__login", {
      payload: { username: "user", password: "a long password" },
    });
    const me = await kit.call("auth__me", { headers: { authorization: `Bearer ${login.data.token}` } });
    expect(me.data.email).toBe("a@example.com");
  });
});

describe("a queued API", () => {
  test("runs at once and gives its final response", async () => {
    const user = await kit.mockUser();
    const response = await kit.call("shop__enlist", { user, payload: { name: "Ada" } });
    expect([response.status, response.data]).toEqual([201, { id: 1, by: "user" }]);
    expect((await kit.call("shop__enlist", { user, payload: { name: "nobody" } })).code).toBe("CONFLICT");
    expect((await kit.call("shop__enlist", { user, body: {} })).code).toBe("INVALID_PAYLOAD");
  });

  test("can be called more often than a job may be polled", async () => {
    const user = await kit.mockUser();
    for (let index = 0; index < 32; index++) {
      expect((await kit.call("shop__enlist", { user, payload: { name: `A${index}` } })).status).toBe(201);
    }
  });

  test("leaves another job that the test is holding", async () => {
    const user = await kit.mockUser();
    const held = await kit.call("shop__enlist", { user, payload: { name: "Ada" }, queue: "hold" });
    expect((await kit.call("shop__enlist", { user, payload: { name: "Bob" } })).data.id).toBe(1);
    expect((await kit.finish(held)).data.id).toBe(2);
  });

  test("is held until the test drains the queue", async () => {
    const user = await kit.mockUser();
    const held = await kit.call("shop__enlist", { user, payload: { name: "Ada" }, queue: "hold" });
    expect(held.code).toBe("QUEUED");
    expect((await kit.request("get", held.data.response_url, { user })).code).toBe("QUEUE_TASK_PENDING");
    expect(await kit.em.count(AuthorModel)).toBe(0);
    expect(await kit.drainQueue()).toBe(1);
    expect((await kit.finish(held)).data).toEqual({ id: 1, by: "user" });
  });
});
