import { existsSync, lstatSync, readFileSync, readlinkSync, realpathSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { errorCode } from "../errors.ts";

/**
 * Bytes in no known encoding travel as latin1, one character a byte. A link's content is its target.
 * "unread" is a file or folder that is deleted whole, and whose content stands as "".
 */
export type Encoding = "utf8" | "utf16le" | "utf16be" | "binary" | "link" | "unread";

export interface Content {
  /** With its BOM, if it has one. */
  text: string;
  encoding: Encoding;
}

const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

export function ifPresent<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch (error) {
    if (["ENOENT", "ENOTDIR", "ELOOP"].includes(errorCode(error) ?? "")) return undefined;
    throw error;
  }
}

function decode(bytes: Buffer): Content {
  const mark = bytes.length % 2 === 0 ? bytes.toString("hex", 0, 4) : "";
  // The mark of UTF-32 starts as that of UTF-16 does.
  if (/^fffe(?!0000)/.test(mark)) return { text: bytes.toString("utf16le"), encoding: "utf16le" };
  if (mark.startsWith("feff")) return { text: bytes.swap16().toString("utf16le"), encoding: "utf16be" };
  try {
    return { text: utf8.decode(bytes), encoding: "utf8" };
  } catch {
    return { text: bytes.toString("latin1"), encoding: "binary" };
  }
}

/** The exact reverse of reading. */
export function encode({ text, encoding }: Content): Buffer {
  if (encoding === "utf16be") return Buffer.from(text, "utf16le").swap16();
  return Buffer.from(text, encoding === "utf16le" || encoding === "binary" ? encoding : "utf8");
}

export function readContent(file: string, followLink: boolean): Content | undefined {
  // Asked first, since a thrown error costs several times as much.
  const stat = ifPresent(() => lstatSync(file, { throwIfNoEntry: false }));
  if (!stat) return undefined;
  if (!followLink && stat.isSymbolicLink()) {
    return { text: readlinkSync(file), encoding: "link" };
  }
  const bytes = ifPresent(() => readFileSync(file));
  return bytes && decode(bytes);
}

/** Whether a link takes this path, or the nearest part of it that exists, out of the project. */
export function leadsOutside(root: string, path: string): boolean {
  const realRoot = ifPresent(() => realpathSync(root));
  if (!realRoot) return false;
  for (let part = join(root, path); ; part = dirname(part)) {
    const real = existsSync(part) && ifPresent(() => realpathSync(part));
    if (real) return real !== realRoot && !real.startsWith(realRoot + sep);
  }
}
