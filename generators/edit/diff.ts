import { structuredPatch } from "diff";
import type { FileChange } from "./tree.ts";

export interface DiffLine {
  kind: "hunk" | "context" | "add" | "remove";
  /** With its leading "+", "-" or space, and no line end. */
  text: string;
}

const KINDS = { "+": "add", "-": "remove" } as const;

/** One file's change as the lines of a unified diff. Secrets in a .env file are not shown. */
export function diffLines({ path, before, after, encoding }: FileChange): DiffLine[] {
  if (encoding === "binary")
    return [{ kind: "hunk", text: `(${(after ?? before ?? "").length} bytes, not text)` }];
  if (encoding === "unread") return [{ kind: "hunk", text: "(with all that is in it)" }];
  if (encoding === "link") return [{ kind: "hunk", text: `(a link to ${after ?? before})` }];
  if (path === ".env" && before !== null) return [{ kind: "hunk", text: "(not shown: it may hold secrets)" }];
  const { hunks } = structuredPatch(path, path, before ?? "", after ?? "", "", "", { context: 3 });
  return hunks.flatMap(({ oldStart, oldLines, newStart, newLines, lines }): DiffLine[] => [
    {
      kind: "hunk",
      text: `@@ -${oldLines ? oldStart : 0},${oldLines} +${newLines ? newStart : 0},${newLines} @@`,
    },
    ...lines
      .filter((line) => !line.startsWith("\\"))
      .map((line): DiffLine => {
        const sign = line.charAt(0);
        return {
          kind: sign === "+" || sign === "-" ? KINDS[sign] : "context",
          text: line.replace(/\r$/, ""),
        };
      }),
  ]);
}
