import { afterAll, setDefaultTimeout } from "bun:test";
import { mkdtempSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { afterExit, closeAllServers } from "./servers.ts";

// Many tests start real processes. The timeout only ends a hang; it is never a measure of speed.
const TIMEOUT_MS = 120_000;

// Bun forgets the default timeout after each file, so it is set again as each one loads.
Bun.plugin({
  name: "default timeout",
  setup(build) {
    build.onLoad({ filter: /\.test\.tsx?$/ }, async ({ path, loader }) => {
      setDefaultTimeout(TIMEOUT_MS);
      return { contents: await Bun.file(path).text(), loader };
    });
  },
});

// Where Bun is only an npm package, `init` would make every test's project for npm.
const programs = mkdtempSync(join(tmpdir(), "mindoff-test-"));
for (const name of ["bun", "bunx"]) symlinkSync(process.execPath, join(programs, name));
process.env.PATH = `${programs}${delimiter}${process.env.PATH}`;
afterExit('rm -rf "$1"', programs);

afterAll(closeAllServers, TIMEOUT_MS);
