import { defineCliCommand } from "../command.ts";
import { isSupervised } from "../dev/messages.ts";
import { reportStatus } from "../project/dev-status.ts";

export default defineCliCommand({
  details:
    "It reloads when a file that the server imports, .env or responses.csv changes, and requests wait meanwhile. " +
    "It logs readably. On local SQLite it writes and applies migrations that only add.",
  options: {
    "no-worker": { type: "boolean", description: "Leave queued jobs to `mindoff worker`." },
    inspect: { type: "boolean", description: "Let a debugger attach to the server, from this machine." },
    "inspect-port": {
      type: "string",
      placeholder: "N",
      description: "The same, on this port and not on 6499.",
    },
  },
  examples: ["mindoff dev", "PORT=3000 mindoff dev", "mindoff dev --inspect"],
  async run({ root, options: { "no-worker": noWorker, inspect, "inspect-port": port } }) {
    if (!isSupervised()) {
      const bunFlags =
        inspect || port !== undefined ? [(await import("../dev/inspector.ts")).inspectFlag(port)] : [];
      const { superviseDevServer } = await import("../dev/supervisor.ts");
      return superviseDevServer({ root, bunFlags, flags: noWorker ? ["--no-worker"] : [] });
    }
    const { serveProject } = await import("../project/serve-project.ts");
    const { behindSupervisor, reportImports } = await import("../dev/supervised.ts");
    reportImports();
    try {
      const { url } = await serveProject(root, !noWorker, behindSupervisor);
      reportStatus({ state: "listening", url });
    } catch (error) {
      // A timer of the project's would keep a server alive that never listens, and requests waiting for it.
      setTimeout(() => process.exit(1), 100).unref();
      throw error;
    }
  },
});
