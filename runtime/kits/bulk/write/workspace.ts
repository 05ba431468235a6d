import type { BulkDialect, StoredColumn } from "../../../db/dialects/bulk.ts";
import type { Database } from "../../../db/handle.ts";
import type { Field } from "../../../db/models/field.ts";
import { columnType } from "../../../db/schema/tables.ts";
import { identifier, list, Sql, sql, TRUE } from "../../../db/sql/sql.ts";
import type { Family } from "../../../rules/values/kind.ts";
import { familyOf } from "../input/family.ts";
import { MAX_SHOWN_LENGTH } from "../input/slots.ts";
import type { Target } from "../target.ts";
import { type Draft, PROBLEM_COLUMNS } from "./draft.ts";
import { withLoader } from "./loader.ts";
import { columnOf, constant } from "./pieces.ts";
import { readSources } from "./read-sources.ts";
import type { Stage } from "./stage.ts";

// Below this, a planner's guesses about a temporary table cost less than measuring it.
const ROWS_WORTH_ANALYZING = 1000;
// The two databases spell these differently.
const UNSHOWN_FAMILIES: ReadonlySet<Family> = new Set([
  "float",
  "boolean",
  "datetime",
  "json",
  "bytes",
  "file",
]);

export interface Refusal {
  /** The fields at fault. With one, its value is shown. */
  fields: readonly Field[];
  code: string;
  message: string | Sql;
  /** Which staged rows `s` are rejected. */
  where: Sql;
  /** Stands for the stage's own table, as `s`. */
  from?: Sql;
}

/** The temporary tables of one call. They hold the input, so that checks across rows need no memory. */
export class Workspace {
  readonly draft: Draft;
  readonly database: Database;
  readonly dialect: BulkDialect;
  readonly problems: Sql;
  hasProblems = false;
  readonly #tables = new Set<string>();

  constructor(draft: Draft) {
    this.draft = draft;
    this.database = draft.call.database;
    this.dialect = draft.call.dialect;
    this.problems = identifier(draft.problemsTable);
  }

  get stages(): Stage[] {
    return this.draft.stages.filter((stage) => stage.rows > 0);
  }

  /** Gives the number of rows changed. A dialect has no statement for a step that it does not need. */
  async run(statement: Sql | undefined): Promise<number> {
    this.draft.call.options.signal?.throwIfAborted();
    return statement ? this.database.execute(statement) : 0;
  }

  /** Whether nothing is known against the staged row with this alias. */
  isLive(alias: string): Sql {
    if (!this.hasProblems) return TRUE;
    return sql`not exists (select 1 from ${this.problems} where number = ${identifier(alias, "__row")})`;
  }

  async index({ name }: Stage, ...columns: string[]): Promise<void> {
    await this.run(this.dialect.indexForJoins(name, columns));
  }

  async analyze(table: string, columns: readonly string[] = []): Promise<void> {
    if (this.draft.rows >= ROWS_WORTH_ANALYZING)
      await this.run(this.dialect.analyze(table, [...new Set(columns)]));
  }

  async reject(stage: Stage, refusal: Refusal): Promise<void> {
    const { fields, code, message, where, from = sql`${stage.table} s` } = refusal;
    const [only] = fields;
    const isShown = only && fields.length === 1 && !only.secret && !UNSHOWN_FAMILIES.has(familyOf(only));
    const problem = [
      constant(fields.map((field) => field.name).join(", ")),
      isShown
        ? sql`substr(cast(${columnOf("s", only)} as text), 1, ${constant(MAX_SHOWN_LENGTH)})`
        : sql`null`,
      constant(code),
      typeof message === "string" ? constant(message) : message,
    ];
    const added = await this.run(
      sql`insert into ${this.problems} (${new Sql(PROBLEM_COLUMNS.join(", "))})
        select s.__row, s.__line, ${constant(stage.index)}, s.__path, ${list(problem)} from ${from} where ${where}`,
    );
    this.hasProblems ||= added > 0;
    if (added >= ROWS_WORTH_ANALYZING) await this.analyze(this.draft.problemsTable, ["number"]);
  }

  /** Reads the whole input into the temporary tables. */
  async fill(): Promise<void> {
    const { draft } = this;
    const { problemsTable } = draft;
    await this.#create(problemsTable, [
      sql`position ${this.dialect.counterType}, number bigint, line bigint, stage integer`,
      ...PROBLEM_COLUMNS.slice(3).map((name) => sql`${identifier(name)} text`),
    ]);
    await this.run(
      sql`create index ${identifier(`${problemsTable}_number`)} on ${this.problems} (number, position)`,
    );

    await withLoader(draft.call, (loader) =>
      readSources(draft, async (source) => {
        for (const stage of this.stages) {
          if (!this.#tables.has(stage.name)) await loader.settle().then(() => this.#createStage(stage));
          const columns = [
            ...stage.target.columns.map((field) => field.column),
            "__row",
            "__line",
            "__given",
          ];
          if (stage.flat.length > 0) await loader.load(stage.name, columns, stage.flat.splice(0));
          if (stage.nested.length === 0) continue;
          await loader.load(stage.name, [...columns, "__parent", "__via", "__path"], stage.nested.splice(0));
        }
        this.hasProblems ||= draft.problems.length > 0;
        if (draft.problems.length > 0)
          await loader.load(problemsTable, PROBLEM_COLUMNS, draft.problems.splice(0));
        // The caller's iterator may need the connection.
        if (source.kind === "stream") await loader.settle();
      }),
    );
    if (this.hasProblems) await this.analyze(problemsTable, ["number"]);
    for (const stage of this.stages) {
      const joined = [...stage.target.keys.flat(), ...stage.foreignKeys].map((field) => field.column);
      await this.analyze(stage.name, [
        ...joined,
        ...(stage.nestings.length > 0 ? ["__row", "__parent", "__via"] : []),
      ]);
    }
  }

  /** Only a table that others made can have types and defaults that its model does not say. */
  async storedColumns({ model, table }: Target): Promise<StoredColumn[]> {
    return model?.namesItsTable ? this.database.query<StoredColumn>(this.dialect.storedColumns(table)) : [];
  }

  async drop(): Promise<void> {
    for (const table of this.#tables) await this.run(sql`drop table ${identifier(table)}`);
  }

  async #create(table: string, columns: readonly Sql[]): Promise<void> {
    await this.run(this.dialect.createTemporary(table, columns));
    this.#tables.add(table);
  }

  async #createStage({ name, target }: Stage): Promise<void> {
    const stored = await this.storedColumns(target);
    const typeOf = (field: Field) =>
      new Sql(
        stored.find((each) => each.name === field.column)?.type ?? columnType(field, this.database.dialect),
      );
    return this.#create(name, [
      ...target.columns.map((field) => sql`${identifier(field.column)} ${typeOf(field)}`),
      sql`__row ${this.dialect.numberType}`,
      sql`__line bigint, __given text, __parent bigint, __via integer, __path text`,
    ]);
  }
}
