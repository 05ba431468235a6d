import { randomBytes } from "node:crypto";
import type { Authentication } from "../../core/authentication.ts";
import { currentRuntime } from "../../core/current.ts";
import { StoredUser } from "../../core/permissions/stored-user.ts";
import { type User, UserModel } from "../../core/permissions/user.ts";
import { databaseOf, type EntityManager } from "../../db/handle.ts";
import { describeModel } from "../../db/models/description.ts";
import { tokenFinder } from "./token-finder.ts";
import { TokenModel } from "./token-model.ts";

const DAY_MS = 86_400_000;
// The prefix lets logs and secret scanners recognise a token.
const TOKEN_PREFIX = "moff_";
const TOKEN_PATTERN = /^moff_[\w-]{43}$/;

const tokens = describeModel(TokenModel);

/** What `run` receives as `auth` for a token. */
export class TokenAuth {
  readonly id: string;
  readonly expires_at: Date;

  constructor(id: string, expiresAt: Date) {
    this.id = id;
    this.expires_at = expiresAt;
  }
}

// A token is 256 random bits, so a fast hash is as safe as a slow one.
export function digestOf(secret: string): string {
  return Bun.SHA256.hash(secret, "hex");
}

/** A login that races a password change gets a token with the old stamp, which never works. */
function stampOf(passwordHash: unknown): string {
  return typeof passwordHash === "string" ? (passwordHash.split("$")[4]?.slice(0, 64) ?? "") : "";
}

/**
 * Gives a user a new token. Only its hash is stored, so it cannot be shown again.
 *
 * @example
 * const { token, expires_at } = await issueToken(em, user, { days: 1 });
 */
export async function issueToken(
  em: EntityManager,
  user: User,
  {
    days = currentRuntime("issueToken").settings.auth.tokenDays,
  }: {
    /** How long it lasts. Default: the setting `auth.tokenDays`. */
    days?: number;
  } = {},
): Promise<{ token: string; expires_at: Date }> {
  // A reference to a user has no password to take the stamp from.
  const { password } = user.password === undefined ? await em.findOneOrFail(UserModel, user.id) : user;
  const token = TOKEN_PREFIX + randomBytes(32).toString("base64url");
  const expires_at = new Date(Date.now() + days * DAY_MS);
  await databaseOf(em).execute(`delete from ${tokens.table} where expires_at < ?`, [
    new Date().toISOString(),
  ]);
  em.create(TokenModel, { user, digest: digestOf(token), password_stamp: stampOf(password), expires_at });
  await em.flush();
  return { token, expires_at };
}

/**
 * Logs a user out everywhere, and gives the number of tokens revoked.
 *
 * @example
 * await revokeTokens(em, user);
 */
export function revokeTokens(em: EntityManager, user: User): Promise<number> {
  return databaseOf(em).execute(`delete from ${tokens.table} where user_id = ?`, [user.id]);
}

export async function revokeToken(em: EntityManager, { id }: TokenAuth): Promise<void> {
  await databaseOf(em).execute(`delete from ${tokens.table} where id = ?`, [id]);
}

/** `Authorization: Bearer <token>`, or `Token <token>`. It is the project's default. */
export const tokenAuthentication: Authentication = {
  header: "authorization",
  schemes: ["Bearer", "Token"],
  unguessable: true,
  async identify(token, call) {
    if (!TOKEN_PATTERN.test(token)) return null;
    const row = await call.runtime.service(tokenFinder)(digestOf(token));
    if (!row || row["password_stamp"] !== stampOf(row["password"])) return null;
    const expiresAt = new Date(row["expires_at"] as string);
    if (expiresAt.getTime() <= Date.now()) return null;
    return { user: new StoredUser(row), auth: new TokenAuth(row["token_id"] as string, expiresAt) };
  },
};
