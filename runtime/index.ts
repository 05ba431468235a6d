export { type Authentication, defineAuthentication } from "./core/authentication.ts";
export { defineApi } from "./core/define-api.ts";
export { defineApp } from "./core/define-app.ts";
export { definePayload } from "./core/define-payload.ts";
export {
  allowAny,
  isAdmin,
  isAuthenticated,
  isAuthenticatedOrReadOnly,
  isOwner,
} from "./core/permissions/built-in-permissions.ts";
export type { RunContext } from "./core/permissions/context.ts";
export {
  and,
  definePermission,
  not,
  or,
  type Permission,
  type PermissionContext,
  perMethod,
} from "./core/permissions/permission.ts";
export { type User, UserModel } from "./core/permissions/user.ts";
export { log } from "./core/project-log.ts";
export type { ResponseCode } from "./core/responses/codes.ts";
export type { Envelope } from "./core/responses/envelope.ts";
export { type ContentReply, type JsonReply, respond } from "./core/responses/respond.ts";
export type { Shapers } from "./core/responses/shapers.ts";
export { urlFor } from "./core/url-for.ts";
export { ensure } from "./core/validation/ensure.ts";
export type { Collector } from "./core/validation/signatures.ts";
export {
  type DeleteOptions,
  deleteRow,
  deleteRows,
  previewDelete,
  restoreRows,
} from "./db/deletion/delete.ts";
export type { DeleteResult } from "./db/deletion/plan.ts";
export type { EntityManager } from "./db/handle.ts";
export { defineMigration, type MigrationContext } from "./db/migrations/define-migration.ts";
export { defineModel } from "./db/models/define-model.ts";
export { field } from "./db/models/field-builders.ts";
export type { DeleteHookContext, Many, Model, One, Related, Row, SaveHookContext } from "./db/models/row.ts";
export type { ComputedContext } from "./db/serializers/computed.ts";
export { defineSerializer, type Serializer } from "./db/serializers/define-serializer.ts";
export { afterCommit, afterRollback, transaction } from "./db/transaction.ts";
export { type AdminAction, defineAdmin } from "./kits/admin/index.ts";
export {
  addToGroup,
  basicAuthentication,
  checkPassword,
  createUser,
  GroupModel,
  grant,
  groupsOf,
  hasVerifiedEmail,
  inGroup,
  isEmailVerified,
  issueToken,
  modelPermissions,
  permissionsOf,
  removeFromGroup,
  revoke,
  revokeTokens,
  sessionAuthentication,
  setPassword,
  tokenAuthentication,
} from "./kits/auth/index.ts";
export type {
  BulkCounts,
  BulkExportOptions,
  BulkOptions,
  BulkPage,
  BulkProgress,
  BulkReader,
  BulkReadOptions,
  BulkRejection,
  BulkResult,
  BulkRows,
  BulkTable,
} from "./kits/bulk/index.ts";
export { bulk } from "./kits/bulk/index.ts";
export { type DownloadOptions, fileResponse } from "./kits/files/index.ts";
export { type Mail, type MailOptions, sendMail } from "./kits/mail/index.ts";
export type {
  EnqueueOptions,
  JobContext,
  JobDefinition,
  JobFailure,
  JobList,
  JobState,
  JobStatus,
  JobSummary,
  QueueTicket,
} from "./kits/queue/index.ts";
export { defineJob, PermanentError } from "./kits/queue/index.ts";
export type {
  HookContext,
  OffsetPage,
  Page,
  SaveContext,
  ScopeContext,
  UpdateContext,
} from "./kits/resources/index.ts";
export { collectionAction, defineResource, rowAction } from "./kits/resources/index.ts";
export { ApiError, type FieldError, MindoffValidationError } from "./rules/errors.ts";
export type { StoredFile } from "./rules/stored-file.ts";
export { LongNumber } from "./rules/values/json.ts";
export { defineCommand } from "./server/command.ts";
export { createServer } from "./server/create-server.ts";
export { routeOf } from "./server/route-of.ts";
export { serve } from "./server/serve.ts";
export { defineConfig } from "./server/settings/define-config.ts";
export { type FakeOptions, fake } from "./testing/fake/index.ts";
