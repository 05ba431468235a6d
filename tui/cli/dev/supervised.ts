import { existsSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import type { Placement } from "../../../runtime/server/serve.ts";
import type { ServerMessage, SupervisorMessage } from "./messages.ts";
import { foldersUpFrom, stampOf, tryResolve } from "./sources.ts";

const INSTALLED = /[\\/]node_modules[\\/]/;

function send(message: ServerMessage): void {
  if (process.connected) process.send?.(message);
}

/** Tells the supervisor of each file before Bun reads it, whether at the start or much later. */
export function reportImports(): void {
  const reported = new Set<string>();
  let isResolving = false;

  function report(path: string): void {
    if (!reported.has(path)) send({ mindoff: "imported", path, stamp: stampOf(path) });
    reported.add(path);
  }

  function notice(specifier: string, from: string): void {
    const path = tryResolve({ specifier, from });
    if (path === undefined) send({ mindoff: "missing", specifier, from });
    // A workspace's package is a link, and resolves to where it really is.
    if (!path || !isAbsolute(path) || INSTALLED.test(path) || reported.has(path)) return;
    report(path);
    if (specifier.startsWith(".")) return;
    const manifests = foldersUpFrom(dirname(path)).map((folder) => join(folder, "package.json"));
    report(manifests.find(existsSync) ?? path);
  }

  Bun.plugin({
    name: "mindoff dev",
    setup(loader) {
      loader.onResolve({ filter: /./ }, ({ path, importer }) => {
        // An installed package, such as mindoff, reaches the project's files only by their whole paths.
        if (isResolving || (INSTALLED.test(importer) && !isAbsolute(path))) return;
        isResolving = true;
        notice(path, dirname(importer));
        isResolving = false;
      });
    },
  });
}

/** Listens on loopback, behind the supervisor, which holds HOST and PORT from one reload to the next. */
export const behindSupervisor: Placement = async (listen, { host, port }) => {
  const listener = listen("127.0.0.1", 0);
  const callers = new Map<number, Bun.SocketAddress>();
  const relayOf = listener.requestIP.bind(listener);
  Object.defineProperty(listener, "requestIP", {
    value(request: Request) {
      const relay = relayOf(request);
      return (relay && callers.get(relay.port)) ?? relay;
    },
  });

  const opened = Promise.withResolvers<number>();
  function onMessage(message: SupervisorMessage): void {
    if (message.mindoff === "caller") {
      callers.set(message.relayPort, message.caller);
      send({ mindoff: "introduced", relayPort: message.relayPort });
    } else if (message.mindoff === "open") {
      opened.resolve(message.port);
    } else {
      process.off("message", onMessage);
      void listener.stop(true);
      opened.reject(Object.assign(new Error(message.message), { code: message.code }));
    }
  }
  process.on("message", onMessage);
  send({ mindoff: "ready", host, port, innerPort: listener.port as number });
  return { listener, port: await opened.promise };
};
