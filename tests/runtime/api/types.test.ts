import { expect, test } from "bun:test";
import { createProject } from "../../support/project.ts";

const CHECKED = `import { type } from "arktype";
import { allowAny, defineApi, defineCommand, ensure, isAdmin, isAuthenticated, isOwner, or, respond } from "mindoff";
import { definePayload, field, type User, UserModel } from "mindoff";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
const is = <Expected>() => <Actual>(_value: Actual, ..._proof: Same<Expected, Actual> extends true ? [] : [never]) => {};
const Order = type({ qty: "number = 1", at: "string.date.parse", items: type({ sku: "string" }).array() });

const Fields = definePayload({
  at: field.datetime(),
  size: field.enum(["s", "l"], { default: "s" }),
  count: field.bigint({ null: true }),
  scan: field.file(),
}).merge({ tags: "string[]" });
is<{ at: Date; size: "s" | "l"; count?: bigint | null; scan: File; tags: string[] }>()(Fields.infer);
is<{ at: string; size?: "s" | "l"; count?: string | null; scan: File; tags: string[] }>()(Fields.inferIn);
// @ts-expect-error a payload holds no relation
definePayload({ by: field.fk(() => UserModel) });

defineApi({
  method: "post",
  urls: ["a/<int:id>/", "b/<slug:slug>/:rest/"],
  permissions: [or(isAdmin, isAuthenticated)],
  payload: Order,
  query: type({ "page?": "number" }),
  progressSteps: { load: { label: "Load", percent: 10 } },
  async run({ payload, query, params, user, progress }) {
    is<number>()(payload.qty);
    is<Date>()(payload.at);
    is<number | undefined>()(query.page);
    is<number | undefined>()(params.id);
    if (params.slug !== undefined) is<string>()(params.rest);
    is<User>()(user);
    await progress("load");
    // @ts-expect-error
    await progress("other");
  },
});

defineApi({
  method: "post",
  permissions: [or(allowAny, isAdmin)],
  payload: Order,
  payloadValidation: "basic",
  run({ payload, user, params }) {
    is<string | undefined>()(payload.items?.[0]?.sku);
    is<number | undefined>()(payload.qty);
    is<User | null>()(user);
    // @ts-expect-error
    params.id;
  },
});

defineApi({ method: "post", payloadValidation: null, run: ({ payload }) => is<unknown>()(payload) });

defineApi({
  urls: ["<uuid:id>/"],
  permissions: [isOwner("id")],
  object: ({ em, params }) => em.findOne(UserModel, params.id),
  run: ({ object }) => is<string>()(object.username),
});

const response = type({ total: "number" });
defineApi({ response, run: ({ query }) => (query["a"] ? respond.json("NOT_FOUND") : respond.json("SUCCESS", { total: 1 })) });
// @ts-expect-error
defineApi({ response, run: () => respond.json("SUCCESS", { total: "1" }) });
// @ts-expect-error
defineApi({ rateLimit: "30/week", run() {} });

export function narrows(a: unknown, b: string | null, c: string, d: string | number, e: User | null): void {
  ensure.type(a, "string");
  is<string>()(a);
  ensure.truthy(b);
  is<string>()(b);
  ensure.in(c, ["x", "y"]);
  is<"x" | "y">()(c);
  ensure.notType(d, "string");
  is<number>()(d);
  ensure(e);
  is<User>()(e);
}

defineCommand({
  description: "",
  options: { a: { type: "number", default: 1 }, b: { type: "string" }, c: { type: "boolean" } },
  run({ options }) {
    is<number>()(options.a);
    is<string | undefined>()(options.b);
    is<boolean>()(options.c);
  },
});
`;

test("run is typed from the API's options, and ensure narrows", async () => {
  await using project = await createProject();
  project.write("config/typed.ts", CHECKED);
  const { stdout } = await project.typecheck();
  expect(stdout).toBe("");
});
