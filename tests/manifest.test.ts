import { expect, test } from "bun:test";
import { join } from "node:path";
import manifest from "../package.json";
import { CHECKOUT } from "./support/project.ts";

// Bun only warns of these, and npm refuses to install.
test("every package accepts the pinned versions of its peers", async () => {
  const pinned = { ...manifest.dependencies, ...manifest.devDependencies };
  const conflicts = [];
  let checked = 0;
  for (const name of Object.keys(pinned)) {
    const { peerDependencies = {} } = await Bun.file(
      join(CHECKOUT, "node_modules", name, "package.json"),
    ).json();
    for (const [peer, range] of Object.entries(peerDependencies).filter(([peer]) => peer in pinned)) {
      checked++;
      if (!Bun.semver.satisfies(pinned[peer], range)) conflicts.push(`${name} needs ${peer}@${range}`);
    }
  }
  expect(checked).toBeGreaterThan(5);
  expect(conflicts).toEqual([]);
});
