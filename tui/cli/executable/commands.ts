import type { Command } from "../command.ts";
import { COMMANDS, type Listing } from "../registry.ts";

/** The built-in commands that make sense on a server. Each import is spelled out, for the bundler. */
export const SERVER_COMMANDS: Record<string, () => Promise<{ default: Command }>> = {
  start: () => import("../commands/start.ts"),
  worker: () => import("../commands/worker.ts"),
  shell: () => import("../commands/shell.ts"),
  jobs: () => import("../commands/jobs.ts"),
  routes: () => import("../commands/routes.ts"),
  check: () => import("../commands/check.ts"),
  openapi: () => import("../commands/openapi.ts"),
  migrate: () => import("../commands/migrate.ts"),
  createuser: () => import("../commands/createuser.ts"),
  changepassword: () => import("../commands/changepassword.ts"),
  group: () => import("../commands/group.ts"),
  import: () => import("../commands/import.ts"),
  export: () => import("../commands/export.ts"),
  dumpdata: () => import("../commands/dumpdata.ts"),
  loaddata: () => import("../commands/loaddata.ts"),
  "sweep-files": () => import("../commands/sweep-files.ts"),
  health: () => import("./health.ts"),
};

export const SERVER_LISTINGS: readonly Listing[] = [
  ...COMMANDS.filter(({ name }) => Object.hasOwn(SERVER_COMMANDS, name)),
  { name: "health", summary: "Ask the server on this machine whether it is healthy" },
];
