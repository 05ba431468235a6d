import { enableCompileCache } from "node:module";
import { join, sep } from "node:path";

// Those that are run often, and neither load the project's code nor replace its packages.
const QUICK_COMMANDS = [
  "app",
  "api",
  "api-version",
  "model",
  "field",
  "resource",
  "permission",
  "job",
  "mail",
];

/**
 * Keeps the bytecode of the modules that a generator loads, since compiling them is a sixth of its run. It lies among
 * mindoff's own packages, so it goes when they do. Where they are read-only, Bun goes on without it.
 */
export function cacheBytecodeOf(command: string): void {
  if (!QUICK_COMMANDS.includes(command)) return;
  const own = join(import.meta.dir, "..", "..");
  const packages = `${sep}node_modules${sep}`;
  const holder = own.includes(packages) ? own.slice(0, own.lastIndexOf(packages)) : own;
  enableCompileCache(join(holder, "node_modules", ".cache", "mindoff"));
}
