import type { Call } from "../../core/call.ts";
import { rawPath } from "../../core/match.ts";
import type { User } from "../../core/permissions/user.ts";
import type { Runtime } from "../../core/runtime.ts";
import { translateDatabaseError } from "../../db/errors.ts";
import type { Database, EntityManager } from "../../db/handle.ts";
import type { ModelDescription } from "../../db/models/description.ts";
import { ApiError, type FieldError, MindoffValidationError } from "../../rules/errors.ts";
import { MODEL_ACTIONS, type ModelAction, mayOnModel, writeCookie } from "../auth/index.ts";
import { Form } from "./form.ts";
import { GROUPS, type Section, sectionsOf } from "./sections.ts";

const ROOT = "/mindoff/admin";
export const NOTICE_COOKIE = "mindoff_admin_notice";

export type Id = string | number;
export type Query = URLSearchParams | Record<string, string>;

// A browser would read an id of "." or ".." as a step in the path.
const idToPath = (id: Id) => encodeURIComponent(`${id}`.replace(/^[.~]/, "~$&"));
export const idFromPath = (text: string): string => text.replace(/^~/, "");

export const notFound = (message = "There is no such page."): ApiError =>
  new ApiError("NOT_FOUND", { message });
export const denied = (message: string): ApiError => new ApiError("PERMISSION_DENIED", { message });

/** All that reading rows asks of a request, so that the TUI reads them by the same queries. */
export type RowReader = Pick<AdminRequest, "database" | "may">;

/** One request to the site: who asks, what they may do, and where its pages are. */
export class AdminRequest {
  readonly call: Call;
  readonly runtime: Runtime;
  readonly database: Database;
  readonly query: URLSearchParams;
  readonly isPost: boolean;
  /** The site's own path, behind whatever prefix a proxy or a parent app adds. It ends in a slash. */
  readonly root: string;
  /** The path below `root`. */
  readonly path: string;
  form = new Form();
  /** What each form must send back. */
  csrfToken = "";
  readonly #permissions = new Set<string>();

  constructor(call: Call) {
    const { runtime, request } = call;
    const path = rawPath(request);
    const start = path.indexOf(ROOT);
    const { publicUrl } = runtime.environment;
    const prefix = (publicUrl && new URL(publicUrl).pathname.replace(/\/$/, "")) || path.slice(0, start);
    this.call = call;
    this.runtime = runtime;
    this.database = runtime.database;
    this.query = call.searchParams;
    this.isPost = call.method === "post";
    this.root = `${prefix}${ROOT}/`;
    this.path = path.slice(start + ROOT.length + 1);
  }

  get em(): EntityManager {
    return this.call.em;
  }

  /** Only the login page has none. */
  get user(): User {
    return this.call.user as User;
  }

  /** Those that the user may view. */
  get sections(): Section[] {
    return [...this.runtime.service(sectionsOf).values()].filter(({ model }) => this.may(model, "view"));
  }

  /** Jobs belong to no model, so they go to those who can grant themselves every right. */
  get mayRunJobs(): boolean {
    return this.may(GROUPS, "change");
  }

  async admit(user: User): Promise<void> {
    this.call.user = user;
    for (const { label } of this.runtime.descriptions) {
      for (const action of MODEL_ACTIONS) {
        if (await mayOnModel(this.em, user, label, action)) this.#permissions.add(`${label}.${action}`);
      }
    }
  }

  /** Whoever may change a row has to see it. */
  may({ label }: Pick<ModelDescription, "label">, action: ModelAction): boolean {
    return (action === "view" ? [action, "change"] : [action]).some((each) =>
      this.#permissions.has(`${label}.${each}`),
    );
  }

  require({ model, plural }: Section, action: ModelAction): void {
    if (!this.may(model, action))
      throw denied(
        `None of your groups may ${action} ${plural.toLowerCase()}. It takes ${model.label}.${action}.`,
      );
  }

  /** Undefined for a model that is hidden, or that the user may not view. */
  sectionOf(model: ModelDescription): Section | undefined {
    return this.may(model, "view") ? this.runtime.service(sectionsOf).get(model) : undefined;
  }

  url(path = "", query: Query = {}): string {
    const text = new URLSearchParams(query).toString();
    return `${this.root}${path}${text && `?${text}`}`;
  }

  listUrl(section: Section, page = "", query: Query = {}): string {
    return this.url(`${section.path}/${page && `${page}/`}`, query);
  }

  rowUrl(section: Section, id: Id, page = "change", query: Query = {}): string {
    return this.url(`${section.path}/${idToPath(id)}/${page}/`, query);
  }

  /** The next page shows the notice once, as good news or as a warning. */
  redirect(location: string, notice?: string, tone: "done" | "warning" = "done"): Response {
    const text = notice && `${tone}:${notice.slice(0, 300).toWellFormed()}`;
    const cookie = text && writeCookie(this.call, NOTICE_COOKIE, text, { maxAge: 60 });
    return new Response(null, { status: 303, headers: { location, ...cookie } });
  }

  /** Why a write was refused, by a rule, a hook or the database. Any other failure is thrown on. */
  refusalOf(error: unknown): readonly FieldError[] {
    const known = error instanceof ApiError ? error : translateDatabaseError(error);
    if (known instanceof MindoffValidationError) return known.errors;
    const entry = known && this.runtime.catalog.get(known.code);
    if (!known || !entry || entry.httpStatus >= 500) throw error;
    return [{ path: "", code: known.code, message: known.description ?? entry.message.description }];
  }
}
