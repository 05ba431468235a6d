import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { BUILT_IN_PREFIX } from "../../generators/built-in-names.ts";
import { GeneratorError, reasonOf } from "../../generators/errors.ts";
import { listUserCommands } from "./project/user-command.ts";

/** Loading Plop takes longer than most commands, and the plopfile that `init` writes adds no generator. */
export function mayAddGenerators(root: string): boolean {
  const plopfile = join(root, "plopfile.ts");
  if (!existsSync(plopfile)) return false;
  const code = readFileSync(plopfile, "utf8").replace(/^\s*\/\/.*|\s/gm, "");
  return !/^import\{[\w,]*\}from["']mindoff\/plop["'];?exportdefaultasyncfunction\(plop(?::NodePlopAPI)?\)\{awaitregisterMindoff\(plop\);?\}$/.test(
    code,
  );
}

/** Whether a file in commands/, or a generator of the plopfile's own, has this name. */
export async function hasOwnCommand(root: string, name: string): Promise<boolean> {
  if (listUserCommands(root).includes(name)) return true;
  if (!mayAddGenerators(root)) return false;
  const { loadPlop, ownGeneratorNames } = await import("../../generators/plop/load.ts");
  const plop = await loadPlop(root).catch((error) => {
    throw new GeneratorError(
      `${reasonOf(error)}\nIt may have a generator named ${name}. Mend it, or run mindoff's own as \`mindoff ${BUILT_IN_PREFIX}${name}\`.`,
    );
  });
  return ownGeneratorNames(plop).includes(name);
}
