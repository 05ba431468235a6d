export { bulk } from "./bulk.ts";
export type { BulkExportOptions, BulkPage, BulkReader, BulkReadOptions } from "./read/reader.ts";
export type {
  BulkCounts,
  BulkOptions,
  BulkProgress,
  BulkRejection,
  BulkResult,
  BulkRows,
  BulkTable,
} from "./types.ts";
