import { relative, resolve } from "node:path";
import { translateDatabaseError } from "../../../runtime/db/errors.ts";
import { FORMATS } from "../../../runtime/formats/format.ts";
import { type BulkOptions, type BulkTable, parseMap } from "../../../runtime/kits/bulk/index.ts";
import { writeTables } from "../../../runtime/kits/bulk/write/run.ts";
import { MindoffError, messageOf } from "../../../runtime/rules/errors.ts";
import { UsageError } from "../arguments.ts";
import { defineCliCommand } from "../command.ts";
import { progressBar } from "../import/progress-bar.ts";
import { Rejects, STDIN_NAME } from "../import/rejects.ts";
import { guessedFlags, retryCommand } from "../import/retry-command.ts";
import { problemLines, summaryLines } from "../import/summary.ts";
import { withMigratedProject } from "../project/load.ts";

const EXIT_CODES = { ok: 0, fail: 1, partial_ok: 3 };

function tablesOf(
  args: readonly string[],
  sheets: readonly string[] | undefined,
  cwd: string,
): (BulkTable & { name: string })[] {
  if (args.length % 2 === 1)
    throw new UsageError(`${args.at(-1)} needs a file after it: name a model, then its file.`);
  if (args.filter((arg) => arg === "-").length > 1)
    throw new UsageError("Only one file can come from standard input.");
  if (sheets && sheets.length * 2 !== args.length)
    throw new UsageError(
      '--sheet takes one name for each file: quoted if it has a space, and "" for a file with none.',
    );
  return args.flatMap((model, at) => {
    const file = args[at + 1];
    if (at % 2 === 1 || file === undefined) return [];
    const sheet = sheets?.[at / 2] || undefined;
    if (file === "-") return { model, sheet, name: STDIN_NAME, rows: Bun.stdin.stream() };
    return { model, sheet, name: file, rows: resolve(cwd, file) };
  });
}

function explain(error: unknown): never {
  const refusal = translateDatabaseError(error);
  if (!refusal) throw error;
  if (refusal.code === "SERVICE_UNAVAILABLE")
    throw new MindoffError(`Nothing was imported, because the database failed: ${messageOf(error)}`, {
      cause: error,
    });
  throw new MindoffError(`Nothing was imported, because the database refused a row.\n${refusal.message}`);
}

export default defineCliCommand({
  details:
    "Reads CSV, TSV, JSON, NDJSON or .xlsx, all or nothing, and saves the rejected rows to a file beside the input.\n" +
    "The exit code is 0 when every row was kept, 3 when --partial kept some, and 1 when none was kept.",
  arguments: [
    {
      name: "model",
      placeholder: "<app>/<Name>",
      description: "The model, or <app>/<Name>.<field> for a join table.",
    },
    { name: "file", description: "The file, or - for standard input." },
    {
      name: "more",
      optional: true,
      many: true,
      description: "More models and their files, imported together.",
    },
  ],
  options: {
    partial: { type: "boolean", description: "Keep the good rows when others are rejected." },
    upsert: {
      type: "list",
      placeholder: "FIELD",
      description: "Change the rows that exist, by id or by these fields.",
    },
    update: {
      type: "list",
      placeholder: "FIELD",
      description: "Like --upsert, but reject the rows that do not exist.",
    },
    map: {
      type: "list",
      placeholder: "COLUMN=FIELD",
      description: "Name a column's field. COLUMN= leaves it out.",
    },
    "dry-run": { type: "boolean", description: "Check everything, and change nothing." },
    "skip-hooks": { type: "boolean", description: "Do not run the models' beforeSave and afterSave." },
    rejects: { type: "string", placeholder: "FILE", description: "Where to save the rejected rows." },
    validation: {
      type: "string",
      placeholder: "LEVEL",
      choices: ["full", "columns", "none"],
      description: "How much to check.",
    },
    format: { type: "string", choices: FORMATS, description: "The format, if it is found wrongly." },
    sheet: {
      type: "list",
      placeholder: "NAME",
      description: "The sheet of a workbook. With several files, one for each.",
    },
    encoding: { type: "string", placeholder: "NAME", description: "The encoding, such as windows-1251." },
    delimiter: { type: "string", placeholder: "CHARACTER", description: "What separates the cells." },
    "date-order": {
      type: "string",
      placeholder: "ORDER",
      choices: ["dmy", "mdy"],
      description: "How to read 03/04/2024.",
    },
    "decimal-mark": {
      type: "string",
      placeholder: "MARK",
      choices: [".", ","],
      description: "How to read 1,234.",
    },
    "first-year": {
      type: "string",
      placeholder: "YEAR",
      description: "The earliest that a two-digit year means.",
    },
    "time-zone": {
      type: "string",
      placeholder: "ZONE",
      description: "The zone of times with no offset (UTC).",
    },
    currency: {
      type: "list",
      placeholder: "SIGN",
      description: "Read amounts that have these signs, such as EUR.",
    },
    null: { type: "list", placeholder: "TEXT", description: "Read these texts as an empty cell." },
    literal: {
      type: "list",
      placeholder: "FIELD",
      description: "Take these fields' cells as they stand, however damaged they look.",
    },
    empty: {
      type: "list",
      placeholder: "FIELD",
      description: "Read these fields' empty cells as empty text.",
    },
    json: { type: "boolean", description: "Print the result as JSON." },
  },
  examples: [
    "mindoff import shop/Product products.csv --dry-run",
    'mindoff import shop/Product prices.csv --upsert sku --map "Net Price=price" --partial',
    "mindoff import shop/Product catalog.xlsx --sheet Products --null NULL N/A",
    "mindoff import music/Album Album.csv music/Artist Artist.csv",
  ],
  async run({ root, cwd, args, options }) {
    const { upsert, update, partial, "dry-run": dryRun, "first-year": firstYear } = options;
    if (upsert && update) throw new UsageError("Use --upsert or --update, not both.");
    if (firstYear !== undefined && !/^\d{4}$/.test(firstYear))
      throw new UsageError("--first-year takes a year, such as 1950.");
    for (const name of ["sheet", "currency", "null", "literal", "empty"] as const)
      if (options[name]?.length === 0) throw new UsageError(`--${name} needs a value.`);
    const tables = tablesOf(args, options.sheet, cwd);
    const match = (upsert ?? update ?? []).flatMap((names) => names.split(","));
    if (tables.length > 1 && (match.length > 0 || options.map || options.literal || options.empty)) {
      throw new UsageError(
        "--map, --literal, --empty and the fields of --upsert are for one file. Import that file on its own.",
      );
    }
    const settings: BulkOptions = {
      partial,
      dryRun,
      hooks: !options["skip-hooks"],
      match: match.length > 0 ? match : undefined,
      map: options.map && parseMap(options.map),
      validation: options.validation,
      format: options.format,
      encoding: options.encoding,
      delimiter: options.delimiter,
      dateOrder: options["date-order"],
      decimalMark: options["decimal-mark"],
      firstYear: firstYear === undefined ? undefined : Number(firstYear),
      timeZone: options["time-zone"],
      currency: options.currency,
      null: options.null,
      literal: options.literal?.flatMap((names) => names.split(",")),
      empty: options.empty?.flatMap((names) => names.split(",")),
    };
    const rejects = new Rejects(
      cwd,
      options.rejects,
      tables.map(({ name }) => name),
    );

    const result = await withMigratedProject(root, async ({ database }) => {
      using bar = progressBar();
      const operation = upsert ? "upsert" : update ? "update" : "create";
      const watcher = dryRun && options.rejects === undefined ? undefined : rejects;
      return await writeTables(
        database.fork(),
        operation,
        tables,
        { ...settings, onProgress: bar.show },
        watcher,
      );
    }).catch(explain);

    const saved = rejects.saved.map(({ path: whole, source }) => {
      const path = whole.startsWith(`${cwd}/`) ? relative(cwd, whole) : whole;
      return {
        path,
        command: retryCommand(source.target.label, path, options, result.settled?.[source.name]),
        guesses: guessedFlags(result.settled?.[source.name], result.guessed?.[source.name]),
      };
    });
    const outcome = { result, isDryRun: dryRun, isPartial: partial, saved };
    for (const line of [...(options.json ? [] : problemLines(outcome)), ...rejects.failures]) {
      process.stderr.write(`${line}\n`);
    }
    const json = {
      ...result,
      rejectsFiles: saved.map(({ path }) => path),
      retryCommands: saved.map(({ command }) => command),
    };
    process.stdout.write(
      `${options.json ? JSON.stringify(json, null, 2) : summaryLines(outcome).join("\n")}\n`,
    );
    return EXIT_CODES[result.status];
  },
});
