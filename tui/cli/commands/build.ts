import { closeSync, openSync, readSync, statSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { sealDraft } from "../../../runtime/db/migrations/draft.ts";
import { MindoffError } from "../../../runtime/rules/errors.ts";
import { defineCliCommand } from "../command.ts";
import { yellow } from "../style.ts";

const TARGETS = [
  "linux-x64",
  "linux-arm64",
  "linux-x64-musl",
  "linux-arm64-musl",
  "darwin-x64",
  "darwin-arm64",
  "windows-x64",
] as const;

// How programs begin on Linux, macOS and Windows.
const PROGRAM = /^(?:7f454c46|cffaedfe|4d5a)/;

const notAFile = (out: string) =>
  new MindoffError(`${out} is not a file. Give --out a file's name, as in dist/server.`);

function refuseToReplace(out: string): void {
  const found = statSync(out, { throwIfNoEntry: false });
  if (!found) return;
  if (!found.isFile()) throw notAFile(out);
  const [head, file] = [Buffer.alloc(4), openSync(out, "r")];
  readSync(file, head);
  closeSync(file);
  if (found.size > 0 && !PROGRAM.test(head.toHex()))
    throw new MindoffError(`${out} exists, and is not an executable. Remove it, or give another --out.`);
}

function wouldBeCommitted(root: string, out: string): boolean {
  const git = Bun.which("git");
  return git !== null && Bun.spawnSync([git, "check-ignore", "--quiet", out], { cwd: root }).exitCode === 1;
}

export default defineCliCommand({
  details:
    "It holds the project's code, migrations, templates and response codes, and needs no Bun or node_modules. " +
    "It runs start, migrate, worker and the other commands of a server, and holds nothing from .env.",
  options: {
    out: { type: "string", placeholder: "FILE", description: "Where to write it. Default: dist/server." },
    target: {
      type: "string",
      choices: TARGETS,
      description: "Build for another system, whose Bun is downloaded once.",
    },
  },
  examples: ["mindoff build", "mindoff build --target linux-arm64 --out dist/server-arm64"],
  async run({ root, cwd, options }) {
    if (/[/\\]$/.test(options.out ?? "")) throw notAFile(`${options.out}`);
    const isForWindows = /^win/.test(options.target ?? process.platform);
    const out =
      options.out === undefined
        ? join(root, "dist", isForWindows ? "server.exe" : "server")
        : resolve(cwd, options.out);
    refuseToReplace(out);
    const { compile } = await import("../build/compile.ts");
    const warnings = await compile(root, out, options.target && `bun-${options.target}`);
    // Once shipped, a migration may have run elsewhere, so `dev` must not rewrite it.
    sealDraft(root);
    if (wouldBeCommitted(root, out))
      warnings.push(`git does not ignore ${relative(root, out)}. Add it to .gitignore.`);
    for (const warning of warnings) console.warn(yellow(`Warning: ${warning}`));
    console.log(`Wrote ${relative(cwd, out)} (${Math.round(statSync(out).size / 1e6)} MB).`);
  },
});
