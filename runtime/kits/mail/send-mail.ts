import { owningRuntime } from "../../core/current.ts";
import type { EntityManager } from "../../db/handle.ts";
import { afterCommit } from "../../db/transaction.ts";
import { MindoffError } from "../../rules/errors.ts";
import { defineJob } from "../queue/index.ts";
import { composeMail, type MailOptions, MailPayload } from "./compose.ts";
import { deliver, MAIL_RETRIES, outboxOf, usesOutbox } from "./deliver.ts";
import { useOfMail } from "./settings.ts";

export const sendMailJob = defineJob({
  ...MAIL_RETRIES,
  payload: MailPayload,
  run: ({ em, payload, id }) => deliver(owningRuntime(em, "sendMail"), payload, id),
});

/**
 * Renders a mail now, and sends it through the queue once the surrounding transaction has committed.
 *
 * @example
 * await sendMail(em, { to: order.email, subject: "Your receipt", template: "shop/receipt", values: { order } });
 */
export async function sendMail(em: EntityManager, options: MailOptions): Promise<void> {
  const runtime = owningRuntime(em, "sendMail");
  const mails = await composeMail(runtime, options);
  if (!useOfMail(runtime))
    throw new MindoffError("templates/mail/ had no template when the project started. Start it again.");
  if (usesOutbox(runtime)) return afterCommit(em, () => outboxOf(runtime).push(...mails));
  for (const mail of mails) await sendMailJob.enqueue(em, mail);
}
