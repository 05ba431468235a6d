import { readFileSync } from "node:fs";
import { join } from "node:path";
import { CHECKOUT } from "../support/project.ts";

const [, documented] = /```json\n(.*?)```/s.exec(readFileSync(join(CHECKOUT, "docs/client.md"), "utf8"));

/** The compiler options of projects that mindoff did not write. */
export const TSCONFIGS = {
  docs: JSON.parse(documented).compilerOptions,
  next: {
    target: "ES2017",
    lib: ["dom", "dom.iterable", "esnext"],
    module: "esnext",
    moduleResolution: "bundler",
    jsx: "preserve",
    allowJs: true,
    esModuleInterop: true,
    isolatedModules: true,
    skipLibCheck: true,
    strict: true,
    // For the API's own imports.
    allowImportingTsExtensions: true,
  },
  elysia: {
    target: "ES2021",
    module: "ES2022",
    moduleResolution: "node",
    types: ["bun-types"],
    esModuleInterop: true,
    skipLibCheck: true,
    strict: true,
  },
};

// In both, each @ts-expect-error would itself be an error if the type had become `any`.

export const ELYSIA_APP = `import { Elysia } from "elysia";
import { createServer, defineApi, defineApp, defineConfig, defineModel, definePayload, field } from "mindoff";
import { defineResource, defineSerializer } from "mindoff";
import type { Many, Row, UserModel } from "mindoff";
import { createClient } from "mindoff/client";
export type { createTestKit } from "mindoff/testing";

const Note = defineModel("shop/Note", { fields: { text: field.string() } });
declare module "mindoff" {
  interface Related {
    "auth/User.notes": Many<typeof Note>;
  }
}
export const textOf = (user: Row<typeof UserModel>): string => user.notes[0].text;
// @ts-expect-error
export const numberOf = (user: Row<typeof UserModel>): number => user.notes[0].text;

const double = defineApi({
  method: "post",
  payload: definePayload({ qty: field.int() }),
  run: ({ payload }) => ({ qty: payload.qty * 2 }),
});
const notes = defineResource({ serializer: defineSerializer(Note, { fields: ["id", "text"] }) });
const apps = [defineApp({ name: "shop", routes: { double: { v1: double }, notes: { v1: notes } } })];
const settings = defineConfig({ apps, admin: true });
// @ts-expect-error
defineConfig({ apps, admin: 1 });
new Elysia().use(createServer(settings));
const api = createClient<typeof settings>();
// @ts-expect-error
api.call("shop__double", { payload: { qty: "2" } });
api.call("shop__notes__list", { query: { ordering: "-text,id" } });
// @ts-expect-error
api.call("shop__notes__list", { query: { ordering: "-nope" } });
`;

export const FRONT_END = `import type settings from "api/config/settings.ts";
import { createClient } from "mindoff/client";

const api = createClient<typeof settings>();
const result = await api.call("orders__notes__list", { query: { expand: "by", ordering: ["-text"] } });
if (result.status === "ok") {
  result.data.items[0].by.username satisfies string;
  // @ts-expect-error
  result.data.items[0].text satisfies number;
}
// @ts-expect-error
api.call("orders__notes__list", { query: { ordering: "-nope" } });
// @ts-expect-error
api.call("orders__notes__list", { query: { expand: "nope" } });
export const sorted = <Name extends string>(ordering: Name) => api.call("orders__notes__list", { query: { ordering } });
`;
