// The program that holds the loaded project for the TUI. It runs apart, because the project's code may print,
// hang or exit, and because a new process sees the latest source.
import { loadProject } from "../../../cli/project/load.ts";
import { serveRequests } from "../../processes/serve-requests.ts";
import type { LiveRequest } from "../protocol.ts";
import { ProjectHost } from "./operations.ts";

const loading = loadProject(process.cwd(), { level: "silent" }).then((runtime) => new ProjectHost(runtime));
// Each request reports a failure to load for itself.
loading.catch(() => {});

serveRequests<LiveRequest>(async (request, report) => (await loading).serve(request, report));

async function end(): Promise<void> {
  await loading.then((host) => host.close()).catch(() => {});
  process.exit();
}

for (const event of ["SIGTERM", "SIGHUP", "disconnect"]) process.on(event, end);
