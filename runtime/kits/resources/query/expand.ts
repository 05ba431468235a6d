import { fieldError } from "../../../db/errors.ts";
import { MindoffValidationError } from "../../../rules/errors.ts";
import { didYouMean } from "../../../rules/suggest.ts";
import { Invalid } from "../../../rules/values/invalid.ts";
import type { Resource } from "../resource.ts";
import { type Hop, type Hops, NO_HOPS, type View } from "../view.ts";
import { quoted, splitPath } from "./paths.ts";
import { Shapes } from "./shapes.ts";

/** The names in a parameter that takes them with commas, repeated, or both. */
export function namesIn(texts: readonly string[] = []): string[] {
  return texts.flatMap((text) => text.split(",").map((name) => name.trim())).filter(Boolean);
}

export function expandableNames(hops: Hops, view: View): string[] {
  return [...hops].flatMap(([name, hop]) => {
    const key = view.serializer.keyOf(name);
    return [key, ...expandableNames(hop.next, hop.view).map((below) => `${key}.${below}`)];
  });
}

const expansions = new Shapes<Hops>();

/** The part of a resource's relations that `expand` names. The same text gives the same object. */
export function parseExpand(resource: Resource, texts: readonly string[]): Hops | Invalid {
  if (texts.length === 0) return NO_HOPS;
  const text = texts.join(",");
  const known = expansions.get(resource, text);
  if (known) return known;
  const expansion = chooseHops(resource, texts);
  if (!(expansion instanceof Invalid)) expansions.set(resource, text, expansion);
  return expansion;
}

function chooseHops({ hops, view }: Resource, texts: readonly string[]): Hops | Invalid {
  const chosen = new Map<string, Hop & { next: Map<string, Hop> }>();
  for (const name of namesIn(texts)) {
    const [first = "", second, third] = splitPath(name);
    const hop = hops.get(view.nameOf(first) ?? "");
    const below = second === undefined ? undefined : hop?.next.get(hop.view.nameOf(second) ?? "");
    if (!hop || (second !== undefined && !below) || third !== undefined) {
      const hint = didYouMean(name, expandableNames(hops, view));
      return new Invalid(
        "unknown_relation",
        `${quoted(name)} is not a relation that can be expanded here.${hint}`,
      );
    }
    const entry = chosen.get(hop.link.name) ?? { ...hop, next: new Map() };
    chosen.set(hop.link.name, entry);
    if (below) entry.next.set(below.link.name, below);
  }
  return chosen;
}

/** For an action on one row, which reads no other parameter. */
export function expansionOf(resource: Resource, query: URLSearchParams): Hops {
  const expansion = parseExpand(resource, query.getAll("expand"));
  if (expansion instanceof Invalid) throw new MindoffValidationError([fieldError("expand", expansion)]);
  return expansion;
}
