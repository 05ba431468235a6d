export { type DownloadOptions, fileResponse } from "./download.ts";
export type { StoredFile } from "./stored-file.ts";
