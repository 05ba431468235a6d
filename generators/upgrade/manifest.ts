import MagicString from "magic-string";
import { appendEntries, removeEntries } from "../edit/lists.ts";
import { asObject, propertyValue, stringOf } from "../edit/literals.ts";
import { parseSource } from "../edit/source.ts";
import { GeneratorError, problemOf } from "../errors.ts";

const SECTIONS = ["dependencies", "devDependencies"];
const OPENING = "export default ";

function openManifest(text: string) {
  const problem = problemOf(() => JSON.parse(text.trim()));
  if (problem) throw new GeneratorError(`package.json is not valid JSON (${problem}). Fix it first.`);
  // JSON is an expression, so the TypeScript parser gives its offsets.
  const source = parseSource("package.ts", OPENING + text);
  const file = { ...source, edits: new MagicString(source.text) };
  const [statement] = source.program.body;
  const manifest = asObject(
    statement?.type === "ExportDefaultDeclaration" ? statement.declaration : undefined,
  );
  if (!manifest) throw new GeneratorError("package.json does not hold an object. Fix it first.");

  const find = (name: string) =>
    SECTIONS.map((each) => propertyValue(propertyValue(manifest, each), name)).find(Boolean);
  return { file, manifest, find, edited: () => file.edits.toString().slice(OPENING.length) };
}

export const listedVersion = (text: string, name: string): string | undefined =>
  stringOf(openManifest(text).find(name));

export function dropDependency(text: string, section: string, name: string): string {
  const { file, manifest, edited } = openManifest(text);
  const list = asObject(propertyValue(manifest, section));
  const value = propertyValue(list, name);
  if (list && value) removeEntries(file, list, ({ end }) => end === value.end);
  return edited();
}

/**
 * Sets one dependency in the text of a package.json, wherever it is listed, and keeps every other
 * byte. `wanted` gets the present version, if there is one, and gives the version to write.
 */
export function setDependency(
  text: string,
  section: string,
  name: string,
  wanted: (present?: string) => string,
): string {
  const { file, manifest, find, edited } = openManifest(text);
  const present = find(name);
  const version = JSON.stringify(wanted(stringOf(present)));
  const list = asObject(propertyValue(manifest, section));
  const entry = `${JSON.stringify(name)}: ${version}`;
  if (present) file.edits.update(present.start, present.end, version);
  else if (list) appendEntries(file, list, [entry]);
  else appendEntries(file, manifest, [`"${section}": {\n  ${entry}\n}`]);
  return edited();
}
