import { randomBytes } from "node:crypto";
import { currentRuntime, owningRuntime } from "../../core/current.ts";
import { type User, UserModel } from "../../core/permissions/user.ts";
import { normaliseUsername, parseUsername } from "../../core/permissions/username.ts";
import { databaseOf, type EntityManager } from "../../db/handle.ts";
import { describeModel } from "../../db/models/description.ts";
import { type FieldError, MindoffValidationError } from "../../rules/errors.ts";
import { Invalid } from "../../rules/values/invalid.ts";
import { logsInByEmail, usersWithEmail } from "./emails.ts";
import { revokeTokens } from "./tokens.ts";

export const MAX_PASSWORD_LENGTH = 1024;

// OWASP's minimum for argon2id: 19 MiB and two passes.
const HASH_OPTIONS = { algorithm: "argon2id", memoryCost: 19_456, timeCost: 2 } as const;

// Keyboards send one visible text as different code points, so both are compared in one normal form.
const normalise = (text: string) => text.normalize("NFKC");

export function hashPassword(password: string): Promise<string> {
  return Bun.password.hash(normalise(password), HASH_OPTIONS);
}

export async function passwordMatches(password: string, hash: string): Promise<boolean> {
  // A column that holds something other than a hash matches nothing.
  return Bun.password.verify(normalise(password), hash).catch(() => false);
}

export async function findUser(em: EntityManager, username: string): Promise<User | null> {
  const name = parseUsername(username);
  return name instanceof Invalid ? null : em.findOne(UserModel, { username: name });
}

/** A free name for a user who chose none. */
export function randomUsername(wish: string | undefined): string {
  const name = parseUsername(wish?.slice(0, 100) ?? "");
  return `${name instanceof Invalid ? "user" : name}-${randomBytes(4).toString("hex")}`;
}

/** `owner` is the user, or their name. */
export function passwordErrors(
  password: string,
  owner: string | Pick<NewUser, "username" | "email">,
  path = "password",
): FieldError[] {
  const { minPasswordLength, loginWith } = currentRuntime("A password check").settings.auth;
  const { username, email } = typeof owner === "string" ? { username: owner, email: null } : owner;
  const refuse = (code: string, message: string) => [{ path, code, message }];
  if (password.length > MAX_PASSWORD_LENGTH)
    return refuse("max", `must be at most ${MAX_PASSWORD_LENGTH} characters`);
  if ([...password].length < minPasswordLength)
    return refuse("min", `must be at least ${minPasswordLength} characters`);
  if (loginWith === "email" && password.toLowerCase() === email?.toLowerCase())
    return refuse("weak", "must differ from the email address");
  return password.toLowerCase() === username.toLowerCase()
    ? refuse("weak", "must differ from the username")
    : [];
}

export interface NewUser {
  /** 1 to 150 letters, digits and `@ . + - _`. */
  username: string;
  /** Default: none, and the user cannot log in with a password. */
  password?: string | undefined;
  /** Default: null. */
  email?: string | null | undefined;
  /** Default: false. */
  is_staff?: boolean | undefined;
  /** An inactive user cannot log in. Default: true. */
  is_active?: boolean | undefined;
}

export function newUserErrors({ username, password, email = null }: NewUser): FieldError[] {
  const errors = password === undefined ? [] : passwordErrors(password, { username, email });
  const name = parseUsername(username);
  if (name instanceof Invalid) errors.unshift({ path: "username", code: name.code, message: name.message });
  const parsed = describeModel(UserModel).field("email")?.parse(email);
  if (parsed instanceof Invalid) errors.push({ path: "email", code: parsed.code, message: parsed.message });
  return errors;
}

/** A new user's values, with the password hashed. */
export async function checkedUser(details: NewUser) {
  const errors = newUserErrors(details);
  if (errors.length > 0) throw new MindoffValidationError(errors);
  const { email = null, is_staff = false, is_active = true } = details;
  const password = details.password === undefined ? null : await hashPassword(details.password);
  return { username: normaliseUsername(details.username), email, password, is_staff, is_active };
}

export async function saveNewUser(
  em: EntityManager,
  values: Awaited<ReturnType<typeof checkedUser>>,
): Promise<User> {
  const taken = (path: string) =>
    new MindoffValidationError([{ path, code: "unique", message: "is already taken" }], "CONFLICT");
  if ((await em.count(UserModel, { username: { $ilike: values.username.replaceAll("_", "\\_") } })) > 0)
    throw taken("username");
  // The write would refuse it too, but leave the row in the entity manager.
  const email = logsInByEmail(owningRuntime(em, "createUser")) ? values.email : null;
  if (email && (await usersWithEmail(em, email, 1)).length > 0) throw taken("email");
  const user = em.create(UserModel, values);
  await em.flush();
  return user;
}

/**
 * Saves a new user, with the password hashed. A name that differs from another only by case is a 409.
 *
 * @example
 * const user = await createUser(em, { username: "ada", password, is_staff: true });
 */
export async function createUser(em: EntityManager, details: NewUser): Promise<User> {
  return saveNewUser(em, await checkedUser(details));
}

/**
 * Saves a user's new password, and revokes all their tokens.
 *
 * @example
 * await setPassword(em, user, payload.password);
 */
export async function setPassword(em: EntityManager, user: User, password: string): Promise<void> {
  const errors = passwordErrors(password, user);
  if (errors.length > 0) throw new MindoffValidationError(errors);
  await storePassword(em, user, await hashPassword(password));
}

export async function storePassword(em: EntityManager, user: User, hash: string): Promise<void> {
  await databaseOf(em).transaction(async () => {
    (await em.findOneOrFail(UserModel, user.id)).password = hash;
    await em.flush();
    await revokeTokens(em, user);
  });
  user.password = hash;
}
