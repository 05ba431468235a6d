import type { Call } from "../api/call.ts";
import { type AnyRow, modelOf } from "../db/models/description.ts";
import { transaction } from "../db/transaction.ts";
import { JsonReply } from "../responses/respond.ts";
import type { CustomAction } from "./custom-action.ts";
import { admitNamedRow } from "./find.ts";
import { presentIds } from "./present.ts";
import type { Resource } from "./resource.ts";
import type { Viewer } from "./viewer.ts";

/** Rows of the resource's own model go out through its serializer, and not with every column. */
async function serialized(viewer: Viewer, result: unknown): Promise<unknown> {
  if (result instanceof JsonReply) {
    return new JsonReply(result.code, await serialized(viewer, result.data), result.options);
  }
  const rows = [result].flat();
  if (rows.length === 0 || rows.some((row) => modelOf(row) !== viewer.home.model)) return result;
  const shown = await presentIds(
    viewer,
    (rows as AnyRow[]).map(({ id }) => id),
  );
  return Array.isArray(result) ? shown : shown[0];
}

export function runCustomAction(
  resource: Resource,
  { on, options }: CustomAction,
  call: Call,
): Promise<unknown> {
  const viewer = resource.viewer(call);
  const writes = call.method !== "get";
  async function run(): Promise<unknown> {
    const row = on === "row" ? await admitNamedRow(viewer, { lock: writes }) : undefined;
    const subject = row
      ? { row }
      : { where: { $and: [(await viewer.reachable(resource)) ?? {}, await call.judge.filter()] } };
    const result = await options.run(Object.assign(call, subject) as never);
    if (writes) await call.em.flush();
    return serialized(viewer, result === undefined ? row : result);
  }
  return writes ? transaction(call.em, run) : run();
}
