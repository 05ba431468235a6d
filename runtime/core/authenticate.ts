import { ApiError } from "../rules/errors.ts";
import { parseRate } from "../rules/rate.ts";
import type { Authentication, Identity } from "./authentication.ts";
import type { Call } from "./call.ts";
import type { StoredUser } from "./permissions/stored-user.ts";
import type { User } from "./permissions/user.ts";
import { rateLimited } from "./rate-limit.ts";
import { RecentKeys } from "./recent-keys.ts";

const MAX_CREDENTIALS_LENGTH = 8192;

/** When each address that failed too often may try again. Kept here, so that a login costs no lookup. */
export const blockedAddresses = () => new RecentKeys<number>();

/** Sets the call's user from its credentials. It returns no promise for a call that has none. */
export function authenticate(call: Call): Promise<void> | undefined {
  let byCookie: Authentication | undefined;
  for (const authentication of call.endpoint.authentication) {
    if (!call.request.headers.get(authentication.header)) continue;
    if (!authentication.cookie) return verifyCredentials(call);
    byCookie ??= authentication;
  }
  return byCookie && verifyCookie(call, byCookie);
}

function admit(call: Call, identity: Identity<User | StoredUser> | null | undefined): boolean {
  if (!identity?.user.is_active) return false;
  call.logIn(identity.user);
  call.auth = identity.auth ?? null;
  return true;
}

/** A script cannot remove an HttpOnly cookie, so one that has expired leaves the caller anonymous. */
async function verifyCookie(call: Call, authentication: Authentication): Promise<void> {
  admit(call, await authentication.identify(call.request.headers.get(authentication.header) ?? "", call));
}

async function verifyCredentials(call: Call): Promise<void> {
  const blocked = call.runtime.service(blockedAddresses);
  for (const authentication of call.endpoint.authentication) {
    const credentials = credentialsFor(authentication, call.request.headers);
    if (!credentials || authentication.cookie) continue;
    if (!authentication.unguessable && (blocked.get(call.addressKey) ?? 0) > Date.now()) continue;
    if (admit(call, await authentication.identify(credentials, call))) return;
  }

  const rate = parseRate(call.runtime.settings.auth.failureRateLimit);
  const usage = rate && (await call.runtime.limiter.count(`auth-failure:${call.addressKey}`, rate));
  if (usage && usage.used >= rate.limit) blocked.set(call.addressKey, Date.now() + usage.msLeft);
  throw usage && usage.used > rate.limit ? rateLimited(usage) : new ApiError("AUTHENTICATION_FAILED");
}

function credentialsFor({ header, schemes }: Authentication, headers: Headers): string | undefined {
  const value = headers.get(header);
  if (!value || value.length > MAX_CREDENTIALS_LENGTH) return undefined;
  if (schemes.length === 0) return value;
  const gap = value.indexOf(" ");
  const scheme = value.slice(0, Math.max(gap, 0)).toLowerCase();
  return schemes.some((each) => each.toLowerCase() === scheme) ? value.slice(gap).trim() : undefined;
}
