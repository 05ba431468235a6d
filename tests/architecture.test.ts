import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import manifest from "../package.json";
import { foldersInCircles, sourceImports } from "./support/imports.ts";
import { CHECKOUT, run } from "./support/project.ts";

const IMPORTS = sourceImports();
const OWN_IMPORTS = IMPORTS.filter(({ target }) => target && target !== "package.json");
const listed = (imports) => imports.map(({ file, specifier }) => `${file}: ${specifier}`);

/** From the ground up. A file belongs to the longest of these that it starts with. */
const FLOORS = [
  ...[
    "rules/",
    "formats/",
    "db/",
    "core/",
    "kits/",
    "server/",
    "client/",
    "testing/",
    "polars/",
    "index.ts",
  ].map((room) => `runtime/${room}`),
  "generators/",
  ...["cli/", "state/", "components/", "screens/", ""].map((room) => `tui/${room}`),
];
const floorOf = (path) => FLOORS.findIndex((floor) => path.startsWith(floor));

const TERMINAL_PACKAGES = ["ink", "react", "@xterm/headless", "node:readline", "node:tty"];
const GENERATOR_PACKAGES = ["plop", "node-plop", "magic-string", "oxc-parser", "@biomejs/biome"];
const REFUSED_PACKAGES = {
  "runtime/": [...TERMINAL_PACKAGES, ...GENERATOR_PACKAGES],
  "runtime/rules/": [
    "node:fs",
    "node:net",
    "bun:sqlite",
    "pg",
    "arktype",
    "elysia",
    "@mikro-orm/core",
    "@mikro-orm/sql",
  ],
  "generators/": TERMINAL_PACKAGES,
  "tui/cli/": ["ink", "react"],
};

test("every file is on a floor, and imports from none above it", () => {
  expect(OWN_IMPORTS.length).toBeGreaterThan(1000);
  const wrong = OWN_IMPORTS.filter(
    ({ file, target }) => floorOf(target) === -1 || floorOf(target) > floorOf(file),
  );
  expect(listed(wrong)).toEqual([]);
});

test("of the runtime, generators import the rules only", () => {
  const wrong = OWN_IMPORTS.filter(
    ({ file, target }) => file.startsWith("generators/") && /^runtime\/(?!rules\/)/.test(target),
  );
  expect(listed(wrong)).toEqual([]);
});

test("a kit reaches another only through its index.ts", () => {
  const kitOf = (path) => /^runtime\/kits\/[^/]+\//.exec(path)?.[0];
  const wrong = OWN_IMPORTS.filter(({ file, target }) => {
    const [from, to] = [kitOf(file), kitOf(target)];
    return from && to && from !== to && target !== `${to}index.ts`;
  });
  expect(listed(wrong)).toEqual([]);
});

test("no folder is part of a circle", () => {
  const importsOf = (...pairs) => pairs.map(([file, target]) => ({ file, target }));
  expect(
    foldersInCircles(importsOf(["a/b/1.ts", "a/2.ts"], ["a/2.ts", "a/b/c/3.ts"], ["d/4.ts", "a/2.ts"])),
  ).toEqual(["a/b/ -> a/2.ts -> a/b/"]);
  expect(foldersInCircles(OWN_IMPORTS)).toEqual([]);
});

test("packages are declared, and each is used only where it belongs", () => {
  const declared = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
  const wrong = IMPORTS.filter(({ file, specifier, target }) => {
    if (target) return false;
    const name = /^(@[^/]+\/)?[^/]+/.exec(specifier)[0];
    const isRefused = Object.entries(REFUSED_PACKAGES).some(
      ([folder, refused]) => file.startsWith(folder) && refused.includes(name),
    );
    return isRefused || !(/^(node:|bun(:|$))/.test(name) || declared.includes(name));
  });
  expect(listed(wrong)).toEqual([]);
});

test("only the dialects ask which database it is", () => {
  const files = [...new Set(IMPORTS.map(({ file }) => file))].filter(
    (file) => !file.startsWith("runtime/db/dialects/"),
  );
  const asks = /(?:[=!]==|case) "(?:sqlite|postgresql)"/;
  expect(files.filter((file) => asks.test(readFileSync(join(CHECKOUT, file), "utf8")))).toEqual([]);
});

test("the runtime finds files through rules/executable.ts alone, so that an executable has them", () => {
  const files = [...new Set(IMPORTS.map(({ file }) => file))].filter((file) =>
    /^runtime\/(?!testing)/.test(file),
  );
  const looksOnDisk = /import\.meta\.(?!main)|createRequire|\bimport\((?!\s*")/;
  expect(files.filter((file) => looksOnDisk.test(readFileSync(join(CHECKOUT, file), "utf8")))).toEqual([
    "runtime/rules/executable.ts",
  ]);
});

test("importing mindoff loads no heavy package that a server may never need", async () => {
  const script = 'await import("./runtime/index.ts"); console.log(Object.keys(require.cache).join("\\n"))';
  const { stdout } = await run([process.execPath, "-e", script], { cwd: CHECKOUT });
  const loaded = new Set(stdout.match(/(?<=node_modules\/)(@[^/]+\/)?[^/]+/g));
  expect(loaded).toContain("elysia");
  expect([...loaded.intersection(new Set(["pg", "bullmq", "ioredis", "ejs", "nodejs-polars"]))]).toEqual([]);
});
