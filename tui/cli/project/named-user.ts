import { owningRuntime } from "../../../runtime/core/current.ts";
import type { User } from "../../../runtime/core/permissions/user.ts";
import type { EntityManager } from "../../../runtime/db/handle.ts";
import { logsInByEmail, usersWithEmail } from "../../../runtime/kits/auth/emails.ts";
import { findUser } from "../../../runtime/kits/auth/users.ts";
import { MindoffError } from "../../../runtime/rules/errors.ts";

/** The one user whom a command means. Where people log in by email, one's username may be another's address. */
export async function namedUser(em: EntityManager, name: string): Promise<User> {
  const byEmail = logsInByEmail(owningRuntime(em, "A command")) ? await usersWithEmail(em, name, 5) : [];
  const byName = await findUser(em, name);
  const users = [
    ...new Map([...byEmail, ...(byName ? [byName] : [])].map((user) => [user.id, user])).values(),
  ];
  const [user, other] = users;
  if (!user) throw new MindoffError(`There is no user ${name}. \`mindoff createuser\` makes one.`);
  if (!other) return user;
  const listed = users.map(({ username, email }) => `${username} (${email ?? "no email"})`).join(" or ");
  throw new MindoffError(
    `${name} could be ${listed}. Give a username or an address that only one of them has.`,
  );
}
