import type { ResponseCode } from "../responses/codes.ts";
import type { Envelope } from "../responses/envelope.ts";

const STATUSES = {
  ok: 200,
  created: 201,
  accepted: 202,
  badRequest: 400,
  unauthorized: 401,
  forbidden: 403,
  notFound: 404,
  methodNotAllowed: 405,
  conflict: 409,
  payloadTooLarge: 413,
  unsupportedMediaType: 415,
  tooManyRequests: 429,
  serverError: 500,
  serviceUnavailable: 503,
};

/** A response that has been read whole. Assertions return it, so they chain. */
export class TestResponse<Data = unknown> {
  readonly status: number;
  readonly headers: Headers;
  readonly bytes: Uint8Array;

  constructor(response: Response, bytes: Uint8Array) {
    this.status = response.status;
    this.headers = response.headers;
    this.bytes = bytes;
  }

  get text(): string {
    return new TextDecoder().decode(this.bytes);
  }

  /** The envelope. */
  get body(): Envelope<Data> {
    return JSON.parse(this.text);
  }

  get data(): Data {
    return this.body.data;
  }

  assertStatus(expected: number | keyof typeof STATUSES): this {
    return this.#assert("status", this.status, typeof expected === "number" ? expected : STATUSES[expected]);
  }

  assertCode(expected: ResponseCode): this {
    return this.#assert("code", this.body.message.code, expected);
  }

  #assert(what: string, actual: unknown, expected: unknown): this {
    if (actual === expected) return this;
    throw new Error(`Expected the ${what} ${expected}, but got ${actual}. The body was:\n${this.text}`);
  }
}
