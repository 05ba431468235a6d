import { spyOn } from "bun:test";
import { format } from "node:util";
import * as projectCommand from "../../generators/migration/project-command.ts";
import * as environment from "../../runtime/core/environment.ts";
import { findCommand, loadCommand } from "../../tui/cli/registry.ts";
import { exitCodeOf, runBuiltIn } from "../../tui/cli/run-command.ts";
import { cleanEnv } from "./project.ts";

function replaceEnv(env) {
  for (const name of Object.keys(process.env)) if (env[name] === undefined) delete process.env[name];
  for (const [name, value] of Object.entries(env)) if (value !== undefined) process.env[name] = value;
}

/**
 * Runs a built-in command as `project.mindoff` does, without the second that a new process takes to load the
 * runtime. It reads no .env, and holds this process's environment and output, so only one may run at a time.
 */
export async function mindoffHere({ root }, line, { env = {} } = {}) {
  const [name, ...words] = typeof line === "string" ? line.split(" ") : line;
  for (const path of Object.keys(require.cache)) if (path.startsWith(`${root}/`)) delete require.cache[path];
  const printed = { stdout: "", stderr: "" };
  const print = (stream, text) => {
    printed[stream] += text;
    return true;
  };
  using stack = new DisposableStack();
  stack.adopt({ ...process.env }, replaceEnv);
  replaceEnv(cleanEnv(env));
  for (const [stream, method] of Object.entries({ stdout: "log", stderr: "error" })) {
    stack.use(
      spyOn(console, method).mockImplementation((...parts) => print(stream, `${format(...parts)}\n`)),
    );
    stack.use(spyOn(process[stream], "write").mockImplementation((text) => print(stream, text)));
  }
  // In a test, a project would get a throwaway database.
  stack.use(spyOn(environment, "detectMode").mockReturnValue("production"));
  // Nobody is there to answer, even if the tests run in a terminal.
  stack.adopt(process.stdin.isTTY, (isTTY) => Object.assign(process.stdin, { isTTY }));
  process.stdin.isTTY = false;
  const listing = findCommand(name);
  const place = { cwd: root, findRoot: () => root };
  const code = await exitCodeOf(async () =>
    runBuiltIn(listing, await loadCommand(listing), name, words, place),
  );
  return { code, ...printed, output: printed.stdout + printed.stderr };
}

/** Until it is disposed of, the commands that `rename`, `change` and `undo` give a project run in this process. */
export function keepProjectCommandsHere() {
  return spyOn(projectCommand, "runProjectCommand").mockImplementation(async (_, root, words) => {
    const { code, stdout, stderr } = await mindoffHere({ root }, words);
    return { output: stdout, failure: code === 0 ? undefined : stderr };
  });
}
