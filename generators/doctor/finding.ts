import type { Tree } from "../edit/tree.ts";

export interface Finding {
  /** What is wrong and, where `--fix` cannot help, what to do. */
  message: string;
  file?: string;
  /** The file that `file` points to in vain. */
  target?: string | undefined;
  /** Stages the repair, where one is safe. */
  fix?(tree: Tree): void;
}
