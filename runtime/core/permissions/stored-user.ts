import type { RawRow } from "../../db/connection/engine.ts";
import type { EntityManager } from "../../db/handle.ts";
import { describeModel } from "../../db/models/description.ts";
import { type User, UserModel } from "./user.ts";

const { columns } = describeModel(UserModel);

/** What mindoff's own checks ask of a user. */
export type Caller = Pick<User, "id" | "is_staff" | "is_active">;

/** A user's row as the database gave it. An entity costs more than the lookup, and most calls need none. */
export class StoredUser implements Caller {
  readonly id: string;
  readonly is_staff: boolean;
  readonly is_active: boolean;
  readonly #row: RawRow;

  constructor(row: RawRow) {
    this.id = row["id"] as string;
    this.is_staff = Boolean(row["is_staff"]);
    this.is_active = Boolean(row["is_active"]);
    this.#row = row;
  }

  /** As a find does it. `em.merge` would also cascade, and take two snapshots of the row. */
  entityIn(em: EntityManager): User {
    const values = columns.map((column) => [column.name, column.fromDatabase(this.#row[column.column])]);
    const data = Object.fromEntries(values) as User;
    const user = em.getEntityFactory().create(UserModel, data, { merge: true, refresh: true });
    em.getUnitOfWork().register(user, data);
    return user;
  }
}

/** The user of a call or of a copy of one, without making its entity. */
export function callerOf(context: {
  readonly user: User | null;
  readonly caller?: Caller | null;
}): Caller | null {
  return context.caller === undefined ? context.user : context.caller;
}
