import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { readSmallCsv } from "../../formats/small-csv.ts";
import { MindoffError, problemsError } from "../../rules/errors.ts";
import { sourceFolder } from "../../rules/executable.ts";
import { didYouMean } from "../../rules/suggest.ts";
import { BUILT_IN_CODES } from "./codes.ts";
import { defaultCategory, type EnvelopeMessage, envelopeOpening, envelopeStatus } from "./envelope.ts";

export const CATALOG_FILE = "config/responses.csv";
const COLUMNS = ["code", "title", "description", "http_status"];
const CODE_PATTERN = /^[A-Z][A-Z0-9_]{0,63}$/;
const BODILESS_STATUSES = [204, 205];

export interface CodeEntry {
  httpStatus: number;
  message: EnvelopeMessage;
  opening: string;
}

/** The built-in response codes, with a project's own laid over them. */
export class Catalog {
  readonly entries = new Map<string, CodeEntry>();

  constructor() {
    for (const [code, [httpStatus, title, description]] of Object.entries(BUILT_IN_CODES)) {
      this.set(code, httpStatus, title, description);
    }
  }

  set(code: string, httpStatus: number, title: string, description: string): void {
    const message = { code, title, description, category: defaultCategory(httpStatus) };
    this.entries.set(code, { httpStatus, message, opening: envelopeOpening(httpStatus, message) });
  }

  get(code: string): CodeEntry {
    const entry = this.entries.get(code);
    if (entry) return entry;
    const hint = didYouMean(code, this.entries.keys());
    throw new MindoffError(`The response code "${code}" is unknown. Add it to ${CATALOG_FILE}.${hint}`);
  }
}

export function loadCatalog(root: string): Catalog {
  const path = join(sourceFolder(root), CATALOG_FILE);
  return existsSync(path) ? parseCatalog(readFileSync(path)) : new Catalog();
}

export function parseCatalog(bytes: Uint8Array): Catalog {
  const catalog = new Catalog();
  const firstLines = new Map<string, number>();
  const problems: string[] = [];

  for (const { line, cells } of readSmallCsv(bytes, { source: CATALOG_FILE, columns: COLUMNS })) {
    const cell = (column: string) => (cells[column] ?? "").trim();
    const code = cell("code").toUpperCase();
    const httpStatus = readStatus(cell("http_status"));
    const known = catalog.entries.get(code);

    if (!CODE_PATTERN.test(code)) {
      problems.push(`line ${line}: "${code}" is not a code. Use letters, digits and _, as in OUT_OF_STOCK.`);
    } else if (firstLines.has(code)) {
      problems.push(`line ${line}: ${code} is already on line ${firstLines.get(code)}. Remove one of them.`);
    } else if (httpStatus === undefined) {
      problems.push(
        `line ${line}: ${code} has the http_status "${cell("http_status")}". ` +
          "Use 200 to 299 (but not 204 or 205, which have no body), or 400 to 599.",
      );
    } else if (known && (envelopeStatus(known.httpStatus) === "ok") !== httpStatus < 300) {
      problems.push(
        `line ${line}: the built-in code ${code} cannot swap success and failure. ` +
          `Use a status like ${known.httpStatus}, or add a code of your own.`,
      );
    } else {
      const title = cell("title") || (known?.message.title ?? code);
      catalog.set(code, httpStatus, title, cell("description") || (known?.message.description ?? title));
    }
    if (!firstLines.has(code)) firstLines.set(code, line);
  }

  if (problems.length > 0) throw problemsError(CATALOG_FILE, problems);
  return catalog;
}

function readStatus(text: string): number | undefined {
  // A spreadsheet may save 404 as 404.0, 404,00 or '404.
  const status = Number(/^'?([245]\d\d)(?:[.,]0+)?$/.exec(text)?.[1]);
  return Number.isNaN(status) || BODILESS_STATUSES.includes(status) ? undefined : status;
}
