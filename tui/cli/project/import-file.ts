import { relative, sep } from "node:path";
import { MindoffError } from "../../../runtime/rules/errors.ts";
import { importSource } from "../../../runtime/rules/executable.ts";

/** Imports a file of the user's. A syntax error or a missing import is told by its file and line. */
export async function importProjectFile(root: string, path: string): Promise<Record<string, unknown>> {
  try {
    return await importSource(root, relative(root, path).replaceAll(sep, "/"));
  } catch (error) {
    const causes: unknown[] = error instanceof AggregateError ? error.errors : [error];
    const lines = causes.flatMap((cause) => {
      if (!(cause instanceof BuildMessage || cause instanceof ResolveMessage)) return [];
      const place = cause.position ? `${relative(root, cause.position.file)}:${cause.position.line}: ` : "";
      return [`  ${place}${cause.message.replaceAll(`${root}/`, "")}`];
    });
    if (lines.length === 0) throw error;
    throw new MindoffError(`The project does not load:\n${lines.join("\n")}`);
  }
}
