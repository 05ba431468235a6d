// Compiled by ../client/types.test.ts, and never run. Each @ts-expect-error is a mistake that must not compile.
import type { EntityData } from "@mikro-orm/core";
import {
  defineModel,
  type EntityManager,
  type FakeOptions,
  fake,
  field,
  type Model,
  type Row,
} from "../../../runtime/index.ts";
import { createTestKit } from "../../../runtime/testing/index.ts";
import { is } from "../client/usage.ts";
import settings, { AuthorModel } from "./shop.ts";

const Loan = defineModel("typed/Loan", {
  fields: {
    days: field.int(),
    state: field.enum(["out", "back"]),
    due: field.date({ null: true }),
    author: field.fk(() => AuthorModel),
    readers: field.m2m(() => AuthorModel),
  },
});

export async function usage(em: EntityManager, options: FakeOptions<Row<typeof Loan>>) {
  const kit = createTestKit(settings);
  const author = await kit.make(AuthorModel);
  const loans = await fake(em, Loan, 3, { values: (days) => ({ days, state: "out", due: null, author }) });
  is<number[]>()(loans.map((loan) => loan.days));
  await fake(em, Loan, 3, { values: (days) => (days ? { days } : { state: "back", author: { name: "a" } }) });
  await fake(em, Loan, 3, { values: () => ({}) });
  await fake(em, Loan, 3, { values: () => ({ readers: [author] }) });
  await fake(em, Loan, 3, options);
  await fake<Row<typeof Loan>>(em, Loan, 3, { values: (days) => ({ days }) });
  await kit.makeMany(Loan, 3, (days) => ({ days, state: days ? "out" : "back", author: author.id }));

  // @ts-expect-error: no such field
  await fake(em, Loan, 3, { values: { days: 1, dais: 1 } });
  // @ts-expect-error: no such field
  await fake(em, Loan, 3, { values: (dais) => ({ dais }) });
  // @ts-expect-error: no such field, beside one that exists
  await fake(em, Loan, 3, { values: (days) => ({ days, stat: "out" }) });
  // @ts-expect-error: no such value
  await fake(em, Loan, 3, { values: () => ({ state: "lost" }) });
  // @ts-expect-error: no such field
  await kit.makeMany(Loan, 3, (days) => ({ days, stat: "out" }));
  // @ts-expect-error: no such field
  await kit.makeMany(Loan, 3, () => ({ stat: "out" }));
}

export const ofAnyModel = <Entity extends object>(
  model: Model<Entity>,
  values: (index: number) => EntityData<Entity>,
) => createTestKit(settings).makeMany(model, 3, values);
