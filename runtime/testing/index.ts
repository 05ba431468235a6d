export { createTestKit } from "./test-kit.ts";
export type { TestResponse } from "./test-response.ts";
