import { codeFindings } from "../../generators/doctor/codes.ts";
import { Tree } from "../../generators/edit/tree.ts";
import { problemOf } from "../../generators/errors.ts";
import { projectScripts } from "../../generators/project/modules.ts";
import { loadCatalog } from "../../runtime/core/responses/catalog.ts";

// A test may name an unknown code on purpose.
const TEST_FILE = /(?:^|\/)tests\/|\.(?:test|spec)\.\w+$/;

/** Each place in the source that names a response code which the project lacks. */
export function unknownCodes(root: string): string[] {
  const known = [...loadCatalog(root).entries.keys()];
  return projectScripts(new Tree(root)).flatMap(([file, text]) => {
    const find = () => codeFindings(file, text, known).map(({ message }) => message);
    // The project has loaded, so a file that does not parse is no part of the server.
    return TEST_FILE.test(file) || problemOf(find) ? [] : find();
  });
}
