import { isAdmin, isAuthenticated, isOwner } from "../../core/permissions/built-in-permissions.ts";
import { and, definePermission, or, type Permission } from "../../core/permissions/permission.ts";
import { type Caller, callerOf } from "../../core/permissions/stored-user.ts";
import { UserModel } from "../../core/permissions/user.ts";
import { describeModel, type ModelDescription } from "../../db/models/description.ts";
import type { Field } from "../../db/models/field.ts";
import type { Where } from "../../db/models/field-spec.ts";
import { didYouMean } from "../../rules/suggest.ts";
import { linkOf } from "./link.ts";
import { NO_ROWS } from "./where-sql.ts";

const MAX_STEPS = 5;

/** Why `owner` does not lead from this model to auth/User; undefined when it does. */
export function ownerProblem(model: ModelDescription, owner: string): string | undefined {
  const names = owner.split(".");
  if (names.length > MAX_STEPS)
    return `owner is "${owner}", but it may cross ${MAX_STEPS} relations at most.`;
  const problem = `owner is "${owner}", which is not a foreign key to auth/User, or a path of relations that ends there.`;
  let reached = model;
  for (const name of names) {
    const link = linkOf(reached, name);
    if (!link) {
      const known = [...reached.fields.filter(({ relation }) => relation), ...reached.reverse];
      const hint = didYouMean(
        name,
        known.map((each) => each.name),
      );
      return `${problem} ${reached.label} has no relation "${name}".${hint}`;
    }
    reached = link.target;
  }
  return reached === describeModel(UserModel) ? undefined : `${problem} It ends at ${reached.label}.`;
}

function whereAlong(names: readonly string[], user: Caller | null): Where {
  if (!user) return NO_ROWS;
  return names.reduceRight<unknown>((inner, name) => ({ [name]: inner }), user.id) as Where;
}

/** A resource's `owner`: the relations that lead from a row to the users whose it is. */
export class Ownership {
  readonly path: string;
  /** A foreign key to auth/User, as in "author". The caller goes in it, whatever is sent. */
  readonly userField: Field | undefined;
  /** A list of users, as in "members". Whoever creates a row is added to it. */
  readonly memberField: Field | undefined;
  /** The first step of a longer path, as in "task.by". A caller may choose only their own rows for it. */
  readonly parentField: Field | undefined;
  /** Allows staff and the row's owners. */
  readonly permission: Permission;
  readonly #names: readonly string[];

  constructor(model: ModelDescription, path: string) {
    this.path = path;
    this.#names = path.split(".");
    const first = model.field(this.#names[0] ?? "");
    if (this.#names.length > 1) this.parentField = first;
    else if (first?.column) this.userField = first;
    else this.memberField = first;

    // A lone filter makes the database judge a row, so no list of members is loaded.
    const byPath = definePermission({
      message: "Only the owner may do this.",
      filter: (context) => this.rowsOf(callerOf(context)),
    });
    this.permission = or(isAdmin, this.userField ? isOwner(path) : and(isAuthenticated, byPath));
  }

  rowsOf(user: Caller | null): Where {
    return whereAlong(this.#names, user);
  }

  /** The targets of `parentField` that are this user's. */
  parentsOf(user: Caller | null): Where {
    return whereAlong(this.#names.slice(1), user);
  }
}
