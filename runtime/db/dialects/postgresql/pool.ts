import { Client, type ClientConfig, Pool, type PoolClient, type PoolConfig } from "pg";
import { guardAuthentication } from "./authentication.ts";
import { type Route, Server } from "./server.ts";

const DEFAULT_SIZE = 10;
const MAX_CONNECT_WAIT = 10_000;

export interface ServerPool {
  readonly server: Server;
  readonly pool: Pool;
  connect(): Promise<PoolClient>;
}

interface PoolOptions extends Pick<PoolConfig, "max" | "types"> {
  /** Hears of each new connection that no pooler shares, and that may therefore keep statements. */
  onDirect?(client: Client): void;
}

function guardedClient(server: Server, configOf: (given: ClientConfig) => ClientConfig) {
  return class extends Client {
    constructor(given: ClientConfig = {}) {
      super(configOf(given));
      guardAuthentication(this, server.parameters);
    }
  };
}

/** Connects on first use. Every connection to PostgreSQL is made here, or from `plainConfigOf`. */
export function openPool(
  url: string,
  patience: number,
  { max, onDirect, ...options }: PoolOptions,
): ServerPool {
  const wait = Math.min(patience, MAX_CONNECT_WAIT);
  const server = new Server(url, wait);
  const { pool_size, connection_limit, pgbouncer } = server.parameters;
  let route: Route | undefined;
  const pool = new Pool({
    ...options,
    max: max ?? Number(pool_size ?? connection_limit ?? DEFAULT_SIZE),
    connectionTimeoutMillis: wait,
    allowExitOnIdle: true,
    Client: guardedClient(server, (given) => ({
      ...given,
      ...(route?.config ?? server.hosts[0]?.routes[0]),
    })),
    async onConnect(client) {
      const { isPooler } = await server.prepare(client as Client, route?.target ?? "any");
      if (!isPooler && pgbouncer !== "true") onDirect?.(client as Client);
    },
  });
  // Without a listener, a connection that drops would end the process.
  pool.on("error", () => {});

  async function connect(mayRetry: boolean): Promise<PoolClient> {
    const found = server.route();
    route = await found;
    const started = performance.now();
    try {
      return await pool.connect();
    } catch (error) {
      // A wait for a busy pool says nothing about the route.
      if (pool.ending || pool.totalCount >= pool.options.max) throw error;
      server.forget(found);
      if (!mayRetry || performance.now() - started > wait / 2) throw error;
      return connect(false);
    }
  }
  return { server, pool, connect: () => connect(true) };
}

/**
 * The settings for a library that opens pools and clients of its own, and keeps state on them. Undefined where that
 * cannot work: behind a pooler, and where the URL has several hosts to choose from.
 */
export async function plainConfigOf(url: string): Promise<PoolConfig | undefined> {
  const server = new Server(url, MAX_CONNECT_WAIT);
  if (server.hosts.length > 1) return undefined;
  const { config, isPooler } = await server.route();
  if (isPooler) return undefined;
  return {
    ...config,
    connectionTimeoutMillis: MAX_CONNECT_WAIT,
    Client: guardedClient(server, (given) => given),
  };
}
