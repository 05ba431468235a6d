import { resolve } from "node:path";
import { MindoffError } from "../shared/errors.ts";
import { diskStorage } from "./disk.ts";
import { s3Storage } from "./s3.ts";

export interface StorageEntry {
  key: string;
  size: number;
  modified: Date;
}

/** Where the bytes of file fields are kept. */
export interface Storage {
  /** For messages. It holds no credentials. */
  readonly location: string;
  write(key: string, bytes: Blob, type: string): Promise<void>;
  /** The bytes from `start` up to but not including `end`; undefined when the file is missing. */
  read(
    key: string,
    range?: { start: number; end: number },
  ): Promise<Blob | ReadableStream<Uint8Array> | undefined>;
  /** Does nothing when the file is missing. */
  remove(key: string): Promise<void>;
  /** Only files that are named as mindoff names them. */
  list(): AsyncIterable<StorageEntry>;
}

/** Reads STORAGE_URL: `file:<folder>` or `s3://<bucket>[/<prefix>]`. It touches nothing until it is used. */
export function openStorage({
  url = "file:data/files",
  root,
}: {
  url: string | undefined;
  root: string;
}): Storage {
  const folder = /^file:(?:\/\/)?(.+)$/i.exec(url)?.[1];
  if (folder && folder !== "//") return diskStorage(resolve(root, folder));
  if (/^s3:\/\/[^/]/i.test(url) && URL.canParse(url)) return s3Storage(new URL(url));
  throw new MindoffError("STORAGE_URL must look like file:data/files or s3://bucket.");
}
