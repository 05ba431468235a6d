import type { ScalarKind } from "../../rules/fields.ts";

export type Dialect = "sqlite" | "postgresql";

export interface Column {
  name: string;
  field: string;
  /** A foreign key has the kind of its target's id. */
  kind: ScalarKind;
  type: Record<Dialect, string>;
  null: boolean;
  /** The database counts it up. */
  identity: boolean;
  /** The SQL of a default that its model leaves to the database. */
  default?: Record<Dialect, string>;
  /** It was there before mindoff, so no migration changes or drops it. */
  adopted?: true;
}

/** It mentions only its own column. A dialect whose column type does the same job has null. */
export interface Check extends Record<Dialect, string | null> {
  name: string;
  column: string;
}

export interface Index {
  name: string;
  columns: string[];
  unique: boolean;
  /** Limits it to the rows that meet this condition, which is valid on both databases. */
  where?: string;
  /** It holds the text of its one column as `foldCase` gives it. */
  caseless?: true;
  adopted?: true;
}

export interface ForeignKey {
  name: string;
  column: string;
  table: string;
  /** The column that it refers to, and whose changes it follows, when that is not `id`. */
  to?: string;
  onDelete: "cascade" | "set null" | "no action";
  /** Checked at the commit, and not after each statement. */
  deferred: boolean;
}

/** A table as plain JSON, for both dialects. */
export interface Table {
  name: string;
  /** `blog/Post`, or `blog/Post.tags` for a join table. */
  model: string;
  columns: Column[];
  primaryKey: string[];
  checks: Check[];
  indexes: Index[];
  foreignKeys: ForeignKey[];
}
