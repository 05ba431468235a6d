import { Client, type ClientConfig } from "pg";
import { messageOf } from "../../../rules/errors.ts";
import { guardAuthentication } from "./authentication.ts";
import { parametersOf } from "./parameters.ts";
import { type Host, hostsOf } from "./routes.ts";
import {
  missingSettings,
  type Settings,
  setForConnection,
  setForEachTransaction,
  settingsOf,
} from "./settings.ts";
import type { Parameters } from "./url.ts";

/** What a new connection found at its other end. */
interface Greeting {
  isPooler: boolean;
  isReadOnly: boolean;
  isStandby: boolean;
}

const TARGETS: Record<string, (greeting: Greeting) => boolean> = {
  any: () => true,
  "read-write": ({ isReadOnly }) => !isReadOnly,
  "read-only": ({ isReadOnly }) => isReadOnly,
  primary: ({ isStandby }) => !isStandby,
  standby: ({ isStandby }) => isStandby,
};

/** A way to a server that has worked. */
export interface Route {
  config: ClientConfig;
  /** Which of `target_session_attrs` it met. */
  target: string;
  isPooler: boolean;
}

const NO_TLS = /does not support SSL/;
const isUnreachable = (error: unknown) =>
  (error as { syscall?: string }).syscall === "connect" || /timeout expired|ENOTFOUND/.test(messageOf(error));
const refusesOptions = (error: unknown) => /unsupported startup parameter/i.test(messageOf(error));

const shuffled = <Item>(items: readonly Item[]) =>
  items
    .map((item) => ({ item, rank: Math.random() }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ item }) => item);

async function greet(client: Client): Promise<Greeting> {
  const { rows } = await client.query(
    "select pg_backend_pid() as pid, current_setting('transaction_read_only') as read_only, pg_is_in_recovery() as standby",
  );
  const [{ pid, read_only, standby }] = rows;
  // A pooler makes up the process id that it gives its client.
  return {
    isPooler: pid !== Reflect.get(client, "processID"),
    isReadOnly: read_only === "on",
    isStandby: standby,
  };
}

/** The server that a URL names. pg knows one host and one kind of TLS, so this chooses among them as libpq does. */
export class Server {
  readonly parameters: Parameters;
  readonly hosts: readonly Host[];
  readonly #settings: Settings;
  readonly #timeout: number;
  #route: Promise<Route> | undefined;

  constructor(url: string, patience: number) {
    this.parameters = parametersOf(url);
    this.hosts = hostsOf(this.parameters);
    this.#settings = settingsOf(this.parameters);
    const seconds = Number(this.parameters["connect_timeout"] ?? 0);
    this.#timeout = seconds > 0 ? seconds * 1000 : patience / this.hosts.length;
  }

  /** The route that worked last, or else the first that works now. */
  route(): Promise<Route> {
    this.#route ??= this.#find().catch((error) => {
      this.#route = undefined;
      throw error;
    });
    return this.#route;
  }

  /** Has the next caller look again, since another host may have taken over. */
  forget(failed: Promise<Route>): void {
    if (this.#route === failed) this.#route = undefined;
  }

  /** Checks a new connection, and gives it the URL's settings. */
  async prepare(client: Client, target: string): Promise<{ isPooler: boolean }> {
    const { isPooler } = await this.#admit(client, target);
    const missing = await missingSettings(client, this.#settings);
    if (missing.size > 0) await (isPooler ? setForEachTransaction : setForConnection)(client, missing);
    return { isPooler };
  }

  async #admit(client: Client, target: string): Promise<Greeting> {
    const greeting = await greet(client);
    if (TARGETS[target]?.(greeting)) return greeting;
    throw new Error(`the server is not ${target}, as target_session_attrs asks`);
  }

  async #find(): Promise<Route> {
    const { target_session_attrs: wanted = "any", load_balance_hosts: balance } = this.parameters;
    const failures = new Map<string, unknown>();
    for (const target of wanted === "prefer-standby" ? ["standby", "any"] : [wanted]) {
      for (const { address, routes } of balance === "random" ? shuffled(this.hosts) : this.hosts) {
        for (const config of routes) {
          try {
            return await this.#try(config, target);
          } catch (error) {
            const earlier = failures.get(address);
            if (!earlier || NO_TLS.test(messageOf(earlier))) failures.set(address, error);
            if (isUnreachable(error)) break;
          }
        }
      }
    }
    if (failures.size === 1) throw [...failures.values()][0];
    throw new Error(Array.from(failures, ([address, error]) => `${address}: ${messageOf(error)}`).join("; "));
  }

  async #try(config: ClientConfig, target: string): Promise<Route> {
    const timeouts = { connectionTimeoutMillis: this.#timeout, query_timeout: this.#timeout };
    const client = new Client({ ...config, ...timeouts }).on("error", () => {});
    guardAuthentication(client, this.parameters);
    try {
      await client.connect();
      return { config, target, isPooler: (await this.#admit(client, target)).isPooler };
    } catch (error) {
      if (!refusesOptions(error) || !config.options?.trim()) throw error;
      // A pooler. The settings in `options` are applied in each transaction instead.
      return await this.#try({ ...config, options: undefined }, target);
    } finally {
      void client.end().catch(() => {});
    }
  }
}
