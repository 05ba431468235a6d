import { lstatSync, readdirSync, type Stats, statSync } from "node:fs";
import { isAbsolute, join, posix, sep } from "node:path";
import { errorCode, GeneratorError } from "../errors.ts";
import { type Content, type Encoding, ifPresent, leadsOutside, readContent } from "./disk.ts";

// A deleted file is kept whole in the undo history.
const MAX_DELETED_MB = 50;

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

export interface WriteOptions {
  encoding?: Encoding;
  mode?: number | undefined;
  verbatim?: boolean;
}

/** A project's files with changes laid over them. Nothing here writes to the disk. */
export class Tree {
  readonly root: string;
  readonly #staged = new Map<string, FileChange>();
  readonly #seen = new Map<string, Content | undefined>();
  readonly #stats = new Map<string, Stats | undefined>();

  constructor(root: string) {
    this.root = root;
  }

  /** Whether a file, folder or link is at this path. */
  exists(path: string): boolean {
    const staged = this.#staged.get(normalise(path));
    if (staged) return staged.after !== null;
    return this.#stat(path) !== undefined || this.list(path).length > 0;
  }

  isStaged(path: string): boolean {
    return this.#staged.has(normalise(path));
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

  /** As `read`, for a search: text in a legacy code page counts too, with its accents garbled. */
  readLoosely(path: string): string | undefined {
    return this.#staged.has(path) ? this.read(path) : this.#onDisk(path)?.text;
  }

  /** The sorted names of the files and folders in a folder; none when it does not exist. */
  list(folder: string): string[] {
    const prefix = normalise(folder) === "." ? "" : `${normalise(folder)}/`;
    const names = new Set(this.#stat(prefix) && ifPresent(() => readdirSync(join(this.root, prefix))));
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

  /** Stages a file's new content, whether or not it exists. A file that does keeps its encoding. */
  write(path: string, content: string, { encoding, mode, verbatim }: WriteOptions = {}): void {
    const key = normalise(path);
    this.#refuseLinkOut(key);
    const staged = this.#staged.get(key);
    const stored = this.#onDisk(key);
    const before = (staged ? staged.before : stored?.text) ?? null;
    if (before === null) this.#refuseFileAsFolder(posix.dirname(key));
    else if (before !== content) this.#refuseReadOnly(key);
    this.#staged.set(key, {
      path: key,
      kind: before === null ? "create" : "modify",
      before,
      after: content,
      encoding: encoding ?? stored?.encoding ?? "utf8",
      ...(mode === undefined ? {} : { mode }),
      ...(verbatim ? { verbatim } : {}),
    });
  }

  /** Stages the removal of a file or link. Folders that this leaves empty go too. */
  delete(path: string): void {
    const key = normalise(path);
    this.#refuseLinkOut(posix.dirname(key));
    if ((this.#stat(key)?.size ?? 0) > MAX_DELETED_MB * 2 ** 20) {
      throw new GeneratorError(
        `${key} is over ${MAX_DELETED_MB} MB, too large to keep for \`mindoff undo\`. Move or delete it first.`,
      );
    }
    const content = this.#load(key, false);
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
    return this.#stats.getOrInsertComputed(path, () =>
      ifPresent(() => lstatSync(join(this.root, path), { throwIfNoEntry: false })),
    );
  }

  // Each file is read once, so that an edit and its record of "before" cannot disagree.
  #onDisk(path: string): Content | undefined {
    if (!this.#seen.has(path)) this.#seen.set(path, this.#load(path, true));
    return this.#seen.get(path);
  }

  #load(path: string, followLink: boolean): Content | undefined {
    try {
      return readContent(join(this.root, path), followLink);
    } catch (error) {
      throw new GeneratorError(
        errorCode(error) === "EISDIR"
          ? `${path} is a folder, where a file belongs. Rename it.`
          : `${path} cannot be read (${errorCode(error)}). Check its owner and permissions.`,
        { cause: error },
      );
    }
  }

  // A commit renames a new file into place, which the system allows even over a read-only one.
  #refuseReadOnly(path: string): void {
    const mode = ifPresent(() => statSync(join(this.root, path)))?.mode;
    if (mode === undefined || mode & 0o222) return;
    throw new GeneratorError(`${path} is read-only. Make it writable, and try again.`);
  }

  #refuseFileAsFolder(folder: string): void {
    if (folder === ".") return;
    if (!this.#stat(folder)) this.#refuseFileAsFolder(posix.dirname(folder));
    else if (!this.isFolder(folder))
      throw new GeneratorError(`${folder} is a file, where a folder belongs. Rename it.`);
  }

  #refuseLinkOut(path: string): void {
    if (leadsOutside(this.root, path)) {
      throw new GeneratorError(
        `${path} leads outside the project through a symbolic link, so it is left alone.`,
      );
    }
  }
}

function normalise(path: string): string {
  const clean = posix.normalize(path.replaceAll(sep, "/")).replace(/(?<=.)\/$/, "");
  if (isAbsolute(clean) || clean === ".." || clean.startsWith("../")) {
    throw new GeneratorError(`${path} is outside the project. Give a path from the project's root.`);
  }
  return clean;
}
