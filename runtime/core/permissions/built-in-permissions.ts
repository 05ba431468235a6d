import { Collection } from "@mikro-orm/core";
import { modelOf } from "../../db/models/description.ts";
import { MindoffError } from "../../rules/errors.ts";
import { isRecord } from "../../rules/types.ts";
import {
  definePermission,
  type Permission,
  type PermissionChecks,
  type PermissionContext,
  perMethod,
  type RowFilter,
  type RuleChecks,
} from "./permission.ts";
import { matchesFilter } from "./row-filter.ts";
import { callerOf } from "./stored-user.ts";

export function forUsers(checks: PermissionChecks & Pick<RuleChecks, "atResource">): Permission<true> {
  // The mark is on the checks too, because a resource copies those into rules of its own.
  const marked = { ...checks, needsUser: true };
  return { ...definePermission(marked), needsUser: true };
}

const isLoggedIn = (context: PermissionContext) => callerOf(context) !== null;

/** Anyone, logged in or not. */
export const allowAny: Permission<false> = definePermission({});

/** Any user who is logged in. */
export const isAuthenticated: Permission<true> = forUsers({ request: isLoggedIn });

/** Users with `is_staff`. */
export const isAdmin: Permission<true> = forUsers({
  message: "Only staff may do this.",
  request: (context) => callerOf(context)?.is_staff === true,
});

/** Anyone reads; users write. */
export const isAuthenticatedOrReadOnly: Permission<false> = perMethod({
  get: [allowAny],
  default: [isAuthenticated],
});

/**
 * The user that a row's field points to, or each user in its list. Lists show only that user's rows.
 *
 * @example
 * permissions: [isOwner("author")]
 * permissions: [isOwner("post.author")]
 * permissions: [isOwner("org.members")]
 */
export function isOwner(field: string): Permission<true> {
  const path = field.split(".");
  const ownedBy = (userId: unknown) =>
    path.reduceRight((inner, name) => ({ [name]: inner }), userId) as RowFilter;
  return forUsers({
    message: "Only the owner may do this.",
    request: isLoggedIn,
    object({ user, object, em }) {
      if (user === null) return false;
      // The database follows a longer path, or a list, without loading the rows along it.
      const needsQuery = modelOf(object) && (path.length > 1 || object[field] instanceof Collection);
      return needsQuery ? matchesFilter(em, object, ownedBy(user.id)) : ownerId(object, path) === user.id;
    },
    filter: (context) => ownedBy(callerOf(context)?.id),
  });
}

function ownerId(row: object, path: readonly string[]): unknown {
  let value: unknown = row;
  for (const name of path) {
    if (!isRecord(value)) return undefined;
    if (!(name in value)) {
      throw new MindoffError(
        `isOwner("${path.join(".")}") got a row with no "${name}". Name its owner field.`,
      );
    }
    value = value[name];
  }
  return isRecord(value) ? value["id"] : value;
}
