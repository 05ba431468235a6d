import { addressKey, type TrustedProxies, UNKNOWN_PEER } from "./address.ts";

/** What the pipeline needs of Bun's server. There is none for a call made in process. */
export type Connection = Pick<Bun.Server<unknown>, "requestIP" | "timeout"> | null | undefined;

/** A load balancer keeps an idle connection for 60 s, and must never reuse one that we are closing. */
export const IDLE_SECONDS = 75;

const PROCESS_ID = crypto.randomUUID().replaceAll("-", "").slice(0, 12);
let visits = 0;

/** One HTTP request, with who it came from. */
export class Visit {
  readonly request: Request;
  readonly id: string;
  readonly #connection: Connection;
  readonly #proxies: TrustedProxies;
  #peer: string | undefined;
  #isKeptOpen = false;

  constructor(request: Request, connection: Connection, proxies: TrustedProxies) {
    this.request = request;
    this.#connection = connection;
    this.#proxies = proxies;
    const forwardedId = this.#forwarded("x-request-id");
    this.id =
      forwardedId && /^[\w.:=-]{1,100}$/.test(forwardedId) ? forwardedId : `${PROCESS_ID}-${++visits}`;
  }

  get isOverSocket(): boolean {
    return Boolean(this.#connection);
  }

  get address(): string {
    return this.#proxies.callerBehind(this.rememberPeer(), this.request.headers);
  }

  get addressKey(): string {
    return addressKey(this.address);
  }

  /** The origin that the caller used. */
  get origin(): string {
    const url = new URL(this.request.url);
    return this.#forwarded("x-forwarded-proto")?.startsWith("https") ? `https://${url.host}` : url.origin;
  }

  /** Lifts the server's idle timeout, which would cut a slow handler or a quiet stream. */
  keepOpen(): void {
    if (!this.#isKeptOpen) this.#connection?.timeout(this.request, 0);
    this.#isKeptOpen = true;
  }

  keepOpenFor<Work>(work: Work): Work {
    this.keepOpen();
    return work;
  }

  /** Brings the idle timeout back while it is the caller that we wait for. */
  expectBody(): void {
    if (this.#isKeptOpen) this.#connection?.timeout(this.request, IDLE_SECONDS);
    this.#isKeptOpen = false;
  }

  /** The address can no longer be asked for once the caller has hung up. */
  rememberPeer(): string {
    this.#peer ??=
      this.#connection?.requestIP(this.request)?.address ??
      (this.request.signal.aborted ? UNKNOWN_PEER : this.#proxies.standInForUnknownPeer());
    return this.#peer;
  }

  #forwarded(header: string): string | null {
    const trusted = !this.#proxies.isEmpty && this.#proxies.includes(this.rememberPeer());
    return trusted ? this.request.headers.get(header) : null;
  }
}
