import { Collection } from "@mikro-orm/core";
import { type User, UserModel } from "../../../../runtime/core/permissions/user.ts";
import type { Runtime } from "../../../../runtime/core/runtime.ts";
import type { AnyRow } from "../../../../runtime/db/models/description.ts";
import { sessionAuthentication } from "../../../../runtime/kits/auth/sessions.ts";
import { TokenModel } from "../../../../runtime/kits/auth/token-model.ts";
import { digestOf, issueToken, tokenAuthentication } from "../../../../runtime/kits/auth/tokens.ts";
import { createUser, randomUsername } from "../../../../runtime/kits/auth/users.ts";
import { MindoffError } from "../../../../runtime/rules/errors.ts";
import { type Caller, MAX_CALL_MS } from "../protocol.ts";
import type { Subject } from "./subject.ts";

const MAX_LISTED = 20;
const DAY_MS = 86_400_000;
const RETRY_MS = 250;

const ANONYMOUS: Caller = { key: "anonymous", kind: "anonymous", name: "anonymous", note: "No credentials" };
const NEW_USER: Caller = {
  key: "new user",
  kind: "user",
  name: "a new user",
  note: "Added, with no password",
};
const NEW_STAFF: Caller = { ...NEW_USER, key: "new staff", kind: "staff", name: "new staff" };

export function describeCaller(user: User | null): Caller {
  if (!user) return ANONYMOUS;
  const kind = user.is_staff ? "staff" : "user";
  return { key: user.id, kind, name: user.username, note: user.is_staff ? "Staff" : "A user" };
}

/** The server's own tokens are the only credentials used, so a route that takes none is called without. */
export function takesToken({ endpoint: { authentication } }: Subject): boolean {
  return authentication.includes(tokenAuthentication) || authentication.includes(sessionAuthentication);
}

/** The users whose the newest rows of a resource are. */
async function ownersOf({ runtime, resource }: Subject): Promise<User[]> {
  if (!resource?.ownership) return [];
  const { path } = resource.ownership;
  const options = { populate: [path], orderBy: { id: "desc" }, limit: MAX_LISTED } as never;
  let reached: AnyRow[] = await runtime.database.fork().find(resource.model.model, {}, options);
  for (const name of path.split("."))
    reached = reached.flatMap(({ [name]: next }) =>
      next instanceof Collection ? next.getItems() : ((next as AnyRow | null) ?? []),
    );
  return reached as unknown as User[];
}

/** Anonymous, then users, then staff. Those who own rows come first. */
export async function callersOf(subject: Subject): Promise<Caller[]> {
  if (!takesToken(subject)) return [ANONYMOUS];
  const owners = (await ownersOf(subject)).filter(({ is_active }) => is_active);
  const callers = [ANONYMOUS];
  for (const is_staff of [false, true]) {
    const others = await subject.runtime.database
      .fork()
      .find(UserModel, { is_staff, is_active: true }, { orderBy: { id: "asc" }, limit: MAX_LISTED });
    const users = [...owners.filter((owner) => owner.is_staff === is_staff), ...others];
    const listed = [...new Map(users.map((user) => [user.id, describeCaller(user)])).values()].slice(
      0,
      MAX_LISTED,
    );
    for (const caller of listed)
      if (owners.some(({ id }) => id === caller.key)) caller.note += ", who owns rows";
    callers.push(...(listed.length > 0 ? listed : [is_staff ? NEW_STAFF : NEW_USER]));
  }
  return callers;
}

/** Null for an anonymous caller, and for one who has yet to be added. */
export async function findCaller({ database }: Runtime, key: string): Promise<User | null> {
  if ([ANONYMOUS, NEW_USER, NEW_STAFF].some((caller) => caller.key === key)) return null;
  const user = await database.fork().findOne(UserModel, key);
  if (user) return user;
  throw new MindoffError("That user no longer exists. Choose another caller.");
}

/** A new user has no password and no address, so nobody can log in as them. */
export async function findOrAddCaller(runtime: Runtime, key: string): Promise<User | null> {
  const wanted = [NEW_USER, NEW_STAFF].find((caller) => caller.key === key);
  if (!wanted) return findCaller(runtime, key);
  const details = { username: randomUsername(wanted.kind), is_staff: wanted.kind === "staff" };
  return createUser(runtime.database.fork(), details);
}

/** Lends `work` the headers of an ordinary token, which is removed afterwards and never leaves this process. */
export async function withCredentials<Result>(
  subject: Subject,
  user: User | null,
  work: (headers: Record<string, string>) => Promise<Result>,
): Promise<Result> {
  if (!user) return work({});
  const { database, environment } = subject.runtime;
  const { token, expires_at } = await issueToken(database.fork(), user, { days: MAX_CALL_MS / DAY_MS });
  try {
    if (subject.endpoint.authentication.includes(tokenAuthentication))
      return await work({ authorization: `Bearer ${token}` });
    const prefix = environment.publicUrl?.startsWith("https:") ? "__Host-" : "";
    const cookie = `${prefix}${sessionAuthentication.cookie}=${token}`;
    return await work({ cookie, "sec-fetch-site": "same-origin" });
  } finally {
    const remove = () => database.fork().nativeDelete(TokenModel, { digest: digestOf(token) });
    // On SQLite, a job that is still running may hold the only write lock.
    while ((await remove().catch(() => undefined)) === undefined && Date.now() < expires_at.getTime())
      await Bun.sleep(RETRY_MS);
  }
}
