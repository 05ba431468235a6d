import { expect, test } from "bun:test";
import { camelCase, parseName, parseTarget } from "../../generators/names.ts";

test.each([
  ["Create-Order", "create_order"],
  ["createOrder", "create_order"],
  [" create  order ", "create_order"],
  ["HTTPServerLog", "http_server_log"],
  ["a__b_", "a_b"],
  ["oauth2", "oauth2"],
])("%j is %s", (typed, name) => {
  expect(parseName(typed, "API")).toBe(name);
  expect(parseName(name, "API")).toBe(name);
});

test.each([
  ["2fa", "cannot start with a digit"],
  ["_2fa", "cannot start with a digit"],
  ["../x", "not a path"],
  ["a\\b", "not a path"],
  ["café", "only the letters a to z"],
  ['a"); x("', "only the letters a to z"],
  ["__", "at least one letter"],
  ["x".repeat(61), "at most 60"],
  ["CON", "reserved"],
  ["node_modules", "reserved"],
])("%j is refused", (typed, reason) => {
  expect(() => parseName(typed, "API")).toThrow(reason);
});

test("a target is one app and one name", () => {
  expect(parseTarget("My-Shop/CreateOrder", "API")).toEqual({ app: "my_shop", name: "create_order" });
  for (const typed of ["orders", "orders/", "/x", "a/b/c"])
    expect(() => parseTarget(typed, "API")).toThrow("is not <app>/<name>");
  expect(() => parseTarget("../x", "API")).toThrow("not a path");
  expect(camelCase("create_order_v2")).toBe("createOrderV2");
});
