import { join } from "node:path";
import { type Placement, type Serving, serveThrough } from "../../../runtime/server/serve.ts";
import { importProjectFile } from "./import-file.ts";

/** Serves the `server` that the project's server.ts exports, with the plugins that the user added to it. */
export async function serveProject(root: string, worker: boolean, place?: Placement): Promise<Serving> {
  const { server } = await importProjectFile(root, join(root, "server.ts"));
  return serveThrough(server as Parameters<typeof serveThrough>[0], worker, place);
}
