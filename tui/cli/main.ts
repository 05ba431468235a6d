import { existsSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { yieldsToProject } from "../../generators/built-in-names.ts";
import { GeneratorError } from "../../generators/errors.ts";
import { findProjectRoot, requireProjectRoot } from "../../generators/project/root.ts";
import { asksForHelp } from "./arguments.ts";
import type { OpenTui } from "./command.ts";
import { hasTerminal } from "./confirm.ts";
import { handOver, installedBin, OWN_BIN, takeOrigin } from "./handover.ts";
import { startJson, stopJson, takesJson } from "./json.ts";
import { withQuickStart } from "./quick-generators.ts";
import { findCommand, loadCommand } from "./registry.ts";
import { checkEnvFiles, exitCodeOf, runBuiltIn, withoutPrefix } from "./run-command.ts";

// These two act for the mindoff that was started, not for the one that the project has.
const NEVER_HANDED_OVER = ["init", "upgrade"];

async function version(): Promise<string> {
  return (await import("../../package.json")).default.version;
}

async function recover(root: string): Promise<void> {
  if (!existsSync(join(root, ".mindoff", "pending"))) return;
  const run = await (await import("../../generators/edit/commit.ts")).recoverProject(root);
  if (run) console.error(`\`${run.command}\` was cut short, so its changes have been taken back.`);
}

async function dispatch(argv: string[], openTui: OpenTui): Promise<unknown> {
  const [typed, ...words] = argv[0] === "help" && argv[1] ? [argv[1], "--help"] : argv;
  if (typed === "--version" || typed === "-v") return console.log(await version());
  if (typed === undefined ? !hasTerminal() : ["help", "--help", "-h"].includes(typed)) {
    return console.log((await import("./main-help.ts")).mainHelp(await version()));
  }

  const { cwd, handedOver } = takeOrigin();
  const listing = typed === undefined ? undefined : findCommand(withoutPrefix(typed));
  const mayBeOwn = !listing || (typed === withoutPrefix(typed ?? "") && yieldsToProject(typed));
  // Early, so that a failure on the way to the command is JSON too. A project's own command prints what it likes.
  if (listing && !mayBeOwn && takesJson(listing.name)) startJson(words);
  const root = listing?.name === "init" ? undefined : findProjectRoot(cwd, { interrupted: true });
  if (root) await recover(root);
  if (root && !handedOver && !NEVER_HANDED_OVER.includes(listing?.name ?? "")) {
    const bin = installedBin(root);
    const needsRoot = (listing?.runtime || mayBeOwn) && realpathSync(process.cwd()) !== realpathSync(root);
    if (bin && (bin !== realpathSync(OWN_BIN) || needsRoot)) {
      stopJson();
      return handOver(bin, argv, root, cwd);
    }
    if (!bin && listing?.runtime && listing.name !== "doctor" && !asksForHelp(words)) {
      throw new GeneratorError(
        `The project's dependencies are not installed. Run \`bun install\` in ${root}.`,
      );
    }
  }

  if (typed === undefined) return openTui({ cwd });
  if (root && (listing?.runtime ?? !listing) && listing?.name !== "doctor" && !asksForHelp(words))
    await checkEnvFiles(root);
  if (listing) {
    const yields = root && mayBeOwn && (await (await import("./yielding.ts")).hasOwnCommand(root, typed));
    if (!yields) {
      const place = { cwd, openTui, findRoot: () => requireProjectRoot(cwd) };
      const fromSource = async () => runBuiltIn(listing, await loadCommand(listing), typed, words, place);
      return withQuickStart(fromSource, listing, typed, words, place);
    }
  }
  return (await import("./custom-command.ts")).runCustomCommand(root, typed, words);
}

/** Runs one `mindoff` command line, and gives its exit code. */
export function main(argv: string[], openTui: OpenTui): Promise<number> {
  return exitCodeOf(() => dispatch(argv, openTui));
}
