import { beforeEach, onTestFinished } from "bun:test";
import type { AppsOf } from "../client/route-types.ts";
import type { Config } from "../settings/define-config.ts";
import { MindoffError } from "../shared/errors.ts";
import { reseed } from "./seeded.ts";
import { TestKit } from "./test-kit.ts";
import { TestProject } from "./test-project.ts";

// The first reset also opens the database, which on a busy machine can outlast a hook's five seconds.
const RESET_TIMEOUT_MS = 60_000;

/**
 * Gives a test file its kit. Each test then starts with empty tables, rate limits, queue and storage.
 *
 * @example
 * const kit = createTestKit(settings);
 *
 * test("a user sees their profile", async () => {
 *   const response = await kit.call("auth__me", { user: await kit.mockUser() });
 *   response.assertStatus("ok");
 * });
 */
export function createTestKit<Settings extends Config>(
  settings: Settings,
  options: { /** Changes the values that the factory makes. */ seed?: number } = {},
): TestKit<AppsOf<Settings>> {
  const project = TestProject.of(settings);
  let isRunning = false;

  beforeEach(async () => {
    if (isRunning) {
      throw new MindoffError(
        "Tests that use the kit share one database, so they cannot be concurrent. Use bun test --parallel.",
      );
    }
    // Unlike an afterEach, this runs after the file's own hooks, which may still use the kit.
    onTestFinished(() => {
      isRunning = false;
      return project.unmock();
    });
    isRunning = true;
    reseed(options.seed);
    await project.reset();
  }, RESET_TIMEOUT_MS);

  return new TestKit(project, () => {
    if (isRunning) return;
    throw new MindoffError(
      "The kit was used outside a test of the file that created it. Call createTestKit at the top of each " +
        "test file, and make rows in a test or in beforeEach: those of beforeAll would be wiped.",
    );
  });
}
