import { afterAll, setDefaultTimeout } from "bun:test";
import { closeAllServers } from "./servers.ts";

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

afterAll(closeAllServers, TIMEOUT_MS);
