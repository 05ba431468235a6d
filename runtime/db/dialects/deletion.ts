import type { RawRow } from "../connection/engine.ts";
import type { Field } from "../models/field.ts";

type Keyed = { table: string; idColumn: string };

/** Runs statements in the caller's transaction. */
export interface Statements {
  query(sql: string, params?: readonly unknown[]): Promise<RawRow[]>;
  execute(sql: string, params?: readonly unknown[]): Promise<number>;
}

/** Ids that the database holds for one transaction, so that they stay out of memory. It needs no rights of its own. */
export interface IdSet {
  /** Adds the ids of a table's rows that match, as the next step, and counts those that are new. */
  add(table: Keyed, condition: string, locksRows: boolean): Promise<number>;
  /** A select of every id, or of those that one step added. Steps count from 1, and it ends in a where clause. */
  select(step?: number): string;
  /** A condition that holds when a column's value is not among them. */
  excludes(column: string): string;
  discard(): Promise<void>;
}

/** A foreign key as the database has it, seen from the table that it points to. */
export interface IncomingKey {
  /** The table that holds it, by name and as SQL. */
  table: string;
  from: string;
  columns: string[];
  to: string[];
  /** What becomes of its rows when the row that they point to is deleted. */
  effect: "deleted" | "updated" | "blocking";
}

export interface DeletionDialect {
  /** The foreign keys that point to a table, which is given as SQL. */
  keysInto(statements: Statements, from: string): Promise<IncomingKey[]>;
  /** No other set of the transaction has this slot. */
  idSet(statements: Statements, id: Field, slot: number): IdSet;
  /** The rows that a select gives now, to be read later in the order of their ids, a batch at a time. */
  snapshot(statements: Statements, select: string, batchSize: number): Promise<AsyncIterable<RawRow[]>>;
  /** A statement that readies rows for deletion when a key of theirs cascades into their own table. */
  cutChain(table: Keyed, key: Field, ids: string): string | undefined;
}
