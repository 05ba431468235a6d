import { relative, sep } from "node:path";
import { MindoffError, messageOf } from "../../../runtime/rules/errors.ts";
import { importSource } from "../../../runtime/rules/executable.ts";
import { brokenJsonFiles } from "./broken-json.ts";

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
    for (const file of await brokenJsonFiles(path, error))
      lines.push(`  ${relative(root, file)}: ${messageOf(error)}`);
    if (lines.length === 0) throw error;
    throw new MindoffError(`The project does not load:\n${lines.join("\n")}`);
  }
}
