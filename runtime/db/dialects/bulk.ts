import type { Stored } from "../../rules/values/kind.ts";
import type { Sql } from "../sql/sql.ts";

/** Values as they are stored, in the order of the columns. */
export type LoadedRow = Stored[];

/** Puts rows into tables in the database's fastest way. It may change the rows that it is given. */
export interface Loader {
  load(table: string, columns: readonly string[], rows: readonly LoadedRow[]): Promise<void>;
  /** Waits until the database has every row, and frees the connection for other statements. */
  settle(): Promise<void>;
}

/** How one kind of database takes many rows at once: straight into a table, or through temporary ones. */
/** What a table that mindoff did not make may have beyond its model. */
export interface StoredColumn {
  name: string;
  /** Its type, if that takes no value of the type that mindoff would give it. */
  type: string | null;
  /** As SQL. */
  default: string | null;
}

export interface BulkDialect {
  /** `connection` is the native one that the current transaction holds. */
  openLoader(connection: unknown): Promise<Loader>;

  /** The table does not outlive the transaction. */
  createTemporary(table: string, columns: readonly Sql[]): Sql;
  /** The type of a column of distinct numbers by which rows are looked up. */
  readonly numberType: Sql;
  /** The type of a column that counts rows as they are inserted. */
  readonly counterType: Sql;
  /** Prepares a temporary table to be joined on these columns. Undefined where joins need no index. */
  indexForJoins(table: string, columns: readonly string[]): Sql | undefined;
  /** Tells the planner what a temporary table holds. Undefined where it does not ask. */
  analyze(table: string, columns: readonly string[]): Sql | undefined;
  /** The step of a recursive query: the `number` of each edge whose `cause` is a `number` in `reached`. */
  followEdges(edges: string): Sql;
  /** Ends `deferForeignKeys`. `areChecked` says that the caller knows every key to hold. */
  resumeForeignKeys(areChecked: boolean): Sql | undefined;

  /** Ids that a failed insert took are given out again. */
  readonly reusesIds: boolean;
  /** A new row's id follows the highest in the table, so rows with ids of their own must go in first. */
  readonly countsFromHighestId: boolean;
  /** The value that makes an insert count a row's id. */
  countedId(table: string): Sql;
  /** A new id of `table` for each row of a select from `staged`, in this order, before they are inserted. */
  reservedId(table: { table: string; idColumn: string }, staged: string, order: Sql): Sql;

  /** If this error is that the role lacks a right, says which, and how to grant it. */
  missingRight(error: unknown): string | undefined;
  /** A select of a `StoredColumn` for each column of a table. */
  storedColumns(table: string): Sql;
}
