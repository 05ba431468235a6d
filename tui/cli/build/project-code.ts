import { readFileSync } from "node:fs";
import { dirname, extname, relative, sep } from "node:path";
import MagicString from "magic-string";
import { type Node, parseSync } from "oxc-parser";
import { isScript, lineAt, walk } from "../../../generators/edit/source.ts";

/** What a build finds in the code, each with its place. A problem stops it. */
export interface Findings {
  problems: string[];
  warnings: string[];
}

const MAY_MATTER = /import\.meta|__dirname|__filename|\b(?:import|require|createRequire|Worker)\s*\(/;

const isFixedText = (node: Node | undefined): boolean =>
  node?.type === "Literal" ||
  (node?.type === "TemplateLiteral" && node.expressions.length === 0) ||
  (node?.type === "ConditionalExpression" && isFixedText(node.consequent) && isFixedText(node.alternate));

function hidesImport(node: Node): boolean {
  if (node.type === "ImportExpression") return !isFixedText(node.source);
  if (node.type !== "CallExpression" || node.callee.type !== "Identifier") return false;
  return (
    node.callee.name === "createRequire" ||
    (node.callee.name === "require" && !isFixedText(node.arguments[0]))
  );
}

const startsWorker = (node: Node) =>
  node.type === "NewExpression" &&
  node.callee.type === "Identifier" &&
  node.callee.name === "Worker" &&
  node.arguments[0]?.type === "Literal" &&
  isScript(String(node.arguments[0].value));

/** `dir` for `import.meta.dir`, and so on. */
function placeAskedBy(node: Node, parent: Node | undefined, text: string): string | undefined {
  if (
    node.type === "MemberExpression" &&
    node.object.type === "MetaProperty" &&
    node.object.meta.name === "import"
  )
    return node.property.type === "Identifier" ? node.property.name : undefined;
  if (node.type !== "Identifier" || !/^__(?:dir|file)name$/.test(node.name)) return undefined;
  // A file that declares the name computes it from import.meta.
  const isOwn = new RegExp(`\\b(?:const|let|var)\\s+${node.name}\\b`).test(text);
  const { key, property } = (parent ?? {}) as Partial<Record<string, Node>>;
  return isOwn || node === key || node === property ? undefined : node.name.slice(2);
}

/** The code that gives a file's place as it would be if the working folder were the project's. */
function placeInWorkingFolder(asked: string | undefined, path: string): string | undefined {
  const at = (target: string) => `process.getBuiltinModule("node:path").resolve(${JSON.stringify(target)})`;
  if (asked === "dir" || asked === "dirname") return at(dirname(path));
  if (asked === "path" || asked === "filename") return at(path);
  return asked === "url" ? `Bun.pathToFileURL(${at(path)}).href` : undefined;
}

/**
 * Reads the project's own files, and those of its workspace, as they are bundled. The bundler would silently
 * pass over a computed import, and give every file the same folder, or the one on this machine.
 */
export function projectCodePlugin(root: string, isMindoffs: (file: string) => boolean, findings: Findings) {
  function load({ path: file }: Bun.OnLoadArgs): Bun.OnLoadResult {
    if (file.includes(`${sep}node_modules${sep}`) || isMindoffs(file) || !isScript(file)) return undefined;
    const text = readFileSync(file, "utf8");
    if (!MAY_MATTER.test(text)) return undefined;
    const path = relative(root, file).replaceAll(sep, "/");
    const edits = new MagicString(text);
    const placeOf = (node: Node) => `${path}:${lineAt(text, node.start)}`;
    walk(parseSync(file, text).program, (node, parent) => {
      if (hidesImport(node)) {
        findings.problems.push(
          `${placeOf(node)} imports by a name that the build cannot see. Spell each import out, as in import("./a.ts").`,
        );
      }
      if (startsWorker(node))
        findings.warnings.push(`${placeOf(node)} starts a Worker, whose file is not in the executable.`);
      const code = placeInWorkingFolder(placeAskedBy(node, parent, text), path);
      if (!code) return;
      const asked = text.slice(node.start, node.end);
      const isShorthand = parent?.type === "Property" && parent.shorthand;
      edits.overwrite(node.start, node.end, isShorthand ? `${asked}: ${code}` : code);
      findings.warnings.push(
        `${placeOf(node)} uses ${asked}. What it reads from there is not in the executable: ` +
          "ship it at the same path in the working folder, or import it.",
      );
    });
    if (!edits.hasChanged()) return undefined;
    return { contents: edits.toString(), loader: extname(file).replace(/^\.[cm]?/, "") as Bun.Loader };
  }
  return {
    name: "project code",
    setup: (build) => void build.onLoad({ filter: /\.[cm]?[jt]sx?$/ }, load),
  } satisfies Bun.BunPlugin;
}
