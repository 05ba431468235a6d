export * from "./api/index.ts";
export * from "./auth/index.ts";
export * from "./db/index.ts";
export * from "./files/index.ts";
export * from "./migrations/index.ts";
export * from "./responses/index.ts";
export * from "./server/index.ts";
export { ApiError, type FieldError, MindoffValidationError } from "./shared/errors.ts";
export * from "./validation/index.ts";
