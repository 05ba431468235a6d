import type { EntityData } from "@mikro-orm/core";
import type { User } from "../core/permissions/user.ts";
import { describeModel, modelOf } from "../db/models/description.ts";
import type { AnyModel, Model } from "../db/models/row.ts";
import { Shape } from "../db/serializers/shape.ts";
import type { NewUser } from "../kits/auth/users.ts";
import { MindoffError } from "../rules/errors.ts";
import { failureFrom } from "./failure.ts";
import { type MockedRows, mockRows, type RowsPlan, refreshRows } from "./mock-rows.ts";
import { mockUser } from "./mock-user.ts";
import type { CurrentProject } from "./running-test.ts";
import { savedInputProblem, savedRowProblem } from "./saved-row.ts";
import { seeded } from "./seeded.ts";
import type { ValuesAt } from "./values-at.ts";

type Overrides<Entity> = EntityData<NoInfer<Entity>>;

export interface RowTools {
  /**
   * Creates a user, or updates the one with this username: by default `user`, or `staff` with `is_staff`.
   *
   * @example
   * const other = await kit.mockUser({ username: "other" });
   */
  mockUser(details?: Partial<NewUser>): Promise<User>;

  /**
   * Saves a valid row, with the parents that it needs.
   *
   * @example
   * const post = await kit.make(PostModel, { title: "Hello" });
   */
  make<Entity extends object>(model: Model<Entity>, overrides?: Overrides<Entity>): Promise<Entity>;

  /**
   * Saves several rows.
   *
   * @example
   * const posts = await kit.makeMany(PostModel, 3, (index) => ({ author, title: `Post ${index}` }));
   */
  makeMany<Entity extends object, const Given = unknown>(
    model: Model<Entity>,
    count: number,
    overrides?: Overrides<Entity> | ValuesAt<Overrides<Entity>, Given>,
  ): Promise<Entity[]>;

  /**
   * A payload that a serializer accepts: its required keys, or `all` of them. The rows that it points to are saved.
   *
   * @example
   * await kit.call("blog__posts__create", { user, payload: await kit.payload(PostSerializer) });
   */
  payload<Sent>(
    serializer: Shape & { "~input": Sent },
    overrides?: Partial<NoInfer<Sent>>,
    options?: { all?: boolean },
  ): Promise<Sent>;

  /** A fresh copy of a row from the database, or null once it is deleted. */
  reload<Stored extends { id: string | number }>(row: Stored): Promise<Stored | null>;

  /**
   * Asserts that the database has this row with these values, given as in a payload or as in a row.
   *
   * @example
   * await kit.assertSaved(PostModel, response.data.id, { ...payload, author: user.id });
   */
  assertSaved<Entity extends object>(
    model: Model<Entity>,
    id: string | number,
    values?: { readonly [Name in keyof NoInfer<Entity>]?: unknown },
  ): Promise<void>;
  /** With a serializer in the model's place, the values are its input: its keys, natural keys and nested rows. */
  assertSaved<Sent>(
    serializer: Shape & { "~input": Sent },
    id: string | number,
    values?: Partial<NoInfer<Sent>>,
  ): Promise<void>;

  /**
   * Valid rows of related models, in their wire form and not saved: the input of an import.
   *
   * @example
   * const { authors, books } = kit.mockRows({
   *   authors: { model: AuthorModel, count: 2 },
   *   books: { model: BookModel, count: 6, drop: ["isbn"], change: { 0: { title: "" } } },
   * });
   */
  mockRows<const Plan extends RowsPlan>(plan: Plan): MockedRows<Plan>;

  /**
   * Copies of mocked rows with new values, but the same ids and foreign keys: the input of an update.
   *
   * @example
   * const { books } = kit.refreshRows({ books: { model: BookModel, keep: ["isbn"] } }, rows);
   */
  refreshRows<const Plan extends RowsPlan>(
    plan: Plan,
    rows: NoInfer<{ readonly [Name in keyof Plan]: readonly object[] }>,
  ): MockedRows<Plan>;
}

export function rowTools(currentProject: CurrentProject): RowTools {
  const tools: RowTools = {
    mockRows,
    refreshRows,
    mockUser: async (details = {}) => mockUser(currentProject().em, details),
    make: async (model, overrides) => seeded().factory.make(currentProject().em, model, overrides),
    payload: async (serializer, overrides, options) =>
      seeded().factory.payload(currentProject().em, serializer, overrides, options),

    async makeMany(model, count, overrides) {
      const rows = [];
      for (let index = 0; index < count; index++) {
        rows.push(await tools.make(model, typeof overrides === "function" ? overrides(index) : overrides));
      }
      return rows;
    },

    async reload(row) {
      const model = modelOf(row)?.model;
      if (!model)
        throw new MindoffError("reload takes a row, as kit.make gives. For an id, use kit.em.findOne.");
      return (await currentProject().runtime.database.fork().findOne(model, row.id)) as typeof row | null;
    },

    async assertSaved(of: AnyModel | Shape, id: string | number, values: object = {}) {
      const fail = failureFrom(tools.assertSaved);
      const { database } = currentProject().runtime;
      const problem = await (of instanceof Shape
        ? savedInputProblem(database, of, id, values)
        : savedRowProblem(database, describeModel(of), id, values));
      if (problem) throw fail(problem);
    },
  };
  return tools;
}
