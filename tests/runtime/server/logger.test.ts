import { expect, spyOn, test } from "bun:test";
import { createUser, defineApi, log } from "../../../runtime/index.ts";
import { appOf, startApi } from "../../support/api.ts";

async function logOf(logging, work) {
  const leak = defineApi({
    run(context) {
      const { user, headers } = context;
      log.info("Seen.", {
        user,
        headers,
        nested: [{ api_key: "hunter2" }],
        url: "postgres://u:hunter2@db/x",
      });
      throw new Error(`${user.password} ${headers.authorization} ${Bun.inspect(context)}`, {
        cause: new Error("deeper"),
      });
    },
  });
  await using api = await startApi({ apps: [appOf({ leak })], logging: { level: "info", ...logging } });
  await createUser(api.runtime.database.fork(), { username: "ada", password: "hunter2hunter2" });
  const write = spyOn(process.stdout, "write").mockImplementation(() => true);
  try {
    const json = { username: "ada", password: "hunter2hunter2" };
    const { token } = (await api.send("POST /v1/auth/login/", { json })).data;
    const response = await api.send("/v1/shop/leak/?page=2", { token });
    api.runtime.log.flush();
    work(write.mock.calls.map(([text]) => text).join(""), response.data.request_id);
  } finally {
    write.mockRestore();
  }
}

test("JSON logs tie an error to its request, and hold no secret", () =>
  logOf({ format: "json" }, (text, request_id) => {
    expect(text).not.toMatch(/hunter2|argon2|moff_/);
    const lines = text
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    expect(lines.slice(-2)).toMatchObject([
      {
        level: "error",
        request_id,
        route: "shop__leak",
        error: expect.stringContaining("Caused by Error: deeper"),
      },
      {
        message: "request",
        request_id,
        method: "GET",
        path: "/v1/shop/leak/",
        status: 500,
        user_id: expect.any(String),
      },
    ]);
  }));

test("readable logs hold no secret either", () =>
  logOf({ format: "pretty" }, (text, requestId) => {
    expect(text).not.toMatch(/hunter2|argon2|moff_/);
    expect(Bun.stripANSI(text)).toMatch(new RegExp(`500 GET /v1/shop/leak/ [\\d.]+ ms ${requestId}`));
  }));
