import type { Call } from "../../core/call.ts";
import { JsonReply } from "../../core/responses/respond.ts";
import type { DeleteOptions } from "../../db/deletion/delete.ts";
import type { AnyRow } from "../../db/models/description.ts";
import { transaction } from "../../db/transaction.ts";
import type { Method } from "../../rules/methods.ts";
import type { StoredFile } from "../../rules/stored-file.ts";
import { fileResponse } from "../files/index.ts";
import { bodyOf, rowInput } from "./actions/body.ts";
import { admitBatch, batchKeys, previewRemoval, removeRows, restoreRow } from "./actions/delete.ts";
import { hidingCause } from "./actions/deleted-cause.ts";
import { admitNamedRow, readNamedRow } from "./actions/find.ts";
import { admitNewRows, refuseDeletedParents } from "./actions/find-parents.ts";
import { listDeletedRows, listRows } from "./actions/list.ts";
import { uploadsFor } from "./actions/uploads.ts";
import { createRow, updateRow } from "./actions/write.ts";
import { batchSchema } from "./describe/actions.ts";
import { readingOf } from "./layout.ts";
import { presentAs, presentIds } from "./present.ts";
import { expansionOf } from "./query/expand.ts";
import type { Resource } from "./resource.ts";
import type { Viewer } from "./viewer.ts";
import type { DeletedRowAction, StandardAction } from "./wire.ts";

interface Action {
  method: Method;
  /** The method whose permissions it is under, where that is another. */
  as?: Method;
  /** `*` stands for the row. */
  url: string;
  /** Followed by the model's name. */
  title: string;
  run(resource: Resource, call: Call): unknown;
}

const LOCKED = { lock: true };
const DELETED_AND_LOCKED = { lock: true, deleted: true };

/** The response is made inside the transaction, so that a write that cannot be answered is not kept. */
function saving(code: string, write: (viewer: Viewer) => Promise<AnyRow>): Action["run"] {
  return (resource, call) => {
    const viewer = resource.viewer(call);
    const expansion = expansionOf(resource, call.searchParams);
    const save = async () => {
      const { id } = await write(viewer);
      await call.em.flush();
      return new JsonReply(code, (await presentIds(viewer, [id], expansion)).get(id));
    };
    return transaction(call.em, save, { files: uploadsFor(resource, call) }).catch(hidingCause(viewer));
  };
}

function updating(partial: boolean): Action["run"] {
  return saving("UPDATED", async (viewer) => {
    const { home, call } = viewer;
    return updateRow(home, call, await admitNamedRow(viewer, LOCKED), rowInput(home, call), { partial });
  });
}

function deleting(admit: (viewer: Viewer) => Promise<AnyRow[]>, options?: DeleteOptions): Action["run"] {
  return (resource, call) => {
    const viewer = resource.viewer(call);
    return transaction(
      call.em,
      async () => new JsonReply("DELETED", await removeRows(viewer, await admit(viewer), options)),
    );
  };
}

async function retrieve(resource: Resource, call: Call): Promise<unknown> {
  const viewer = resource.viewer(call);
  const reading = await readingOf(viewer, expansionOf(resource, call.searchParams));
  const [shown] = await presentAs(viewer, [await readNamedRow(viewer, reading)], reading.layout);
  return shown;
}

async function preview(resource: Resource, call: Call): Promise<unknown> {
  const viewer = resource.viewer(call);
  return previewRemoval(viewer, await admitNamedRow(viewer));
}

async function previewPurge(resource: Resource, call: Call): Promise<unknown> {
  const viewer = resource.viewer(call);
  return previewRemoval(viewer, await admitNamedRow(viewer, { deleted: true }), { hard: true });
}

async function download(resource: Resource, call: Call): Promise<Response> {
  const viewer = resource.viewer(call);
  const row = await readNamedRow(viewer);
  await refuseDeletedParents(viewer, row["id"]);
  const asked = call.params["field"];
  // Its key serves too, so that links outlive a rename of the field that keeps its key.
  const field =
    resource.downloads.find(({ name }) => name === asked) ??
    resource.downloads.find(({ name }) => resource.serializer.keyOf(name) === asked);
  const file = field?.fromDatabase(row[field.column]) as StoredFile | null | undefined;
  return fileResponse(call.em, file, { request: call.request });
}

export const ACTIONS: Record<StandardAction | DeletedRowAction, Action> = {
  list: { method: "get", url: "", title: "List", run: listRows },
  create: {
    method: "post",
    url: "",
    title: "Create",
    run: saving("CREATED", async (viewer) => {
      const { home, call } = viewer;
      await admitNewRows(viewer);
      return createRow(home, call, rowInput(home, call));
    }),
  },
  retrieve: { method: "get", url: "*/", title: "Retrieve", run: retrieve },
  update: { method: "put", url: "*/", title: "Update", run: updating(false) },
  partial_update: { method: "patch", url: "*/", title: "Partly update", run: updating(true) },
  delete: {
    method: "delete",
    url: "*/",
    title: "Delete",
    run: deleting(async (viewer) => [await admitNamedRow(viewer, LOCKED)]),
  },
  delete_preview: {
    method: "get",
    as: "delete",
    url: "*/delete_preview/",
    title: "Preview deleting",
    run: preview,
  },
  batch_delete: {
    method: "post",
    as: "delete",
    url: "-/delete/",
    title: "Delete a batch of",
    run: deleting((viewer) =>
      admitBatch(viewer, batchKeys(bodyOf(viewer.call, () => batchSchema(viewer.home)))),
    ),
  },
  restore: {
    method: "post",
    as: "delete",
    url: "*/restore/",
    title: "Restore",
    run: saving("UPDATED", async (viewer) =>
      restoreRow(viewer, await admitNamedRow(viewer, DELETED_AND_LOCKED)),
    ),
  },
  download: { method: "get", url: "*/download/<str:field>/", title: "Download a file of", run: download },
  list_deleted: {
    method: "get",
    as: "delete",
    url: "-/deleted/",
    title: "List deleted",
    run: listDeletedRows,
  },
  purge: {
    method: "delete",
    url: "*/purge/",
    title: "Purge a deleted",
    run: deleting(async (viewer) => [await admitNamedRow(viewer, DELETED_AND_LOCKED)], { hard: true }),
  },
  purge_preview: {
    method: "get",
    as: "delete",
    url: "*/purge_preview/",
    title: "Preview purging",
    run: previewPurge,
  },
};
