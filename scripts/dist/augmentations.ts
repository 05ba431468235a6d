import { readFileSync, writeFileSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import MagicString from "magic-string";
import { parseSync } from "oxc-parser";

/**
 * A bundle has no files left for `declare module "../settings.ts"` to name. So each interface that
 * such a block adds to becomes one that extends the addition, which stays where its names resolve.
 */
export function foldAugmentations(files: readonly string[]): void {
  const additions = files.flatMap(takeAdditions);
  for (const [target, ofTarget] of Map.groupBy(additions, (addition) => addition.target)) {
    const lines = ofTarget.flatMap(({ file, name }, index) => [
      `import type { ${name}Addition as ${name}Addition${index} } from "./${relative(dirname(target), file).replace(/\.d\.ts$/, ".ts")}";`,
      `export interface ${name} extends ${name}Addition${index} {}`,
    ]);
    writeFileSync(target, [readFileSync(target, "utf8"), ...lines].join("\n"));
  }
}

/** Turns a file's `declare module` blocks into interfaces of its own, and lists them. */
function takeAdditions(file: string): { file: string; target: string; name: string }[] {
  const text = readFileSync(file, "utf8");
  if (!/^declare module "\./m.test(text)) return [];
  const edits = new MagicString(text);
  const additions = parseSync(file, text).program.body.flatMap((block) => {
    if (
      block.type !== "TSModuleDeclaration" ||
      block.id.type !== "Literal" ||
      !block.id.value.startsWith(".")
    )
      return [];
    const target = resolve(dirname(file), block.id.value.replace(/\.ts$/, ".d.ts"));
    edits.remove(block.start, block.end);
    return (block.body?.body ?? []).map((member) => {
      if (member.type !== "TSInterfaceDeclaration" || member.typeParameters)
        throw new Error(`${file}: \`declare module\` may hold only interfaces with no type parameters.`);
      edits.append(`\nexport interface ${member.id.name}Addition${text.slice(member.id.end, member.end)}`);
      return { file, target, name: member.id.name };
    });
  });
  writeFileSync(file, edits.toString());
  return additions;
}
