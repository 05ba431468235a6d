// What the TUI and the process that holds the loaded project say to each other. It is all plain data.
import type { JobChange, JobDetails, JobState, JobStatus } from "../../../runtime/kits/queue/index.ts";

export const PAGE_SIZE = 50;

/** A call's token lasts this long, so a queued one is followed no longer. */
export const MAX_CALL_MS = 300_000;

export interface Cell {
  /** Null for a null, and for a secret. */
  text: string | null;
  isHidden?: boolean;
  /** For a foreign key: what the row that it points to is called. */
  name?: string | undefined;
}

export interface RowPage {
  columns: { name: string; isNumber: boolean }[];
  rows: Cell[][];
  /** As in "1,204" or "10,000+". */
  total: string;
  hasMore: boolean;
}

export interface JobPage {
  jobs: JobDetails[];
  total: number;
}

/** One URL of one version of an API, or of a resource's action. */
export interface Route {
  name: string;
  version: number;
  /** Which of its URLs. */
  url: number;
  method: string;
  path: string;
  /** A resource's action. Empty for an API. */
  action: string;
}

export interface Caller {
  /** "anonymous", a user's id, or "new user" or "new staff" where the database has none of the kind. */
  key: string;
  kind: "anonymous" | "user" | "staff";
  name: string;
  note: string;
}

export interface InputChoice {
  text: string;
  name: string;
  /** The other inputs that follow from it, as a row's parents do. */
  sets?: Record<string, string>;
}

/** One thing that a request is made of. Its value is typed as text. */
export interface Input {
  /** Its own among the call's inputs. */
  id: string;
  name: string;
  /** `key` is one of the payload's, and `body` a whole payload that has no keys. */
  place: "param" | "key" | "body" | "query" | "header";
  takes: "text" | "json" | "file";
  isNullable: boolean;
  /** What the form starts with. Empty means that it is left out. */
  sample: string;
  help: string;
  choices?: InputChoice[] | undefined;
}

export interface CallRequest {
  route: Route;
  caller: string;
  /** The dev server's. */
  origin: string;
  inputs: Input[];
  /** By the input's id. */
  texts: Record<string, string>;
}

export interface Answer {
  status: number;
  statusText: string;
  headers: [string, string][];
  /** The envelope's code, where there is one. */
  code: string | undefined;
  kind: "json" | "text" | "binary";
  /** JSON is indented. Empty for a binary body. */
  text: string;
  bytes: number;
  /** The body went on, or never ended. */
  isCut: boolean;
}

/** A row that a test must make before the call. Its values are source code. */
export interface MadeRow {
  variable: string;
  model: string;
  values: Record<string, string>;
}

/** A call as a test would make it on an empty database. */
export interface Scenario {
  /** The arguments of `kit.mockUser`, by variable. The caller is `user`. */
  users: Record<string, string>;
  /** Parents first. */
  rows: MadeRow[];
  /** Source code, where the call has them. */
  params: string | undefined;
  query: string | undefined;
  payload: string | undefined;
  /** The payload holds something that its type does not. */
  isUntyped: boolean;
}

export interface CallResult {
  /** With the query. */
  path: string;
  caller: Caller;
  ms: number;
  answer: Answer;
  /** For a queued call, whose `answer` is the job's own unless `isUnfinished`. */
  job?: { id: string; ms: number; isUnfinished: boolean };
  /** Or why there is none. */
  scenario: Scenario | string;
}

export type CallReport = { queued: string; ms: number } | { status: JobStatus };

/** Every request, with its answer. */
export interface Operations {
  /** Its host and name, unless it is on this machine. */
  remoteDatabase(query: object): string | undefined;
  rows(query: { model: string; search: string; page: number }): RowPage;
  jobs(query: { name: string | undefined; state: JobState | undefined; page: number }): JobPage;
  changeJob(query: { id: string; change: "retry" | "cancel" }): JobChange;
  routes(query: { app: string; key: string }): Route[];
  callers(query: { route: Route }): Caller[];
  inputs(query: { route: Route; caller: string }): Input[];
  call(query: CallRequest & { ticket: string }): CallResult;
  stopCall(query: { ticket: string }): void;
}

export type Operation = keyof Operations;
export type QueryOf<Name extends Operation> = Parameters<Operations[Name]>[0];
export type ResultOf<Name extends Operation> = ReturnType<Operations[Name]>;

export interface LiveRequest {
  operation: Operation;
  query: object;
  /** The remote database that the person has agreed to write to. */
  agreedTo: string | undefined;
}
