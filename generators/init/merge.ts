import manifest from "../../package.json";
import { parseJson, setJson } from "../edit/json.ts";
import { lineEndOf } from "../edit/source.ts";

/** Gives a user's file what mindoff needs from the one that `init` would have written. */
type Merge = (theirs: string, ours: string, warn: (message: string) => void) => string;

const recordOf = (value: unknown): Record<string, unknown> => Object(value ?? {});

const mergeManifest: Merge = (theirs, ours, warn) => {
  const [present, wanted] = [parseJson("package.json", theirs), parseJson("package.json", ours)];
  const installed = { ...recordOf(present["devDependencies"]), ...recordOf(present["dependencies"]) };
  let text = theirs;
  for (const section of ["scripts", "dependencies", "devDependencies", "allowScripts"]) {
    const taken = /ependencies$/.test(section) ? installed : recordOf(present[section]);
    for (const [name, value] of Object.entries(recordOf(wanted[section]))) {
      if (!Object.hasOwn(taken, name)) text = setJson("package.json", text, [section, name], value);
    }
  }
  for (const [name, range] of Object.entries(manifest.peerDependencies)) {
    const lowest = /^[\^~]?(\d+\.\d+\.\d+)$/.exec(String(installed[name]))?.[1];
    if (lowest && !Bun.semver.satisfies(lowest, range))
      warn(`package.json keeps ${name} ${installed[name]}, but mindoff needs ${range}. Change it there.`);
  }
  return text;
};

// What the generated code needs of a project's compiler. The first value is written.
const NEEDED_OPTIONS: Record<string, readonly (string | boolean)[]> = {
  target: ["ESNext"],
  module: ["Preserve", "ESNext", "NodeNext"],
  moduleResolution: ["bundler", "NodeNext"],
  allowImportingTsExtensions: [true],
  skipLibCheck: [true],
};

const OWN_SOURCES = ["apps", "commands", "config", "tests", "server.ts"];

const mergeTsconfig: Merge = (theirs, _, warn) => {
  const present = parseJson("tsconfig.json", theirs);
  const options = recordOf(present["compilerOptions"]);
  const is = (value: unknown, wanted: unknown) =>
    String(value).toLowerCase() === String(wanted).toLowerCase();
  let text = theirs;
  const set = (keys: string[], value: unknown) => {
    text = setJson("tsconfig.json", text, keys, value);
  };

  for (const [name, values] of Object.entries(NEEDED_OPTIONS)) {
    const isImplied = name === "moduleResolution" && is(options["module"], "NodeNext");
    if (!isImplied && !values.some((value) => is(options[name], value)))
      set(["compilerOptions", name], values[0]);
  }
  // Imports that end in .ts need one of these, and a project that builds with tsc must go on building.
  if (!["noEmit", "emitDeclarationOnly", "rewriteRelativeImportExtensions"].some((name) => options[name])) {
    const emits = options["outDir"] !== undefined || options["noEmit"] === false;
    set(["compilerOptions", emits ? "rewriteRelativeImportExtensions" : "noEmit"], true);
  }
  const { lib, types = [] } = options;
  if (Array.isArray(lib) && !lib.some((each) => is(each, "ESNext")))
    set(["compilerOptions", "lib"], [...lib, "ESNext"]);
  if (Array.isArray(types) && !types.includes("bun") && !types.includes("bun-types"))
    set(["compilerOptions", "types"], [...types, "bun-types"]);

  const { include } = present;
  if (Array.isArray(include) && !include.some((each) => /^(?:\.$|(?:\.\/)?\*\*)/.test(each)))
    set(["include"], [...new Set([...include, ...OWN_SOURCES])]);
  if (options["strict"] === false)
    warn('tsconfig.json turns "strict" off, and the types of payloads and models need it.');
  if (typeof options["rootDir"] === "string" && !/^\.\/?$/.test(options["rootDir"]))
    warn('apps/ and config/ are outside the "rootDir" of tsconfig.json. Set it to "." to type-check them.');
  return text;
};

const mergeIgnored: Merge = (theirs, ours) => {
  const bare = (line: string) => line.trim().replace(/^\/|\/$/g, "");
  const present = new Set(theirs.split("\n").map(bare));
  // A clone installs mindoff from vendor/.
  const tarball = [
    ...(present.has("vendor") ? ["!/vendor/", "/vendor/*"] : []),
    ...(present.has("vendor") || present.has("*.tgz") || present.has("**/*.tgz")
      ? ["!/vendor/mindoff-*.tgz"]
      : []),
  ];
  // The folder may keep files of its own in dist/.
  const wanted = (present.has("dist") ? ours : ours.replace("/dist/", "/dist/server")).trim().split("\n");
  const missing = [...wanted, ...tarball].filter((line) => !present.has(bare(line)));
  if (missing.length === 0) return theirs;
  const gap = theirs.trim() === "" ? [] : theirs.endsWith("\n") ? [""] : ["", ""];
  return theirs + [...gap, "# mindoff", ...missing, ""].join(lineEndOf(theirs));
};

export const MERGES: Record<string, Merge> = {
  "package.json": mergeManifest,
  "tsconfig.json": mergeTsconfig,
  ".gitignore": mergeIgnored,
};
