import { type } from "arktype";
import type { Call } from "../../../core/call.ts";
import { owningRuntime } from "../../../core/current.ts";
import { type User, UserModel } from "../../../core/permissions/user.ts";
import { rateLimited } from "../../../core/rate-limit.ts";
import type { EntityManager } from "../../../db/handle.ts";
import { foldCase } from "../../../db/sql/fold-case.ts";
import { afterCommit } from "../../../db/transaction.ts";
import { runtimeFile } from "../../../rules/executable.ts";
import { parseRate } from "../../../rules/rate.ts";
import { composeMail, deliver, MAIL_RETRIES, usesOutbox } from "../../mail/index.ts";
import { defineJob } from "../../queue/index.ts";
import { logsInByEmail, usersWithEmail } from "../emails.ts";
import { digestOf } from "../tokens.ts";
import { issueLinkToken } from "./link-tokens.ts";
import { linkSettings, type Purpose, pageOf } from "./purposes.ts";

const TEMPLATES = "kits/auth/links/templates";
const MAILS_TO_ONE_ADDRESS = parseRate("5/h");
const MAX_USERS_OF_ONE_ADDRESS = 10;

const LinkRequest = type({
  purpose: "'password_reset' | 'verify_email'",
  email: "string",
  "user_id?": "string",
});
type LinkRequest = typeof LinkRequest.infer;

async function recipientsOf(em: EntityManager, { email, user_id }: LinkRequest): Promise<User[]> {
  if (user_id) return em.find(UserModel, { id: user_id, email, is_active: true });
  // A user with no password is meant to log in another way.
  const users = await usersWithEmail(em, email, MAX_USERS_OF_ONE_ADDRESS);
  return users.filter(({ is_active, password }) => is_active && password !== null);
}

function inWords(minutes: number): string {
  const [count, unit] = minutes % 60 === 0 ? [minutes / 60, "hour"] : [minutes, "minute"];
  return `${count} ${unit}${count === 1 ? "" : "s"}`;
}

async function sendLinks(em: EntityManager, request: LinkRequest): Promise<void> {
  const runtime = owningRuntime(em, "Mailing a link");
  const { purpose } = request;
  const settings = linkSettings(runtime, purpose);
  if (!settings) return;
  const { url, minutes, subject } = settings;
  for (const user of await recipientsOf(em, request)) {
    const link = pageOf(runtime, purpose, url);
    link.searchParams.set("token", await issueLinkToken(em, user, purpose, minutes));
    // The stored address, since another spelling of it may be someone else's mailbox.
    const to = user.email as string;
    const values = {
      user,
      login: logsInByEmail(runtime) ? to : user.username,
      link: link.href,
      lifetime: inWords(minutes),
      project: runtime.settings.name,
    };
    const mails = await composeMail(
      runtime,
      { to, subject, template: `auth/${purpose}`, values },
      runtimeFile(TEMPLATES),
    );
    for (const mail of mails) await deliver(runtime, mail, crypto.randomUUID());
  }
}

/**
 * The worker finds the user and makes the token. So no token is ever in the jobs table, and a request does the
 * same work whether or not the address is known.
 */
export const sendLinkJob = defineJob({
  ...MAIL_RETRIES,
  payload: LinkRequest,
  run: ({ em, payload }) => sendLinks(em, payload),
});

async function requestLink({ em, runtime }: Call, request: LinkRequest): Promise<void> {
  if (usesOutbox(runtime)) await afterCommit(em, () => sendLinks(runtime.database.fork(), request));
  else await sendLinkJob.enqueue(em, request);
}

/** Keeps a mailbox from being flooded. Unknown addresses count alike, so the 429 tells nothing. */
export async function limitMailTo({ runtime }: Call, purpose: Purpose, email: string): Promise<void> {
  const usage = await runtime.limiter.count(`${purpose}:${digestOf(foldCase(email))}`, MAILS_TO_ONE_ADDRESS);
  if (usage.used > MAILS_TO_ONE_ADDRESS.limit) throw rateLimited(usage);
}

export const mailPasswordReset = (call: Call, email: string) =>
  requestLink(call, { purpose: "password_reset", email });

export const mailVerification = (call: Call, { id, email }: User) =>
  requestLink(call, { purpose: "verify_email", email: email as string, user_id: id });
