import { lstatSync, readdirSync, readFileSync, readlinkSync, realpathSync, statSync } from "node:fs";
import { dirname, isAbsolute, join, posix, sep } from "node:path";
import { errorCode, GeneratorError } from "../errors.ts";

/**
 * Bytes that are not UTF-8 travel as latin1, one character a byte. A link's content is its target.
 * "unread" is a file or folder that is deleted whole, and whose content stands as "".
 */
export type Encoding = "utf8" | "binary" | "link" | "unread";

export interface FileChange {
  /** Relative to the project, with forward slashes. */
  path: string;
  kind: "create" | "modify" | "delete";
  before: string | null;
  after: string | null;
  encoding: Encoding;
  /** The permission bits of a created file, where they matter. */
  mode?: number;
  /** Written exactly as staged, with no formatting or parse check. */
  verbatim?: boolean;
}

interface Content {
  text: string;
  encoding: Encoding;
}

export interface WriteOptions {
  encoding?: Encoding;
  mode?: number | undefined;
  verbatim?: boolean;
}

const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

function ifPresent<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch (error) {
    if (errorCode(error) === "ENOENT" || errorCode(error) === "ENOTDIR") return undefined;
    throw error;
  }
}

export function readContent(file: string, followLink: boolean): Content | undefined {
  if (!followLink && ifPresent(() => lstatSync(file))?.isSymbolicLink()) {
    return { text: readlinkSync(file), encoding: "link" };
  }
  const bytes = ifPresent(() => readFileSync(file));
  if (!bytes) return undefined;
  try {
    return { text: utf8.decode(bytes), encoding: "utf8" };
  } catch {
    return { text: bytes.toString("latin1"), encoding: "binary" };
  }
}

/** A project's files with changes laid over them. Nothing here writes to the disk. */
export class Tree {
  readonly root: string;
  readonly #staged = new Map<string, FileChange>();
  readonly #seen = new Map<string, Content | undefined>();

  constructor(root: string) {
    this.root = root;
  }

  /** Whether a file, folder or link is at this path. */
  exists(path: string): boolean {
    const staged = this.#staged.get(normalise(path));
    if (staged) return staged.after !== null;
    return this.#stat(path) !== undefined || this.list(path).length > 0;
  }

  isFolder(path: string): boolean {
    return ifPresent(() => statSync(join(this.root, path)))?.isDirectory() ?? this.list(path).length > 0;
  }

  /** The text of a file, with its BOM and line ends; undefined when there is none. */
  read(path: string): string | undefined {
    const staged = this.#staged.get(normalise(path));
    if (staged) return staged.after ?? undefined;
    const content = this.#onDisk(normalise(path));
    if (content?.encoding === "binary") {
      throw new GeneratorError(`${path} is not saved as UTF-8. Save it as UTF-8, and try again.`);
    }
    return content?.text;
  }

  /** The sorted names of the files and folders in a folder; none when it does not exist. */
  list(folder: string): string[] {
    const prefix = normalise(folder) === "." ? "" : `${normalise(folder)}/`;
    const names = new Set(ifPresent(() => readdirSync(join(this.root, prefix))));
    for (const { path, after } of this.#staged.values()) {
      if (!path.startsWith(prefix)) continue;
      const [name = "", ...deeper] = path.slice(prefix.length).split("/");
      if (after !== null) names.add(name);
      else if (deeper.length === 0) names.delete(name);
    }
    return [...names].sort();
  }

  /** The paths of all files under a folder. A link counts as a file, and is never followed. */
  files(folder: string, skip: (path: string) => boolean = () => false): string[] {
    return this.list(folder).flatMap((name) => {
      const path = posix.join(folder, name);
      if (skip(path)) return [];
      const isFile = this.#staged.has(path) || this.#stat(path)?.isDirectory() === false;
      return isFile ? [path] : this.files(path, skip);
    });
  }

  /** Stages a new file, and refuses to replace one. */
  create(path: string, content: string, options: WriteOptions = {}): void {
    if (this.exists(path)) throw new GeneratorError(`${path} already exists, and is never overwritten.`);
    this.write(path, content, options);
  }

  /** Stages a file's new content, whether or not it exists. */
  write(path: string, content: string, { encoding = "utf8", mode, verbatim }: WriteOptions = {}): void {
    const key = normalise(path);
    this.#refuseLinkOut(key);
    const before = this.#staged.has(key) ? this.#staged.get(key)?.before : this.#onDisk(key)?.text;
    this.#staged.set(key, {
      path: key,
      kind: typeof before === "string" ? "modify" : "create",
      before: before ?? null,
      after: content,
      encoding,
      ...(mode === undefined ? {} : { mode }),
      ...(verbatim ? { verbatim } : {}),
    });
  }

  /** Stages the removal of a file or link. Folders that this leaves empty go too. */
  delete(path: string): void {
    const key = normalise(path);
    this.#refuseLinkOut(posix.dirname(key));
    const content = readContent(join(this.root, key), false);
    if (!content) return void this.#staged.delete(key);
    const { text: before, encoding } = content;
    const mode = (this.#stat(key)?.mode ?? 0o644) & 0o777;
    this.#staged.set(key, { path: key, kind: "delete", before, after: null, encoding, mode });
  }

  /** Stages the removal of a file or folder that may be too large to read. It cannot be undone. */
  deleteUnread(path: string): void {
    const key = normalise(path);
    this.#refuseLinkOut(posix.dirname(key));
    this.#staged.set(key, { path: key, kind: "delete", before: "", after: null, encoding: "unread" });
  }

  changes(): FileChange[] {
    return [...this.#staged.values()].filter(({ before, after }) => before !== after);
  }

  #stat(path: string) {
    return ifPresent(() => lstatSync(join(this.root, path), { throwIfNoEntry: false }));
  }

  // Each file is read once, so that an edit and its record of "before" cannot disagree.
  #onDisk(path: string): Content | undefined {
    if (!this.#seen.has(path)) this.#seen.set(path, readContent(join(this.root, path), true));
    return this.#seen.get(path);
  }

  #refuseLinkOut(path: string): void {
    if (leadsOutside(this.root, path)) {
      throw new GeneratorError(
        `${path} leads outside the project through a symbolic link, so it is left alone.`,
      );
    }
  }
}

/** Whether a link takes this path, or the nearest part of it that exists, out of the project. */
export function leadsOutside(root: string, path: string): boolean {
  const realRoot = ifPresent(() => realpathSync(root));
  if (!realRoot) return false;
  for (let part = join(root, path); ; part = dirname(part)) {
    const real = ifPresent(() => realpathSync(part));
    if (real) return real !== realRoot && !real.startsWith(realRoot + sep);
  }
}

function normalise(path: string): string {
  const clean = posix.normalize(path.replaceAll(sep, "/")).replace(/(?<=.)\/$/, "");
  if (isAbsolute(clean) || clean === ".." || clean.startsWith("../")) {
    throw new GeneratorError(`${path} is outside the project. Give a path from the project's root.`);
  }
  return clean;
}
