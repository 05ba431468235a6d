import { isIP } from "node:net";
import { Cluster, Redis, type RedisOptions } from "ioredis";
import { MindoffError } from "../../rules/errors.ts";
import { reconnectIfDemoted } from "./demotion.ts";

export type RedisClient = Redis | Cluster;

export const REDIS_TIMEOUT_MS = 1000;

const SENTINEL_PORT = 26_379;
const SLOTS_REFRESH_MS = 5000;

const retryStrategy = (attempt: number) => Math.min(attempt * 200, 1000);

// `socketTimeout` drops the connection to a server that vanished without closing it.
const USES = {
  /** A command that cannot be sent fails at once, and is never sent later. Its owner connects it. */
  requests: {
    lazyConnect: true,
    enableOfflineQueue: false,
    autoResendUnfulfilledCommands: false,
    maxRetriesPerRequest: 0,
    commandTimeout: REDIS_TIMEOUT_MS,
    connectTimeout: REDIS_TIMEOUT_MS,
    socketTimeout: 3 * REDIS_TIMEOUT_MS,
  },
  /** A command waits for the server to be back. One may block for 10 s. */
  waiting: {
    lazyConnect: false,
    enableOfflineQueue: true,
    maxRetriesPerRequest: null,
    socketTimeout: 15_000,
  },
} satisfies Record<string, RedisOptions>;

export type RedisUse = keyof typeof USES;

type OnDemoted = (cause: Error) => void;

/** Commands of one moment travel in one packet, so their answers come together and can be batched in turn. */
class GatheringRedis extends Redis {
  override sendCommand(...command: Parameters<Redis["sendCommand"]>): unknown {
    const { stream } = this;
    if (stream?.writableCorked === 0) {
      stream.cork();
      process.nextTick(() => stream.uncork());
    }
    return super.sendCommand(...command);
  }
}

/** The one server that the URL names, or the primary that its Sentinels name. */
export function serverClient(url: string, use: RedisUse, onDemoted: OnDemoted): Redis {
  return new GatheringRedis(url, {
    ...connectionOptions(url, use, onDemoted),
    ...sentinelOptions(new URL(url)),
    retryStrategy,
  });
}

/** Every shard of the cluster that the URL's server belongs to. */
export function clusterClient(url: string, use: RedisUse, onDemoted: OnDemoted): Cluster {
  const { host, port, username, password, family } = serverClient(url, "requests", onDemoted).options;
  const { lazyConnect, enableOfflineQueue, ...ofEachNode } = connectionOptions(url, use, onDemoted);
  return new Cluster([{ host, port }], {
    lazyConnect,
    enableOfflineQueue,
    enableReadyCheck: false,
    clusterRetryStrategy: retryStrategy,
    slotsRefreshInterval: SLOTS_REFRESH_MS,
    // The name may lead elsewhere after a failover, and is what a certificate is made out to.
    dnsLookup: (name, found) => found(null, name),
    redisOptions: { ...ofEachNode, username, password, family },
  });
}

function connectionOptions(url: string, use: RedisUse, onDemoted: OnDemoted) {
  const { protocol, hostname } = new URL(url);
  const isName = !hostname.startsWith("[") && !isIP(hostname);
  return {
    ...USES[use],
    // The check is an INFO, which hosted services often deny.
    enableReadyCheck: false,
    reconnectOnError: reconnectIfDemoted(onDemoted),
    ...(protocol === "rediss:" ? { tls: isName ? { servername: hostname } : {} } : {}),
  };
}

function sentinelOptions({ protocol, host, searchParams }: URL) {
  const name = searchParams.get("sentinel_master");
  if (!name) return {};
  const [sentinelUsername, sentinelPassword] = ["sentinel_username", "sentinel_password"].map((key) =>
    searchParams.get(key),
  );
  return {
    name,
    sentinels: [host, ...searchParams.getAll("sentinel")].map(sentinelAt),
    sentinelRetryStrategy: retryStrategy,
    sentinelCommandTimeout: REDIS_TIMEOUT_MS,
    ...(sentinelUsername ? { sentinelUsername } : {}),
    ...(sentinelPassword ? { sentinelPassword } : {}),
    ...(protocol === "rediss:" ? { enableTLSForSentinelMode: true, tls: {}, sentinelTLS: {} } : {}),
  };
}

function sentinelAt(address: string) {
  const url = URL.parse(`redis://${address}`);
  if (!url?.hostname || url.host !== address) {
    throw new MindoffError("Each sentinel= in REDIS_URL must be one address, as in sentinel=10.0.0.2:26379.");
  }
  return { host: url.hostname.replace(/^\[|\]$/g, ""), port: Number(url.port || SENTINEL_PORT) };
}
