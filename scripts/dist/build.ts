import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "rolldown";
import { dts } from "rolldown-plugin-dts";
import manifest from "../../package.json";
import { foldAugmentations } from "./augmentations.ts";
import { unshadowInferred } from "./inferred-names.ts";

const CHECKOUT = join(import.meta.dir, "..", "..");

const NOTICE = "// Written by `bun run dist`. Do not edit.";
// A front end's checker reads the project's source for its types, and that source needs these two.
const REFERENCES = '/// <reference types="bun-types" />\n/// <reference lib="esnext" />';

/** Each entry point's source, by the name of its declarations. */
const ENTRY_POINTS = Object.values(manifest.exports).flatMap((target) =>
  typeof target === "string"
    ? []
    : {
        name: target.types.replace(/^\.\/dist\/|\.d\.ts$/g, ""),
        source: "bun" in target ? target.bun : target.default,
      },
);

const isPackage = (specifier: string) => /^(?:@|[a-z][\w.-]*(?:$|[/:][a-z]))/.test(specifier);

/** One declaration file for each file of the source, as the compiler writes them. */
function emitDeclarations(folder: string): void {
  const config = {
    extends: join(CHECKOUT, "tsconfig.json"),
    compilerOptions: {
      noEmit: false,
      noCheck: true,
      declaration: true,
      emitDeclarationOnly: true,
      rootDir: CHECKOUT,
      outDir: folder,
    },
    include: [],
    files: ENTRY_POINTS.map(({ source }) => join(CHECKOUT, source)),
  };
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify(config));
  const tsc = join(CHECKOUT, "node_modules", "typescript", "bin", "tsc");
  const { success, stdout, stderr } = Bun.spawnSync([process.execPath, tsc, "-p", folder], { cwd: CHECKOUT });
  if (!success) throw new Error(`tsc could not write the declarations:\n${stdout}${stderr}`);
}

/** What the entry points share goes into one file, so that a class or a symbol is the same type in each. */
async function bundleDeclarations(from: string, to: string): Promise<void> {
  await build({
    cwd: from,
    input: Object.fromEntries(
      ENTRY_POINTS.map(({ name, source }) => [name, join(from, source.replace(/\.ts$/, ".d.ts"))]),
    ),
    external: isPackage,
    plugins: [dts({ cwd: from, dtsOnly: true, generator: "oxc", tsconfig: false })],
    checks: { bundlerTimings: false },
    experimental: { attachDebugInfo: "none" },
    output: {
      dir: to,
      chunkFileNames: "[name].ts",
      minifyInternalExports: false,
      codeSplitting: { groups: [{ name: "shared.d", minShareCount: 2 }] },
      postBanner: ({ isEntry }) => (isEntry ? `${NOTICE}\n${REFERENCES}` : NOTICE),
    },
  });
}

async function bundleClient(to: string): Promise<void> {
  await build({
    cwd: CHECKOUT,
    input: manifest.exports["./client"].bun,
    platform: "neutral",
    transform: { target: "es2020" },
    experimental: { attachDebugInfo: "none" },
    output: { file: join(to, "client.js"), comments: false, postBanner: NOTICE },
  });
}

/** Writes the declarations, and the client as JavaScript, to a folder inside the checkout. */
export async function buildDist(folder: string): Promise<void> {
  const loose = join(folder, "loose");
  emitDeclarations(loose);
  const files = [...new Bun.Glob("**/*.d.ts").scanSync({ cwd: loose, absolute: true })].sort();
  for (const file of files) writeFileSync(file, unshadowInferred(file, readFileSync(file, "utf8")));
  foldAugmentations(files);
  await Promise.all([bundleDeclarations(loose, folder), bundleClient(folder)]);
  rmSync(loose, { recursive: true });
}
