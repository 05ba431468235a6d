export { createTestKit, type TestKit } from "./test-kit.ts";
export type { TestResponse } from "./test-response.ts";
