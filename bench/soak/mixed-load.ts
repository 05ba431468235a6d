const NOTES = "/v1/desk/notes/";

interface Note {
  id: string;
  text: string;
  stamped: boolean | number;
}

/** Calls a server in many ways, and remembers what its answers promised. */
export class MixedLoad {
  requests = 0;
  writes = 0;
  #rounds = 0;
  readonly #url: string;
  readonly #headers: Record<string, string>;
  /** The text of each note that should be there, and stamped. */
  readonly #promised = new Map<string, string>();

  constructor(url: string, token: string) {
    this.#url = url;
    this.#headers = { authorization: `Bearer ${token}`, "content-type": "application/json" };
  }

  /** One note's life: created, changed, read, stamped by a job, and every other time deleted. */
  async round(): Promise<void> {
    const round = this.#rounds++;
    const { id } = await this.#write("POST", NOTES, 201, { text: "new" });
    const text = `note ${round}`;
    await this.#write("PATCH", `${NOTES}${id}/`, 200, { text });
    await this.#call("GET", `${NOTES}${id}/?expand=owner`, 200);
    await this.#call("GET", `${NOTES}?ordering=-id&page_size=${1 + (round % 50)}`, 200);
    await this.#call("POST", NOTES, 400, { text: round });
    await this.#call("GET", `/missing/${round}`, 404);

    const { queue_id } = await this.#write("POST", "/v1/desk/stamp/", 202, { id });
    if (round % 4 === 0) await this.#call("GET", `/mindoff/queue/${queue_id}/stream/`, 200);
    if (round % 2 === 0) this.#promised.set(id, text);
    else await this.#write("DELETE", `${NOTES}${id}/`, 200);
  }

  matches(stored: readonly Note[]): boolean {
    const isAsPromised = ({ id, text, stamped }: Note) => stamped && this.#promised.get(id) === text;
    return stored.length === this.#promised.size && stored.every(isAsPromised);
  }

  async #write(method: string, path: string, status: number, payload?: object) {
    const body = await this.#call(method, path, status, payload);
    this.writes++;
    return JSON.parse(body).data as { id: string; queue_id: string };
  }

  async #call(method: string, path: string, status: number, payload?: object): Promise<string> {
    const request = { method, headers: this.#headers, body: payload ? JSON.stringify(payload) : null };
    const response = await fetch(this.#url + path, request);
    const body = await response.text();
    this.requests++;
    if (response.status !== status) throw new Error(`${method} ${path} gave ${response.status}: ${body}`);
    return body;
  }
}
