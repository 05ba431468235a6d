export { type Authentication, defineAuthentication } from "./authentication.ts";
export {
  allowAny,
  isAdmin,
  isAuthenticated,
  isAuthenticatedOrReadOnly,
  isOwner,
} from "./built-in-permissions.ts";
export { type User, UserModel } from "./models.ts";
export { basicAuthentication } from "./password-login.ts";
export { and, definePermission, not, or, type Permission, perMethod } from "./permission.ts";
export { issueToken, revokeTokens, tokenAuthentication } from "./tokens.ts";
export { createUser, setPassword } from "./users.ts";
