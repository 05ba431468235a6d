import { mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { problemsError } from "../../../runtime/rules/errors.ts";
import { envFilesOf } from "../../../runtime/server/settings/env-files.ts";
import { entrySource, FOLDER, gatherFiles } from "./contents.ts";
import { examinePackages } from "./packages.ts";
import { type Findings, projectCodePlugin } from "./project-code.ts";

const SIGNALS = ["SIGINT", "SIGTERM"] as const;

const OWN_FOLDERS = ["runtime", "generators", "tui"].map(
  (name) => join(import.meta.dir, "..", "..", "..", name) + sep,
);
const isMindoffs = (file: string) => OWN_FOLDERS.some((folder) => resolve(file).startsWith(folder));

/** Some commands load these lazily to read a project's source, which they never do in an executable. */
const withoutTools: Bun.BunPlugin = {
  name: "without tools",
  setup(build) {
    const namespace = "tool";
    build.onResolve({ filter: /^(?:oxc-parser|magic-string)$/ }, ({ path, importer }) =>
      isMindoffs(importer) ? { path, namespace } : undefined,
    );
    build.onLoad({ filter: /./, namespace }, () => ({ contents: "module.exports = {};", loader: "js" }));
  },
};

function problemOf({ message, position }: BuildMessage | ResolveMessage, root: string): string {
  return position ? `${relative(root, position.file)}:${position.line}: ${message}` : message;
}

/**
 * Writes the project as one executable, without running any of its code, and gives the warnings. A build that
 * fails leaves the last one in place. The working folder must be the project's: stack traces are relative to it.
 */
export async function compile(
  root: string,
  out: string,
  target: Bun.Build.CompileTarget | undefined,
): Promise<string[]> {
  const entry = join(root, "mindoff-executable.ts");
  const source = entrySource(root);
  const findings: Findings = { problems: [], warnings: [] };
  mkdirSync(dirname(out), { recursive: true });
  const scratch = mkdtempSync(join(dirname(out), ".mindoff-build-"));
  const cleanUp = () => rmSync(scratch, { recursive: true, force: true });
  function onSignal(signal: NodeJS.Signals): void {
    cleanUp();
    process.kill(process.pid, signal);
  }
  for (const signal of SIGNALS) process.once(signal, onSignal);
  try {
    gatherFiles(root, join(scratch, FOLDER));
    // Windows gets its ending whether asked or not.
    const outfile = join(
      scratch,
      (target ?? process.platform).match(/windows|win32/) ? "server.exe" : "server",
    );
    const { success, logs, metafile } = await Bun.build({
      entrypoints: [entry],
      files: { [entry]: source },
      plugins: [
        withoutTools,
        projectCodePlugin(root, (file) => file === entry || isMindoffs(file), findings),
      ],
      target: "bun",
      format: "esm",
      // Split, shared modules would run before a module that server.ts imports ahead of them.
      splitting: false,
      // It halves the time to start. Deeper functions would only add to the size.
      bytecode: true,
      bytecodeDepth: 2,
      // BullMQ works without this native helper, which would be looked for at this machine's path.
      external: ["msgpackr-extract"],
      // MikroORM and mindoff go by the names of classes, and Elysia reads the text of handlers.
      minify: { keepNames: true },
      // For stack traces, and for the guard on rows that are not loaded.
      sourcemap: "linked",
      env: "disable",
      // Otherwise all three would keep the values that they have on this machine.
      define: {
        "process.env.NODE_ENV": '"production"',
        __dirname: "import.meta.dir",
        __filename: "import.meta.path",
      },
      metafile: true,
      throw: false,
      compile: {
        ...(target && { target }),
        outfile,
        assets: [join(scratch, FOLDER)],
        autoloadBunfig: false,
        // Left to itself, Bun would read .env.development wherever NODE_ENV is unset.
        execArgv: envFilesOf("production").map((file) => `--env-file=${file}`),
      },
    });
    if (metafile) examinePackages(metafile, isMindoffs, findings);
    const errors = logs.filter(({ level }) => level === "error").map((log) => problemOf(log, root));
    const problems = [...findings.problems.sort(), ...errors];
    if (!success || problems.length > 0) throw problemsError("The build", problems);
    renameSync(outfile, out);
    return findings.warnings.sort();
  } finally {
    for (const signal of SIGNALS) process.off(signal, onSignal);
    cleanUp();
  }
}
