import type { EntityManager } from "../db/handle.ts";
import { refuseUnsavedChanges } from "../db/unsaved-changes.ts";
import type { Method } from "../rules/methods.ts";
import type { ParsedRate } from "../rules/rate.ts";
import type { Endpoint } from "./endpoint.ts";
import type { RunContext } from "./permissions/context.ts";
import { Judge } from "./permissions/judge.ts";
import { type Caller, StoredUser } from "./permissions/stored-user.ts";
import type { User } from "./permissions/user.ts";
import type { Usage } from "./rate-limit.ts";
import { NO_BYTES } from "./request/read-body.ts";
import type { Spool } from "./request/spool.ts";
import type { Visit } from "./request/visit.ts";
import type { Runtime } from "./runtime.ts";

const NO_FILES = Object.freeze(Object.create(null));
const NO_KEYS: readonly string[] = [];

async function ignoreProgress(): Promise<void> {}

/** One call of one endpoint. It is what `run` receives, typed there as RunContext. Costly parts are lazy. */
export class Call implements RunContext {
  readonly runtime: Runtime;
  readonly endpoint: Endpoint;
  readonly visit: Visit;
  readonly request: Request;
  readonly params: Record<string, string | number>;
  declare user: User | null;
  auth: unknown = null;
  /** The parsed body before its schema: plain JSON, unless it holds uploads. */
  body: unknown;
  /** The keys of `body` that hold a form's text, which only a schema can turn into values. */
  textKeys: readonly string[] = NO_KEYS;
  /** The temporary files of a multipart body. */
  spool: Spool | undefined;
  rawBody: Uint8Array = NO_BYTES;
  payload: unknown;
  files: Record<string, File | undefined> = NO_FILES;
  object: unknown;
  progress: (step: string) => Promise<void> = ignoreProgress;
  quota: { rate: ParsedRate; usage: Usage } | undefined;
  #user: User | StoredUser | null = null;
  #query: unknown;
  #judge: Judge | undefined;
  #em: EntityManager | undefined;
  #headers: Record<string, string | undefined> | undefined;

  constructor(runtime: Runtime, endpoint: Endpoint, visit: Visit, params: Record<string, string | number>) {
    this.runtime = runtime;
    this.endpoint = endpoint;
    this.visit = visit;
    this.request = visit.request;
    this.params = params;
    Object.defineProperty(this, "user", Call.#userProperty);
  }

  // A property of the call's own, so that `{ ...context }` has it.
  static readonly #userProperty: PropertyDescriptor = {
    enumerable: true,
    get(this: Call) {
      if (this.#user instanceof StoredUser) void this.em;
      return this.#user;
    },
    set(this: Call, user: User | null) {
      this.#user = user;
    },
  };

  /** The user, for what needs no entity. `user` and `em` each make one. */
  get caller(): Caller | null {
    return this.#user;
  }

  logIn(user: User | StoredUser): void {
    this.#user = user;
    if (this.#em) this.#makeUser(this.#em);
  }

  // At once, so that a query which finds the user gives the same object.
  #makeUser(em: EntityManager): void {
    const stored = this.#user;
    if (stored instanceof StoredUser) this.#user = this.runtime.database.detached(() => stored.entityIn(em));
  }

  get method(): Method {
    return this.endpoint.method;
  }

  get signal(): AbortSignal {
    return this.request.signal;
  }

  get addressKey(): string {
    return this.visit.addressKey;
  }

  get em(): EntityManager {
    if (this.#em) return this.#em;
    this.#em = this.runtime.database.fork();
    this.#makeUser(this.#em);
    return this.#em;
  }

  /** The entity manager, if anything has asked for it. */
  get usedEm(): EntityManager | undefined {
    return this.#em;
  }

  get headers(): Record<string, string | undefined> {
    this.#headers ??= Object.fromEntries(this.request.headers);
    return this.#headers;
  }

  /** Without a schema, each name's last value. */
  get query(): unknown {
    this.#query ??= Object.fromEntries(this.searchParams);
    return this.#query;
  }

  set query(query: unknown) {
    this.#query = query;
  }

  get searchParams(): URLSearchParams {
    const { url } = this.request;
    const start = url.indexOf("?");
    return new URLSearchParams(start === -1 ? "" : url.slice(start));
  }

  /** The endpoint's permissions, for this caller; it knows the payload once that is validated. */
  get judge(): Judge {
    this.#judge ??= new Judge(this.endpoint.permission, this);
    return this.#judge;
  }

  set judge(judge: Judge) {
    this.#judge = judge;
  }

  /** For a call that ended well: what it changed and never flushed would be lost behind a success. */
  refuseUnsavedChanges(): void {
    if (this.#em) refuseUnsavedChanges(this.#em, `The API ${this.endpoint.label}`);
  }

  // Logging a context must not print the settings or the caller's credentials.
  [Bun.inspect.custom](): object {
    const { payload, query, params, user, files } = this;
    return { payload, query, params, user, files };
  }
}
