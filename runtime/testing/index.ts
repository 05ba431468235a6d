export { createTestKit } from "./create-test-kit.ts";
export type { TestKit } from "./test-kit.ts";
export type { TestResponse } from "./test-response.ts";
