import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { parseSync } from "oxc-parser";
import manifest from "../package.json";
import { CHECKOUT, run } from "./support/project.ts";

const TERMINAL_PACKAGES = ["ink", "react", "@xterm/headless", "node:readline", "node:tty"];
const GENERATOR_PACKAGES = ["plop", "node-plop", "magic-string", "oxc-parser", "@biomejs/biome"];

const RULES = {
  runtime: { folders: ["runtime"], refused: [...TERMINAL_PACKAGES, ...GENERATOR_PACKAGES] },
  generators: { folders: ["generators"], refused: TERMINAL_PACKAGES },
  tui: { folders: ["tui", "generators", "runtime"], refused: [] },
};

/** Static, type-only and dynamic imports alike. */
function specifiersOf(file) {
  const text = readFileSync(file, "utf8");
  const { staticImports, staticExports, dynamicImports } = parseSync(file, text).module;
  const exported = staticExports.flatMap(({ entries }) =>
    entries.flatMap(({ moduleRequest }) => moduleRequest ?? []),
  );
  const dynamic = dynamicImports
    .map(({ moduleRequest: { start, end } }) => text.slice(start, end))
    .flatMap((code) => (/^["`]/.test(code) ? code.slice(1, -1) : []));
  return [
    ...[...staticImports.map(({ moduleRequest }) => moduleRequest), ...exported].map(({ value }) => value),
    ...dynamic,
  ];
}

test.each(Object.entries(RULES))("%s imports only what it may", (folder, { folders, refused }) => {
  const declared = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
  const files = [...new Bun.Glob(`${folder}/**/*.{ts,tsx}`).scanSync({ cwd: CHECKOUT })];
  const isAllowed = (file, specifier) => {
    if (specifier.startsWith(".")) {
      const target = relative(CHECKOUT, resolve(CHECKOUT, dirname(file), specifier));
      return target === "package.json" || folders.includes(target.split("/")[0]);
    }
    const name = /^(@[^/]+\/)?[^/]+/.exec(specifier)[0];
    return !refused.includes(name) && (/^(node:|bun(:|$))/.test(name) || declared.includes(name));
  };
  const wrong = files.flatMap((file) =>
    specifiersOf(join(CHECKOUT, file)).flatMap((specifier) =>
      isAllowed(file, specifier) ? [] : `${file}: ${specifier}`,
    ),
  );
  expect(files.length).toBeGreaterThan(10);
  expect(wrong).toEqual([]);
});

test("importing mindoff loads no heavy package that a server may never need", async () => {
  const script = 'await import("./runtime/index.ts"); console.log(Object.keys(require.cache).join("\\n"))';
  const { stdout } = await run([process.execPath, "-e", script], { cwd: CHECKOUT });
  const loaded = new Set(stdout.match(/(?<=node_modules\/)(@[^/]+\/)?[^/]+/g));
  expect(loaded).toContain("elysia");
  expect([...loaded.intersection(new Set(["pg", "bullmq", "ioredis", "ejs", "nodejs-polars"]))]).toEqual([]);
});
