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

/** Undefined where a write needs entities. What a trigger does to a row shows only when the row is read again. */
async function statementsFor(resource: Resource, method: Method): Promise<WriteStatements | undefined> {
  const { runtime, model } = resource;
  if (!hasPlainWrites(resource, method) || (await runtime.database.hasTriggers(model.table)))
    return undefined;
  return new WriteStatements(resource, method);
}

/** Whether nothing about this call has to be saved, or undone, together with its row. */
function standsAlone({ model }: Resource, call: Call): boolean {
  const { transactions, ormAdditions } = call.runtime.database;
  return (
    !transactions.current() &&
    !ormAdditions.mayAffect(model) &&
    !(call.usedEm && hasUnsavedChanges(call.usedEm))
  );
}

/**
 * A create or update in one statement, with no entity and no transaction around it. That can only succeed, or be
 * refused by the database. In every other case it has changed nothing, and `general` gives the answer.
 */
export function writingPlainly(resource: Resource, method: Method, general: (call: Call) => unknown) {
  const code = method === "post" ? "CREATED" : "UPDATED";
  let compiled: { statements: WriteStatements | undefined } | undefined;

  return async (call: Call): Promise<unknown> => {
    const { transactions } = call.runtime.database;
    if (!standsAlone(resource, call) || call.searchParams.has("expand")) return general(call);
    compiled ??= { statements: await statementsFor(resource, method) };
    const viewer = resource.viewer(call);
    // What throws here throws there too, in its turn among the checks.
    const write = await compiled.statements?.of(viewer).catch(() => undefined);
    // A related resource's scope has run since, and may have used `em`.
    if (!write || !standsAlone(resource, call)) return general(call);
    const { rows } = await runWrite(write, () => transactions.runSharingCommit(write.statement)).catch(
      hidingCause(viewer),
    );
    if (rows.length === 0) return general(call);
    const [shown] = await present(viewer, rows);
    return new JsonReply(code, shown);
  };
}
