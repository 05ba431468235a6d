import type { PermissionContext } from "./permission.ts";
import { callerOf } from "./stored-user.ts";

/** A plain copy of what is known of a call, with some facts changed or added. Costly parts stay lazy. */
export function contextWith<Facts extends object>(context: PermissionContext, facts: Facts) {
  const { method, params, auth, request } = context;
  const copy: PermissionContext = {
    method,
    params,
    get user() {
      return context.user;
    },
    auth,
    request,
    get headers() {
      return context.headers;
    },
    get em() {
      return context.em;
    },
  };
  // The caller is not enumerable, so that a spread of this with another user does not keep it.
  if ("user" in facts) Object.defineProperty(copy, "user", { value: facts.user, writable: true });
  else Object.defineProperty(copy, "caller", { value: callerOf(context) });
  return Object.assign(copy, facts);
}
