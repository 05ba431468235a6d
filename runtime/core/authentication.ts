import type { EntityManager } from "../db/handle.ts";
import type { Awaitable } from "../rules/types.ts";
import type { Call } from "./call.ts";
import type { StoredUser } from "./permissions/stored-user.ts";
import type { User } from "./permissions/user.ts";

export interface Identity<Found = User> {
  user: Found;
  /** What `run` receives as `auth`. */
  auth?: unknown;
}

export interface Authentication {
  /** The header that holds the credentials, in lower case. */
  readonly header: string;
  /** The words that may open an Authorization header; the first is advertised. Empty for another header. */
  readonly schemes: readonly string[];
  /** Credentials too long to guess are checked even for an address that has failed too often. */
  readonly unguessable: boolean;
  /** Set when the credentials are this cookie, which a browser sends unasked. A stale one is no refusal. */
  readonly cookie?: string;
  identify(credentials: string, call: Call): Awaitable<Identity<User | StoredUser> | null | undefined>;
}

type Location =
  | {
      /** The word that opens the Authorization header, as in "Bearer". */
      scheme: string;
      header?: never;
    }
  | {
      /** Another header, whose whole value is the credentials. */
      header: string;
      scheme?: never;
    };

/**
 * Declares a way to log in: where its credentials are, and whose they are. `verify` gives null for wrong ones.
 *
 * @example
 * export const apiKeyAuthentication = defineAuthentication({
 *   header: "X-Api-Key",
 *   async verify({ credentials, em }) {
 *     const key = await em.findOne(ApiKeyModel, { digest: digestOf(credentials) }, { populate: ["user"] });
 *     return key && { user: key.user };
 *   },
 * });
 */
export function defineAuthentication(
  options: Location & {
    /** Gives the user whom the credentials belong to, or null for wrong ones. */
    verify(context: {
      credentials: string;
      request: Request;
      em: EntityManager;
    }): Awaitable<Identity | null | undefined>;
  },
): Authentication {
  return {
    header: (options.header ?? "authorization").toLowerCase(),
    schemes: options.scheme === undefined ? [] : [options.scheme],
    unguessable: false,
    identify: (credentials, { request, em }) => options.verify({ credentials, request, em }),
  };
}

/** The value of WWW-Authenticate. */
export function challengeOf(authentication: readonly Authentication[]): string {
  const schemes = new Set(
    authentication.flatMap(({ schemes, header, cookie }) => (cookie ? [] : (schemes[0] ?? header))),
  );
  return [...(schemes.size > 0 ? schemes : ["Bearer"])].map((scheme) => `${scheme} realm="api"`).join(", ");
}
