import { authenticate } from "../core/authenticate.ts";
import type { Call } from "../core/call.ts";
import { StoredUser } from "../core/permissions/stored-user.ts";
import { type User, UserModel } from "../core/permissions/user.ts";
import { describeModel } from "../db/models/description.ts";
import { ApiError } from "../rules/errors.ts";

const users = describeModel(UserModel);
const callers = new WeakMap<Request, User["id"]>();

export function sendAs(request: Request, { id }: Pick<User, "id">): void {
  callers.set(request, id);
}

/** Stands in for authentication. As a token does, it loads the user with one prepared statement. */
export async function impersonate(call: Call): Promise<void> {
  const id = callers.get(call.request);
  if (id === undefined || call.endpoint.authentication.length === 0) return authenticate(call);
  const [row] = await call.runtime.database.query(`select * from ${users.table} where id = ? and is_active`, [
    id,
  ]);
  if (!row) throw new ApiError("AUTHENTICATION_FAILED");
  call.logIn(new StoredUser(row));
}
