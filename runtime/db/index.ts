export { type DeleteOptions, deleteRow, deleteRows, previewDelete, restoreRows } from "./deletion/delete.ts";
export type { DeleteResult } from "./deletion/plan.ts";
export { field } from "./fields/builders.ts";
export type { EntityManager } from "./handle.ts";
export { defineModel } from "./models/define-model.ts";
export type { Many, Model, One, Related, Row } from "./models/row.ts";
export { defineSerializer, type Serializer } from "./serializers/define-serializer.ts";
export { afterCommit, afterRollback, transaction } from "./transaction.ts";
