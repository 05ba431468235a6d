import type { EntityData } from "@mikro-orm/core";
import type { Method } from "../api/api.ts";
import { type App, type AppRoutes, defineApp } from "../api/define-app.ts";
import type { User } from "../auth/models.ts";
import type { NewUser } from "../auth/users.ts";
import type { Job, RouteMap, TypesOf, VersionOf } from "../client/route-types.ts";
import type { EntityManager } from "../db/handle.ts";
import { defineModel, type ModelOptions } from "../db/models/define-model.ts";
import { type AnyRow, describeModel, modelOf } from "../db/models/description.ts";
import type { AnyModel, FieldSpecs, IdKind, Model, RowOf } from "../db/models/row.ts";
import type { Shape } from "../db/serializers/shape.ts";
import { MindoffError } from "../shared/errors.ts";
import {
  queryCountProblem,
  type RouteSummary,
  recordQueries,
  routeDifferences,
  routesOf,
} from "./assertions.ts";
import type { CallOptions, CallResult, Latest } from "./call-types.ts";
import { testFailure } from "./failure.ts";
import { type MockedRows, mockRows, type RowsPlan, refreshRows } from "./mock-rows.ts";
import { mockUser } from "./mock-user.ts";
import { callRoute, drainJobs, finishJob, type RequestOptions, sendRequest } from "./requests.ts";
import { seeded } from "./seeded.ts";
import type { TestProject } from "./test-project.ts";
import type { TestResponse } from "./test-response.ts";

type Overrides<Entity> = EntityData<NoInfer<Entity>>;

/** What `createTestKit` gives. */
export class TestKit<Apps extends App = never> {
  readonly #project: TestProject;
  readonly #requireTest: () => void;

  constructor(project: TestProject, requireTest: () => void) {
    this.#project = project;
    this.#requireTest = requireTest;
  }

  /** An entity manager on the test's database. Its `findOne` never answers from the cache. */
  get em(): EntityManager {
    return this.#running.em;
  }

  /**
   * Calls a route by name, in process and through the whole pipeline. A queued API runs at once.
   *
   * @example
   * const response = await kit.call("orders__create_order", { user, payload: { sku: "A1" } });
   */
  call<
    Name extends keyof RouteMap<Apps> & string,
    Version extends VersionOf<RouteMap<Apps>[Name]> = Extract<
      Latest<VersionOf<RouteMap<Apps>[Name]>>,
      VersionOf<RouteMap<Apps>[Name]>
    >,
    Queue extends "run" | "hold" = "run",
  >(
    name: Name,
    options?: CallOptions<NoInfer<TypesOf<RouteMap<Apps>[Name], Version>>, Version, Queue>,
  ): Promise<TestResponse<NoInfer<CallResult<TypesOf<RouteMap<Apps>[Name], Version>, Queue>>>>;
  async call(name: string, options: object = {}): Promise<TestResponse> {
    return callRoute(this.#running, name, options);
  }

  /**
   * Sends a request to any path, or to a URL that a response gave.
   *
   * @example
   * await kit.request("get", "/mindoff/health/");
   */
  async request(
    method: Method | "head" | "options",
    url: string,
    options: RequestOptions = {},
  ): Promise<TestResponse> {
    return sendRequest(this.#running, method, url, options);
  }

  /** Runs every waiting job to its end, and gives their number. */
  async drainQueue(): Promise<number> {
    return drainJobs(this.#running);
  }

  /**
   * Drains the queue, and gives the final response of a held job.
   *
   * @example
   * const result = await kit.finish(await kit.call("reports__build", { queue: "hold" }));
   */
  finish<Result = unknown>(accepted: TestResponse<Job<Result>>): Promise<TestResponse<Result>>;
  finish(accepted: TestResponse): Promise<TestResponse>;
  async finish(accepted: TestResponse): Promise<TestResponse> {
    return finishJob(this.#running, accepted);
  }

  /**
   * Creates a user, or updates the one with this username: by default `user`, or `staff` with `is_staff`.
   *
   * @example
   * const other = await kit.mockUser({ username: "other" });
   */
  async mockUser(details: Partial<NewUser> = {}): Promise<User> {
    return mockUser(this.em, details);
  }

  /**
   * Saves a valid row, with the parents that it needs.
   *
   * @example
   * const post = await kit.make(PostModel, { title: "Hello" });
   */
  async make<Entity extends object>(model: Model<Entity>, overrides?: Overrides<Entity>): Promise<Entity> {
    return seeded().factory.make(this.em, model, overrides);
  }

  /**
   * Saves several rows.
   *
   * @example
   * const posts = await kit.makeMany(PostModel, 3, (index) => ({ author, title: `Post ${index}` }));
   */
  async makeMany<Entity extends object>(
    model: Model<Entity>,
    count: number,
    overrides?: Overrides<Entity> | ((index: number) => Overrides<Entity>),
  ): Promise<Entity[]> {
    const rows: Entity[] = [];
    for (let index = 0; index < count; index++) {
      rows.push(await this.make(model, typeof overrides === "function" ? overrides(index) : overrides));
    }
    return rows;
  }

  /**
   * A payload that a serializer accepts. The rows that it points to are saved.
   *
   * @example
   * await kit.call("blog__posts__create", { user, payload: await kit.payload(PostSerializer) });
   */
  async payload<Sent>(
    serializer: Shape & { "~input": Sent },
    overrides?: Partial<NoInfer<Sent>>,
  ): Promise<Sent> {
    return seeded().factory.payload(this.em, serializer, overrides);
  }

  /** A fresh copy of a row from the database, or null once it is deleted. */
  async reload<Stored extends { id: string | number }>(row: Stored): Promise<Stored | null> {
    const model = modelOf(row)?.model;
    if (!model)
      throw new MindoffError("reload takes a row, as kit.make gives. For an id, use kit.em.findOne.");
    const fresh: AnyRow | null = await this.#running.runtime.database.fork().findOne(model, row.id);
    return fresh as Stored | null;
  }

  /**
   * Valid rows of related models, in their wire form and not saved: the input of an import.
   *
   * @example
   * const { authors, books } = kit.mockRows({
   *   authors: { model: AuthorModel, count: 2 },
   *   books: { model: BookModel, count: 6, drop: ["isbn"], change: { 0: { title: "" } } },
   * });
   */
  mockRows<const Plan extends RowsPlan>(plan: Plan): MockedRows<Plan> {
    return mockRows(plan);
  }

  /**
   * Copies of mocked rows with new values, but the same ids and foreign keys: the input of an update.
   *
   * @example
   * const { books } = kit.refreshRows({ books: { model: BookModel, keep: ["isbn"] } }, rows);
   */
  refreshRows<const Plan extends RowsPlan>(
    plan: Plan,
    rows: NoInfer<{ readonly [Name in keyof Plan]: readonly object[] }>,
  ): MockedRows<Plan> {
    return refreshRows(plan, rows);
  }

  /**
   * Adds an app until the test ends, and gives the kit typed with its routes.
   *
   * @example
   * const withPing = await kit.mockApp({ name: "scratch", routes: { ping: { v1: pingApi } } });
   * await withPing.call("scratch__ping");
   */
  mockApp<const Name extends string, Routes extends AppRoutes = Record<never, never>>(app: {
    name: Name;
    models?: readonly AnyModel[];
    routes?: Routes;
  }): Promise<TestKit<Apps | App<Name, Routes>>>;
  async mockApp(app: Pick<App, "name"> & Partial<App>): Promise<unknown> {
    await this.#project.mock([...this.#running.runtime.apps, defineApp(app)]);
    return this;
  }

  /**
   * Defines a model whose table lasts until the test ends.
   *
   * @example
   * const NoteModel = await kit.mockModel("scratch/Note", { fields: { text: field.text() } });
   */
  async mockModel<
    const Label extends string,
    Fields extends FieldSpecs,
    Id extends IdKind = "uuid",
    Soft extends boolean = false,
  >(
    label: Label,
    options: ModelOptions<Label, Fields, Id, Soft>,
  ): Promise<NoInfer<Model<RowOf<Label, Fields, Id, Soft>>>> {
    const model = defineModel(label, options);
    const { apps } = this.#running.runtime;
    const { app: name } = describeModel(model);
    const home = apps.find((app) => app.name === name) ?? defineApp({ name });
    await this.#project.mock([
      ...apps.filter((app) => app !== home),
      { ...home, models: [...home.models, model] },
    ]);
    return model;
  }

  /** Every version of each of an app's routes. It also works outside a test. */
  routes(app: string): RouteSummary[] {
    return routesOf(this.#project.runtime, app);
  }

  /**
   * Asserts that an app has exactly these route keys and versions.
   *
   * @example
   * kit.assertRoutes("orders", { create_order: [1, 2], invoices: [1] });
   */
  assertRoutes(app: string, expected: Readonly<Record<string, readonly number[]>>): void {
    const differences = routeDifferences(this.routes(app), expected);
    if (differences.length === 0) return;
    throw testFailure(
      `The routes of ${app} are not as expected.\n${differences.join("\n")}`,
      this.assertRoutes,
    );
  }

  /**
   * Asserts how many SQL statements a block runs, and gives what it returned.
   *
   * @example
   * const response = await kit.assertQueries({ max: 3 }, () => kit.call("blog__posts__list", { user }));
   */
  async assertQueries<Result>(
    expected: number | { max: number },
    block: () => Result,
  ): Promise<Awaited<Result>> {
    const { result, queries } = await recordQueries(this.#running.runtime.database, block);
    const problem = queryCountProblem(queries, expected);
    if (problem) throw testFailure(problem, this.assertQueries);
    return result;
  }

  /** How many SQL statements a block runs. */
  async countQueries(block: () => unknown): Promise<number> {
    return (await recordQueries(this.#running.runtime.database, block)).queries.length;
  }

  get #running(): TestProject {
    this.#requireTest();
    return this.#project;
  }
}
