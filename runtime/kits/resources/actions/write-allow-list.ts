import { allOf, checksOf } from "../../../core/permissions/permission.ts";
import type { Field } from "../../../db/models/field.ts";
import type { Method } from "../../../rules/methods.ts";
import { tableName } from "../../../rules/names.ts";
import { plainLayout } from "../layout.ts";
import { ruleAt } from "../permission-rules.ts";
import type { Resource } from "../resource.ts";
import { NO_HOPS } from "../view.ts";

// What a write of one statement is known to honour, or to have no part in. Anything else that a resource uses,
// a new option included, sends its writes through entities. If a name that you list bears on writes, give it a
// case in tests/runtime/resources/plain-writes.test.ts.
const names = (text: string) => new Set(text.split(/\s+/));

const RESOURCE =
  names(`serializer path envelope unwrap description authentication permissions actions lookup owner
  visibleTo scopeWrites rateLimit maxPayloadSize customActions bulk deletedRows relations pagination filters search
  ordering pageSize maxPageSize beforeDelete afterDelete beforeRestore afterRestore beforePurge afterPurge`);
const PERMISSION = names("message needsUser request atResource");
const SERIALIZER = names("fields readOnly writeOnly keys camelCase");
const MODEL =
  names(`model label app name table idKind idColumn timestamps softDelete id fields columns field uniques
  liveUniques indexes display beforeDelete afterDelete referrers reverse`);
const FIELD =
  names(`name kind column null unique caselessIndex index secret auto required default relation label
  description blank sample min max precision scale values parse parseNew parseText fromDatabase toWire
  defaultValue`);
const RELATION = names("target onDelete related choices");
const KINDS =
  names(`string text int bigint float decimal boolean date datetime time uuid email url slug json enum
  fk one`);

const isUnset = (value: unknown) =>
  value == null || value === false || (Array.isArray(value) && value.length === 0);

/** A listed property is not read, since it may be a getter that runs the project's code. */
const usesOnly = (allowed: ReadonlySet<string>, subject: object) =>
  Object.keys(subject).every((name) => allowed.has(name) || isUnset(Reflect.get(subject, name)));

const isPlainField = (field: Field) =>
  KINDS.has(field.kind) && usesOnly(FIELD, field) && usesOnly(RELATION, field.relation ?? {});

/** Whether a resource's writes by this method need no entity: to be judged, to be saved or to be shown. */
export function hasPlainWrites(resource: Resource, method: Method): boolean {
  const { options, serializer, model, view, ownership, owner, permissions } = resource;
  const rule = ruleAt(allOf(permissions), method, { label: model.label, isOnRow: method !== "post" });
  return (
    Object.keys(options).every((name) => RESOURCE.has(name)) &&
    (!ownership || owner !== undefined) &&
    checksOf(rule, method).every((checks) => usesOnly(PERMISSION, checks)) &&
    serializer.optionNames.every((name) => SERIALIZER.has(name)) &&
    usesOnly(MODEL, model) &&
    // A table that was made elsewhere may have columns that compare, or keep values, in ways of their own.
    model.table === tableName(model.app, model.name) &&
    model.idColumn === "id" &&
    model.columns.every(isPlainField) &&
    serializer.writable.every(isPlainField) &&
    // Showing more than the row's columns could fail, when it is too late to undo the write.
    plainLayout(view, NO_HOPS).isWhole
  );
}
