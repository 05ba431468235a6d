import { once } from "node:events";
import { connect, type Socket } from "node:net";
import { defaultCategory, envelopeOpening } from "../../../runtime/core/responses/envelope.ts";

/** One start of the server. */
export interface Backend {
  readonly port: number;
  /** Resolves once the server knows whose connection comes from this port. Rejects if it has ended. */
  introduce(relayPort: number, caller: Bun.SocketAddress): Promise<void>;
}

export interface Switchboard {
  /** The server that takes new requests. Undefined during a reload. */
  current(): Backend | undefined;
  /** Waits for one, or gives the reason why there is none. */
  next(): Promise<Backend | string>;
}

const REQUEST_LINE = /^[A-Z]{3,12} (?:\/|\*|https?:)/;
/** A caller may be sending its next request just as the old server hangs up. */
const LINGER_MS = 250;

function refusal(description: string): string {
  const message = { code: "SERVICE_UNAVAILABLE", title: "Service Unavailable", description };
  const body = `${envelopeOpening(503, { ...message, category: defaultCategory(503) })}{}}`;
  const headers = ["content-type: application/json", `content-length: ${Buffer.byteLength(body)}`];
  return ["HTTP/1.1 503 Service Unavailable", ...headers, "connection: close", "", body].join("\r\n");
}

/**
 * Passes one connection's bytes to the server and back, unread, so that uploads, streams and WebSockets are
 * as without it. Between two requests, it can move to the next server.
 */
export class Relay {
  /** The caller has spoken last. */
  awaitsAnswer = false;
  readonly #client: Socket;
  readonly #switchboard: Switchboard;
  #link: { backend: Backend; socket: Socket } | undefined;
  #lingering: Timer | undefined;

  constructor(client: Socket, switchboard: Switchboard) {
    this.#client = client;
    this.#switchboard = switchboard;
    client.setNoDelay(true);
    client.on("data", (chunk: Buffer) => this.#receive(chunk));
    client.on("drain", () => this.#link?.socket.resume());
    client.on("error", () => client.destroy());
    client.on("close", () => this.#link?.socket.destroy());
  }

  #receive(chunk: Buffer): void {
    if (this.#client.writableEnded) return;
    const link = this.#link;
    const isNewRequest = !this.awaitsAnswer && REQUEST_LINE.test(chunk.toString("latin1", 0, 20));
    if (!link || (isNewRequest && link.backend !== this.#switchboard.current())) {
      void this.#moveOn(chunk);
    } else if (link.socket.writable) {
      this.awaitsAnswer = true;
      if (!link.socket.write(chunk)) this.#client.pause();
    }
  }

  /** The rest of the request waits unread, so an upload of any size costs no memory. */
  async #moveOn(start: Buffer): Promise<void> {
    const client = this.#client.pause();
    const old = this.#link;
    this.#link = undefined;
    old?.socket.destroy();
    clearTimeout(this.#lingering);

    const backend = await this.#switchboard.next();
    if (typeof backend === "string") return this.#end(refusal(backend));
    const socket = connect({ host: "127.0.0.1", port: backend.port, noDelay: true });
    socket.on("error", () => socket.destroy());
    const { remoteAddress: address = "", remotePort: port = 0, remoteFamily } = client;
    const isReached = await once(socket, "connect")
      .then(() => backend.introduce(socket.localPort ?? 0, { address, port, family: remoteFamily as "IPv4" }))
      .then(
        () => !socket.destroyed,
        () => false,
      );
    const isOutdated = backend !== this.#switchboard.current();
    if (!isReached || isOutdated || client.destroyed) {
      socket.destroy();
      if (client.destroyed) return;
      return isOutdated ? this.#moveOn(start) : this.#end(refusal("The server has just stopped."));
    }
    this.#attach(backend, socket);
    this.awaitsAnswer = true;
    socket.write(start);
    client.resume();
  }

  #attach(backend: Backend, socket: Socket): void {
    this.#link = { backend, socket };
    socket.on("data", (chunk) => {
      this.awaitsAnswer = false;
      if (!this.#client.write(chunk)) socket.pause();
    });
    socket.on("drain", () => this.#client.resume());
    socket.on("close", () => {
      if (this.#link?.socket !== socket) return;
      if (this.awaitsAnswer || backend === this.#switchboard.current()) return this.#end();
      this.#client.resume();
      this.#lingering = setTimeout(() => this.#end(), LINGER_MS);
    });
  }

  /** What is still being sent is read and dropped: hanging up on it would lose the answer. */
  #end(lastWords = ""): void {
    this.awaitsAnswer = false;
    this.#client.end(lastWords).resume();
  }
}
