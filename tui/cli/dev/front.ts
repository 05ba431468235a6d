import { once } from "node:events";
import { type AddressInfo, createServer, type Server, type Socket } from "node:net";
import { within } from "../../../runtime/core/timing/within.ts";
import { type Backend, Relay, type Switchboard } from "./relay.ts";

const MAX_WAIT_MS = 30_000;
/** Time for the server to read a request that it has been passed. One that it has read, it finishes. */
const HANDOVER_MS = 100;

/** HOST and PORT, which stay open while servers come and go behind them. */
export class Front implements Switchboard {
  readonly #beforeRequest: () => void;
  readonly #maxWaitMs: number;
  readonly #relays = new Map<Socket, Relay>();
  #listening: { server: Server; host: string; port: number } | undefined;
  /** The server, or why there is none. Undefined while one starts. */
  #state: Backend | string | undefined;
  #settled = Promise.withResolvers<Backend | string>();

  /** `beforeRequest` may call `hold`, so that a request right after a save meets the new code. */
  constructor(beforeRequest: () => void, maxWaitMs = MAX_WAIT_MS) {
    this.#beforeRequest = beforeRequest;
    this.#maxWaitMs = maxWaitMs;
  }

  current(): Backend | undefined {
    this.#beforeRequest();
    return typeof this.#state === "object" ? this.#state : undefined;
  }

  async next(): Promise<Backend | string> {
    this.#beforeRequest();
    const tooLong = `The server has not started after ${this.#maxWaitMs / 1000} s. See what \`mindoff dev\` prints.`;
    return this.#state ?? within(this.#maxWaitMs, this.#settled.promise, tooLong);
  }

  /** Gives the port. A PORT of 0 keeps the one that it first got. */
  async open(host: string, port: number): Promise<number> {
    let listening = this.#listening;
    if (listening?.host !== host || listening.port !== port) {
      listening?.server.close();
      this.#listening = undefined;
      const server = createServer((client) => {
        this.#relays.set(client, new Relay(client, this));
        client.on("close", () => this.#relays.delete(client));
      });
      await once(server.listen({ host, port }), "listening");
      listening = this.#listening = { server, host, port };
    }
    return (listening.server.address() as AddressInfo).port;
  }

  /** New requests wait from now on. */
  hold(): void {
    if (this.#state !== undefined) this.#settled = Promise.withResolvers();
    this.#state = undefined;
  }

  async handedOver(): Promise<void> {
    if (this.#relays.values().some((relay) => relay.awaitsAnswer)) await Bun.sleep(HANDOVER_MS);
  }

  /** Requests go to this server from now on, or are refused for this reason. */
  release(state: Backend | string): void {
    this.#state = state;
    this.#settled.resolve(state);
  }

  close(): void {
    this.release("`mindoff dev` is stopping.");
    this.#listening?.server.close();
    // Their last bytes may still be on the way out, but no caller may keep the process alive.
    for (const client of this.#relays.keys()) setTimeout(() => client.destroy(), HANDOVER_MS);
  }
}
