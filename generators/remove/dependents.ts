import { posix } from "node:path";
import type { Tree } from "../edit/tree.ts";
import { bulleted, GeneratorError } from "../errors.ts";
import { importTargets, projectScripts, specifiersIn } from "../project/modules.ts";

/** Something other than an import by which code can point to what is removed, such as a route's name. */
export interface Mention {
  /** Completes "<file> …". */
  says: string;
  appearsIn(path: string, text: string): boolean;
}

/** The name of one route in quotes, or with no key, of any route of the app. */
export function routeMention(app: string, key?: string): Mention {
  const pattern = new RegExp(`["'\`]${app}__${key ?? "\\w+"}(?:__\\w+)?["'\`]`);
  return {
    says: key ? `names the route ${app}__${key}` : `names a route of ${app}`,
    appearsIn: (_, text) => pattern.test(text),
  };
}

/** What would be left pointing to these files, or to these names, with the tree's changes made. */
export function findDependents(
  tree: Tree,
  deleted: readonly string[],
  mentions: readonly Mention[] = [],
): string[] {
  const gone = new Set(deleted);
  const clues = deleted.map((path) => posix.basename(path.replace(/\/index\.ts$|\.\w+$/, "")));
  return projectScripts(tree).flatMap(([path, text]) => {
    if (gone.has(path)) return [];
    const specifiers = clues.some((clue) => text.includes(clue)) ? specifiersIn(path, text) : [];
    // A tsconfig alias, such as @/apps/orders/index.ts, cannot be resolved here, but ends as the path does.
    const targets = specifiers.flatMap((specifier) => {
      const aliased = /^[@~#][^/]*\/(apps\/.*)/.exec(specifier)?.[1];
      return aliased ? importTargets("index.ts", `./${aliased}`) : importTargets(path, specifier);
    });
    return [
      ...new Set(targets.filter((target) => gone.has(target)).map((target) => `${path} imports ${target}`)),
      ...mentions.filter(({ appearsIn }) => appearsIn(path, text)).map(({ says }) => `${path} ${says}`),
    ];
  });
}

function stagedDeletions(tree: Tree): string[] {
  return tree.changes().flatMap(({ path, kind }) => (kind === "delete" ? path : []));
}

export function refuseDependents(tree: Tree, subject: string, mentions: readonly Mention[] = []): void {
  const dependents = findDependents(tree, stagedDeletions(tree), mentions);
  if (dependents.length === 0) return;
  throw new GeneratorError(
    `${subject} is still in use:\n${bulleted(dependents)}\nChange or remove those first.`,
  );
}
