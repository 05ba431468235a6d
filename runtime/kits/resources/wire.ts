import type { DeleteResult } from "../../db/deletion/plan.ts";
import type { FileInfo } from "../../db/serializers/types.ts";
import type { Method } from "../../rules/methods.ts";
import type { DatePart, Operator, OrderOperator, TextOperator } from "../../rules/values/operators.ts";

/** One page of a list. */
export interface Page<Item> {
  items: Item[];
  /** Null for a page that was reached by its cursor. */
  page: number | null;
  page_size: number;
  total: number;
  /** Null on the last page. */
  next_cursor: string | null;
}

/** One page of a list with `pagination: "offset"`. */
export interface OffsetPage<Item> {
  items: Item[];
  limit: number;
  offset: number;
  total: number;
}

interface Lists<Item> {
  page: Page<Item>;
  offset: OffsetPage<Item>;
  none: Item[];
}

export type Pagination = keyof Lists<unknown>;

interface PagingQueries {
  page: { page?: number | undefined; page_size?: number | undefined; cursor?: string | null | undefined };
  offset: { limit?: number | undefined; offset?: number | undefined };
  none: unknown;
}

type Text = string | readonly string[];
type Operand<Value> = NonNullable<Value extends readonly (infer Id)[] ? Id : Value>;

export type { Operator };

type Filters<Shown> = {
  [Name in keyof Shown & string as Name | `${Name}__${OrderOperator | TextOperator | "ne"}`]?:
    | Operand<Shown[Name]>
    | undefined;
} & {
  [Name in keyof Shown & string as `${Name}__in`]?: string | readonly Operand<Shown[Name]>[] | undefined;
} & { [Name in `${keyof Shown & string}__isnull`]?: boolean | undefined } & {
  [Name in `${keyof Shown & string}__${DatePart}`]?: number | undefined;
} & { [Name in `${keyof Shown & string}__date`]?: string | undefined };

export interface RowQuery {
  expand?: Text | undefined;
}

interface ListParameters extends RowQuery {
  ordering?: Text | undefined;
  search?: string | undefined;
}

type FirstStep<Path> = Path extends `${infer First}.${string}` ? First : Path;

type FieldFilters<Shown, Relations extends string> = Filters<Shown> & {
  [Name in FirstStep<Relations> | `${FirstStep<Relations>}__${string}`]?: unknown;
};

type Scalar = string | number | boolean;

type WithNamedFilters<Fields, Names extends string> = [Names] extends [never]
  ? Fields
  : { [Name in keyof Fields as Exclude<Name, Names>]: Fields[Name] } & {
      [Name in Names]?: Scalar | readonly Scalar[] | undefined;
    };

/** The parameters that choose rows and their order. */
export type SelectionQuery<Of extends ResourceTypes> = ListParameters &
  WithNamedFilters<FieldFilters<Of["shown"], Of["relations"]>, Of["filters"]>;

/** What the types of a resource's actions follow from. */
export interface ResourceTypes {
  row: unknown;
  /** The row under the keys that callers know. */
  keyedRow: unknown;
  shown: unknown;
  sent: unknown;
  lookup: string;
  relations: string;
  /** The parameters of its path. */
  parents: unknown;
  pagination: Pagination;
  filters: string;
  unwrap: string;
}

export type Key<Of extends ResourceTypes> = Of["row"][Of["lookup"] & keyof Of["row"]] extends infer Value
  ? Value extends number
    ? number
    : Value extends null
      ? never
      : string
  : never;

export type RowParams<Of extends ResourceTypes> = { [Name in Of["lookup"]]: Key<Of> } & Of["parents"];

type FileNames<Sent> = {
  [Name in keyof Sent]-?: File extends Sent[Name] ? (unknown extends Sent[Name] ? never : Name) : never;
}[keyof Sent];

/** Under `unwrap`. A file travels beside the key, since a form cannot nest. */
type Body<Of extends ResourceTypes, Sent> = [Of["unwrap"]] extends [never]
  ? Sent
  : {
      [Key in Of["unwrap"]]: Omit<Sent, FileNames<Sent>> & {
        [Name in FileNames<Sent>]?: Exclude<Sent[Name], File>;
      };
    } & { [Name in FileNames<Sent>]?: File };

/** A caller may send back the file that it was shown, which keeps it. */
type Resent<Sent> = {
  [Name in keyof Sent as Exclude<Name, "id">]: Sent[Name] | (File extends Sent[Name] ? FileInfo : never);
};

export interface ActionTypes<Verb extends Method, Params, Payload, Query, Result> {
  method: Verb;
  mode: "direct";
  urls: readonly string[];
  params: Params;
  payload: Payload;
  query: Query;
  result: Result;
}

/** Gives the client the names that `expand` and `ordering` may hold. */
export interface QueryNames<Of extends ResourceTypes> {
  relations: Of["relations"];
  shown: Of["shown"];
}

/** Marks an action that takes `expand`, and gives the client the row to type it from. */
interface Expands<Of extends ResourceTypes> extends QueryNames<Of> {
  expands: Of["keyedRow"];
}

// An interface's members are worked out only when they are used, which keeps hundreds of resources cheap.
export interface StandardActions<Of extends ResourceTypes> {
  list: ActionTypes<
    "get",
    Of["parents"],
    undefined,
    SelectionQuery<Of> & PagingQueries[Of["pagination"]],
    Lists<Of["shown"]>[Of["pagination"]]
  > &
    Expands<Of> & { isList: true };
  create: ActionTypes<"post", Of["parents"], Body<Of, Of["sent"]>, RowQuery, Of["shown"]> & Expands<Of>;
  retrieve: ActionTypes<"get", RowParams<Of>, undefined, RowQuery, Of["shown"]> & Expands<Of>;
  update: ActionTypes<"put", RowParams<Of>, Body<Of, Resent<Of["sent"]>>, RowQuery, Of["shown"]> &
    Expands<Of>;
  partial_update: ActionTypes<
    "patch",
    RowParams<Of>,
    Body<Of, Partial<Resent<Of["sent"]>>>,
    RowQuery,
    Of["shown"]
  > &
    Expands<Of>;
  delete: ActionTypes<"delete", RowParams<Of>, undefined, undefined, DeleteResult>;
  delete_preview: ActionTypes<"get", RowParams<Of>, undefined, undefined, DeleteResult>;
  batch_delete: ActionTypes<"post", Of["parents"], { ids: readonly Key<Of>[] }, undefined, DeleteResult>;
  restore: ActionTypes<"post", RowParams<Of>, undefined, RowQuery, Of["shown"]> & Expands<Of>;
  download: ActionTypes<"get", RowParams<Of> & { field: string }, undefined, undefined, never>;
}

export type StandardAction = keyof StandardActions<ResourceTypes>;

export const STANDARD_ACTIONS: readonly StandardAction[] = [
  "list",
  "create",
  "retrieve",
  "update",
  "partial_update",
  "delete",
  "delete_preview",
  "batch_delete",
  "restore",
  "download",
];

/** The values of `bulk`. */
export type TransferAction = "import" | "export";

export interface DeletedRowActions<Of extends ResourceTypes> {
  list_deleted: StandardActions<Of>["list"];
  purge: StandardActions<Of>["delete"];
  purge_preview: StandardActions<Of>["delete_preview"];
}

export type DeletedRowAction = keyof DeletedRowActions<ResourceTypes>;

/** The actions that each value of `deletedRows` adds. */
export const DELETED_ROW_ACTIONS = { list: ["list_deleted"], purge: ["purge", "purge_preview"] } as const;

export type DeletedRowUse = keyof typeof DELETED_ROW_ACTIONS;

export function deletedRowActions(uses: readonly DeletedRowUse[] = []): DeletedRowAction[] {
  return uses.flatMap((use) => DELETED_ROW_ACTIONS[use]);
}
