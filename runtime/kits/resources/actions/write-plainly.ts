import type { Call } from "../../../core/call.ts";
import { JsonReply } from "../../../core/responses/respond.ts";
import { runWrite } from "../../../db/mikro-orm/write.ts";
import { hasUnsavedChanges } from "../../../db/unsaved-changes.ts";
import type { Method } from "../../../rules/methods.ts";
import { present } from "../present.ts";
import type { Resource } from "../resource.ts";
import { hidingCause } from "./deleted-cause.ts";
import { hasPlainWrites } from "./write-allow-list.ts";
import { WriteStatements } from "./write-statements.ts";

const TRIGGER_CHECK_INTERVAL_MS = 1000;

/** What a trigger does to a row shows only when the row is read again. A migration may add one at any time. */
function triggerCheck({ runtime, model }: Resource): () => Promise<boolean> {
  let answer: Promise<boolean> | undefined;
  let askedAt = 0;
  return () => {
    if (!answer || performance.now() - askedAt > TRIGGER_CHECK_INTERVAL_MS) {
      answer = runtime.database.hasTriggers(model.table).catch(() => true);
      askedAt = performance.now();
    }
    return answer;
  };
}

/** Whether nothing about this call has to be saved, or undone, together with its row. */
function standsAlone({ model }: Resource, { runtime, usedEm }: Call): boolean {
  const { transactions, ormAdditions } = runtime.database;
  return !transactions.current() && !ormAdditions.mayAffect(model) && !(usedEm && hasUnsavedChanges(usedEm));
}

/**
 * A create or update in one statement, with no entity and no transaction around it. That can only succeed, or be
 * refused by the database. In every other case it has changed nothing, and `general` gives the answer.
 */
export function writingPlainly(resource: Resource, method: Method, general: (call: Call) => unknown) {
  const mayHaveTriggers = triggerCheck(resource);
  let statements: WriteStatements | false | undefined;

  return async (call: Call): Promise<unknown> => {
    statements ??= hasPlainWrites(resource, method) && new WriteStatements(resource, method);
    if (!statements || call.searchParams.has("expand") || !standsAlone(resource, call)) return general(call);
    if (await mayHaveTriggers()) return general(call);
    const viewer = resource.viewer(call);
    // What throws here throws there too, in its turn among the checks.
    const write = await statements.of(viewer).catch(() => undefined);
    // A related resource's scope has run since, and may have used `em`.
    if (!write || !standsAlone(resource, call)) return general(call);
    const run = () => write.database.transactions.runSharingCommit(write.statement);
    const { rows } = await runWrite(write, run).catch(hidingCause(viewer));
    if (rows.length === 0) return general(call);
    const [shown] = await present(viewer, rows);
    return new JsonReply(method === "post" ? "CREATED" : "UPDATED", shown);
  };
}
