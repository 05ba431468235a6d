// Written by `bun run dist`. Do not edit.
/// <reference types="bun-types" />
/// <reference lib="esnext" />
import { AnyModel, App, AppRoutes, AppsOf, BodyOf, Config, DeleteRule, EntityManager, Envelope, ExpandOption, FieldError, FieldSpecs, HasEnvelope, IdKind, Input, Job, JobDefinition, JobState, Mail, Method, MockedRows, Model, ModelOptions, NewUser, Part, PayloadArguments, QueuedJob, ResponseCode, ResultOf, RouteMap, RowOf, RowsPlan, Shape, TypesOf, Uploads, User, ValuesAt, VersionOf } from "./shared.js";
import { EntityData } from "@mikro-orm/core";
declare const STATUSES: {
  ok: string;
  created: string;
  accepted: string;
  noContent: string;
  partialContent: string;
  movedPermanently: string;
  found: string;
  notModified: string;
  badRequest: string;
  unauthorized: string;
  forbidden: string;
  notFound: string;
  methodNotAllowed: string;
  conflict: string;
  payloadTooLarge: string;
  unsupportedMediaType: string;
  unprocessable: string;
  tooManyRequests: string;
  serverError: string;
  serviceUnavailable: string;
  fail: string;
  exception: string;
};
type StatusName = keyof typeof STATUSES;
type ContentKind = "json" | "plain" | "html" | "binary";
/**
 * A response that has been read whole. Its assertions chain, and print the body when they fail.
 *
 * @example
 * response.assertStatus("badRequest").assertCode("INVALID_PAYLOAD").assertError("items.0.qty");
 */
declare class TestResponse<Data = unknown, Body = Envelope<Data>> {
  #private;
  readonly status: number;
  readonly headers: Headers;
  readonly bytes: Uint8Array;
  constructor(request: string, response: Response, bytes: Uint8Array, unshaped?: Envelope);
  get text(): string;
  /** The JSON that was sent: the envelope, unless the route has none. It throws if the body is not JSON. */
  get body(): Body;
  /** What `run` gave, whatever shape it was sent in. Typed as a success; for a refusal, see `errors`. */
  get data(): Data;
  /** The response code; undefined when the body is not an envelope. */
  get code(): string | undefined;
  /** The field errors of a refusal, or an empty list. */
  get errors(): FieldError[];
  /** A number or its name. `fail` is any 4xx, and `exception` any 5xx. */
  assertStatus(expected: number | StatusName): this;
  assertCode(expected: ResponseCode): this;
  /** Any download is `binary`, whatever its type. */
  assertKind(expected: ContentKind): this;
  /** Asserts that a field was refused, and with `code`, why. */
  assertError(path: string, code?: string): this;
}
interface RequestOptions {
  /** Calls as this user, in place of credentials. Default: anonymous. */
  user?: Pick<User, "id"> | null | undefined;
  /** Not type-checked. Text, bytes, forms and streams go as they are, and anything else as JSON. */
  body?: unknown;
  /** Makes the body a multipart form. */
  files?: Uploads | undefined;
  /** The query string. Default: none. */
  query?: object | undefined;
  /** Default: only the Content-Type that the body needs. */
  headers?: Readonly<Record<string, string>> | undefined;
}
type CallOptions<Types, Version, Queue> = Omit<RequestOptions, "query"> & Partial<Input<"payload", Part<Types, "payload">>> & {
  /** Default: the latest. */
  version?: Version;
  /** The parameters of the URL. Default: none. */
  params?: { [Name in keyof Part<Types, "params">]?: string | number | bigint | undefined; };
  /** The query string. Default: none. */
  query?: Partial<Part<Types, "query">> | Record<string, unknown>;
  /** `"hold"` returns a queued API's 202, and leaves the job for `drainQueue` or `finish`. Default: "run". */
  queue?: Queue;
};
type CallResult<Types, Queue, Expand> = [Queue, Part<Types, "mode">] extends ["hold", "queue"] ? Job<ResultOf<Types>> : ResultOf<Types, Expand>;
type ResponseOf<Types, Data> = HasEnvelope<Types> extends true ? TestResponse<Data> : TestResponse<Data, Data extends Job ? Data : BodyOf<Types, Data>>;
/** The highest of a union of versions. */
type Latest<Versions, Counted extends unknown[] = []> = [Exclude<Versions, Counted["length"]>] extends [never] ? Versions : Counted["length"] extends 200 ? Versions : Latest<Exclude<Versions, Counted["length"]>, [...Counted, unknown]>;
interface CallTools<Apps, Routes = RouteMap<Apps>> {
  /**
   * Calls a route by name, in process and through the whole pipeline. A queued API runs at once.
   *
   * @example
   * const response = await kit.call("orders__create_order", { user, payload: { sku: "A1" } });
   */
  call<Name extends keyof Routes, Version extends VersionOf<Routes[Name]> = Extract<Latest<VersionOf<Routes[Name]>>, VersionOf<Routes[Name]>>, Queue extends "run" | "hold" = "run", const Expand = never>(name: Name, options?: CallOptions<NoInfer<TypesOf<Routes[Name], Version>>, Version, Queue> & ExpandOption<Expand>): Promise<NoInfer<ResponseOf<TypesOf<Routes[Name], Version>, CallResult<TypesOf<Routes[Name], Version>, Queue, Expand>>>>;
  /**
   * Sends a request to any path, or to a URL that a response gave.
   *
   * @example
   * await kit.request("get", "/mindoff/health/");
   */
  request(method: Method | "head" | "options", url: string, options?: RequestOptions): Promise<TestResponse>;
  /** Runs every waiting job to its end, and gives the number of runs. */
  drainQueue(): Promise<number>;
  /**
   * Runs a held job, and gives its final response.
   *
   * @example
   * const result = await kit.finish(await kit.call("reports__build", { queue: "hold" }));
   */
  finish<Result = unknown>(accepted: TestResponse<Job<Result>, unknown>): Promise<TestResponse<Result>>;
  finish(accepted: TestResponse): Promise<TestResponse>;
}
interface RunJobOptions {
  /** The tick that `run` is told of. Default: none, as for a job that was enqueued. */
  scheduledAt?: Date;
}
interface JobTools {
  /**
   * The jobs that wait, oldest first: all of them, or those of one `defineJob`.
   *
   * @example
   * expect(await kit.queuedJobs(sendReceiptJob)).toMatchObject([{ payload: { order_id } }]);
   */
  queuedJobs<Input = unknown>(job?: JobDefinition<Input>, options?: {
    /** Gives the jobs in this state instead. Default: "pending". */
    state?: JobState;
  }): Promise<QueuedJob<Input>[]>;
  /**
   * Queues one job and runs it through all its attempts, as a worker would. It throws what the last one threw.
   *
   * @example
   * await kit.runJob(sendReceiptJob, { order_id: order.id });
   */
  runJob<Input>(job: JobDefinition<Input>, ...given: PayloadArguments<NoInfer<Input>, [options?: RunJobOptions]>): Promise<void>;
}
interface MailTools {
  /**
   * The mail that this test has sent, oldest first. It skips the queue, and arrives at the commit.
   *
   * @example
   * expect(kit.outbox).toMatchObject([{ to: "ada@example.com", subject: "Your receipt" }]);
   */
  readonly outbox: readonly Mail[];
}
interface MockTools<Apps extends App> {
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
    prefix?: string;
  }): Promise<TestKit<Apps | App<Name, Routes>>>;
  /**
   * Defines a model whose table lasts until the test ends.
   *
   * @example
   * const NoteModel = await kit.mockModel("scratch/Note", { fields: { text: field.text() } });
   */
  mockModel<const Label extends string, Fields extends FieldSpecs, Id extends IdKind = "uuid", Soft extends boolean = false>(label: Label, options: ModelOptions<Label, Fields, Id, Soft>): Promise<NoInfer<Model<RowOf<Label, Fields, Id, Soft>>>>;
}
interface QueryTools {
  /**
   * Asserts how many SQL statements a block runs, and gives what it returned.
   *
   * @example
   * const response = await kit.assertQueries({ max: 3 }, () => kit.call("blog__posts__list", { user }));
   */
  assertQueries<Result>(expected: number | {
    max: number;
  }, block: () => Result): Promise<Awaited<Result>>;
  /** How many SQL statements a block runs. */
  countQueries(block: () => unknown): Promise<number>;
}
interface RouteSummary {
  name: string;
  version: number;
  method: Method;
  urls: string[];
}
interface RouteTools {
  /** Every version of each of an app's routes. It also works outside a test. */
  routes(app: string): RouteSummary[];
  /**
   * Asserts that an app has exactly these route keys and versions.
   *
   * @example
   * kit.assertRoutes("orders", { create_order: [1, 2], invoices: [1] });
   */
  assertRoutes(app: string, expected: Readonly<Record<string, readonly number[]>>): void;
}
type Overrides<Entity> = EntityData<NoInfer<Entity>>;
interface RowTools {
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
  makeMany<Entity extends object, const Given = unknown>(model: Model<Entity>, count: number, overrides?: Overrides<Entity> | ValuesAt<Overrides<Entity>, Given>): Promise<Entity[]>;
  /**
   * A payload that a serializer accepts: its required keys, or `all` of them. The rows that it points to are saved.
   *
   * @example
   * await kit.call("blog__posts__create", { user, payload: await kit.payload(PostSerializer) });
   */
  payload<Sent>(serializer: Shape & {
    "~input": Sent;
  }, overrides?: Partial<NoInfer<Sent>>, options?: {
    all?: boolean;
  }): Promise<Sent>;
  /** A fresh copy of a row from the database, or null once it is deleted. */
  reload<Stored extends {
    id: string | number;
  }>(row: Stored): Promise<Stored | null>;
  /**
   * Asserts that the database has this row with these values, given as in a payload or as in a row.
   *
   * @example
   * await kit.assertSaved(PostModel, response.data.id, { ...payload, author: user.id });
   */
  assertSaved<Entity extends object>(model: Model<Entity>, id: string | number, values?: { readonly [Name in keyof NoInfer<Entity>]?: unknown; }): Promise<void>;
  /** With a serializer in the model's place, the values are its input: its keys, natural keys and nested rows. */
  assertSaved<Sent>(serializer: Shape & {
    "~input": Sent;
  }, id: string | number, values?: Partial<NoInfer<Sent>>): Promise<void>;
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
  refreshRows<const Plan extends RowsPlan>(plan: Plan, rows: NoInfer<{ readonly [Name in keyof Plan]: readonly object[]; }>): MockedRows<Plan>;
}
/** What a field must do. A key that is left out is not checked. */
interface FieldRules {
  /** This serializer's output has the field. */
  shownBy?: Shape;
  /** A new row needs a value, and null is refused. */
  required?: true;
  /** The value of a new row that is given none, or a word such as "now". */
  default?: unknown;
  /** Values that pass the field's rules. */
  takes?: readonly unknown[];
  /** Values that do not, each under its error code. */
  refuses?: Readonly<Record<string, unknown>>;
  /** A second row with the same value is refused. With "caseless", in other letter case too. */
  unique?: true | "caseless";
  /** What deleting the target does to the row. */
  onDelete?: DeleteRule;
}
interface RuleTools {
  /**
   * Asserts a field's rules, so that a test fails when one of them is dropped or changed.
   *
   * @example
   * await kit.assertField(PostModel, "stars", { required: true, takes: [1, 5], refuses: { min: 0, max: 6 } });
   */
  assertField<Entity extends object>(model: Model<Entity>, name: keyof NoInfer<Entity> & string, rules: FieldRules): Promise<void>;
  /**
   * Asserts that a second row with the same values in these fields is refused.
   *
   * @example
   * await kit.assertUnique(PriceModel, ["sku", "region"]);
   */
  assertUnique<Entity extends object>(model: Model<Entity>, names: readonly (keyof NoInfer<Entity> & string)[]): Promise<void>;
}
/** What `createTestKit` gives. */
interface TestKit<Apps extends App = never> extends CallTools<Apps>, JobTools, RowTools, RuleTools, MockTools<Apps>, MailTools, RouteTools, QueryTools {
  /** An entity manager on the test's database. What it finds is never stale. */
  readonly em: EntityManager;
}
/**
 * Gives a test file its kit. Each test then starts with empty tables, rate limits, queue and storage.
 *
 * @example
 * const kit = createTestKit(settings);
 *
 * test("a user sees their profile", async () => {
 *   const response = await kit.call("auth__me", { user: await kit.mockUser() });
 *   response.assertStatus("ok");
 * });
 */
export declare function createTestKit<Settings extends Config>(settings: Settings, options?: {
  /** Changes the values that the factory makes. Default: a fixed one. */
  seed?: number;
}): TestKit<AppsOf<Settings>>;
export type { TestKit, TestResponse };