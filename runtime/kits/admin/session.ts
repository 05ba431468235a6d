import { randomBytes, timingSafeEqual } from "node:crypto";
import type { Call } from "../../core/call.ts";
import type { User } from "../../core/permissions/user.ts";
import { mayStartSession, sessionToken, tokenAuthentication } from "../auth/index.ts";
import { type AdminRequest, denied } from "./request.ts";

export const CSRF_FIELD = "_csrf";

export const newSecret = (): string => randomBytes(32).toString("base64url");

/** Only someone who can read the secret's cookie can make its token, and the token does not give the secret away. */
export const csrfTokenOf = (secret: string): string => Bun.SHA256.hash(`admin form ${secret}`, "base64url");

/** Admits the user of the session cookie, if they are active staff. */
export async function resumeSession(request: AdminRequest): Promise<boolean> {
  const { call } = request;
  const token = sessionToken(call);
  const identity = token ? await tokenAuthentication.identify(token, call) : null;
  if (!token || !identity?.user.is_active || !identity.user.is_staff) return false;
  call.auth = identity.auth;
  request.csrfToken = csrfTokenOf(token);
  call.logIn(identity.user);
  await request.admit(call.user as User);
  return true;
}

/** A front end that `cors` lets use cookies may call the API, but must not read these pages or their tokens. */
export function refuseOtherOrigins({ request, runtime, visit }: Call): void {
  const host = URL.parse(request.headers.get("origin") ?? "")?.host;
  const isOwn =
    request.headers.get("sec-fetch-site") === "same-origin" ||
    [visit.origin, runtime.environment.publicUrl].some((url) => url && new URL(url).host === host);
  if (host && !isOwn)
    throw denied("The admin site answers only its own pages. Behind a proxy, set PUBLIC_URL to its address.");
}

export function refuseForgery({ call, form, csrfToken }: AdminRequest): void {
  const [sent, expected] = [Buffer.from(form.text(CSRF_FIELD) ?? ""), Buffer.from(csrfToken)];
  const matches = sent.length > 0 && sent.length === expected.length && timingSafeEqual(sent, expected);
  if (!matches || !mayStartSession(call))
    throw denied(
      "This form is out of date, or came from another site. Nothing was changed. Load its page again.",
    );
}
