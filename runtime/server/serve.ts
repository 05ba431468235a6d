import type { AnyElysia } from "elysia";
import { MEGABYTE } from "../core/request/read-body.ts";
import { IDLE_SECONDS } from "../core/request/visit.ts";
import type { Runtime } from "../core/runtime.ts";
import { MindoffError, messageOf } from "../rules/errors.ts";
import { hooksThatSkipRoutes, runtimeOf } from "./create-server.ts";
import { stopOnSignal } from "./shutdown.ts";

// Bun refuses a larger body itself, with an empty 413. Each API's own limit answers with the envelope.
const SERVER_BODY_LIMIT = 1024 * MEGABYTE;

export interface Serving {
  url: string;
  /** Stops listening, lets requests and jobs finish, and closes the database. */
  stop(): Promise<void>;
}

type Server = Pick<AnyElysia, "listen" | "server">;

/** Makes a server reachable at HOST and PORT, and gives the port that callers use. */
export type Placement = (
  listen: (host: string, port: number) => Bun.Server<unknown>,
  address: { host: string; port: number },
) => Promise<{ listener: Bun.Server<unknown>; port: number | undefined }>;

const directly: Placement = async (listen, { host, port }) => {
  const listener = listen(host, port);
  return { listener, port: listener.port };
};

/**
 * Opens the database, listens on HOST and PORT, and drains on SIGTERM or SIGINT.
 *
 * @example
 * if (import.meta.main) await serve(server);
 */
export async function serve(
  server: Pick<AnyElysia, "listen" | "server">,
  options: {
    /** Whether this process also runs queued jobs. Default: true. */
    worker?: boolean;
  } = {},
): Promise<Serving> {
  return serveThrough(server, options.worker ?? true);
}

export async function serveThrough(server: Server, worker: boolean, place = directly): Promise<Serving> {
  const runtime = runtimeOf(server);
  const skipping = hooksThatSkipRoutes(server);
  if (skipping.length > 0) {
    runtime.log.warn(
      `Hooks (${skipping.join(", ")}) were added after createServer, so they skip mindoff's routes. ` +
        "List their plugin under `plugins` in config/settings.ts.",
    );
  }
  let placed: Awaited<ReturnType<Placement>>;
  try {
    await runtime.start({ worker });
    placed = await listen(server, runtime, place);
  } catch (error) {
    await runtime.close();
    throw error;
  }

  const { host } = runtime.environment;
  const url = `http://${host.includes(":") ? `[${host}]` : host}:${placed.port}`;
  const stop = stopOnSignal(runtime, placed.listener);
  runtime.log.info(`Listening on ${url}`, { mode: runtime.mode });
  return { url, stop };
}

async function listen(server: Server, runtime: Runtime, place: Placement): ReturnType<Placement> {
  const { host, port } = runtime.environment;
  const maxRequestBodySize = runtime.routes.endpoints.reduce(
    (largest, { maxBytes }) => Math.max(largest, maxBytes + 1),
    SERVER_BODY_LIMIT,
  );
  function listenAt(hostname: string, port: number): Bun.Server<unknown> {
    // Elysia shares a port by default, so a second server would silently take half the calls.
    server.listen({
      hostname,
      port,
      reusePort: false,
      development: false,
      idleTimeout: IDLE_SECONDS,
      maxRequestBodySize,
    });
    return server.server as Bun.Server<unknown>;
  }
  try {
    return await place(listenAt, { host, port });
  } catch (error) {
    const isOwnAddress = ["127.0.0.1", "0.0.0.0", "localhost", "::", "::1"].includes(host);
    const isBusy = error instanceof Error && "code" in error && error.code === "EADDRINUSE" && isOwnAddress;
    throw new MindoffError(
      isBusy
        ? `Port ${port} on ${host} is in use. Stop what listens there, or set another PORT.`
        : `Cannot listen on ${host}:${port}: ${messageOf(error)} Check HOST and PORT.`,
    );
  }
}
