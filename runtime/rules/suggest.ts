/** The few candidates that look most like a mistyped name, closest first. */
export function nearNames(name: string, candidates: Iterable<string>, most = 3): string[] {
  // Only a mistake needs it.
  const { distance }: typeof import("fastest-levenshtein") = require("fastest-levenshtein");
  const typed = name.slice(0, 200).toLowerCase();
  const tolerance = Math.max(2, Math.floor(typed.length / 3));
  return [...candidates]
    .map((candidate) => ({ candidate, edits: distance(typed, candidate.toLowerCase()) }))
    .filter(({ candidate, edits }) => edits <= tolerance || candidate.toLowerCase().includes(typed))
    .sort((a, b) => a.edits - b.edits)
    .slice(0, most)
    .map(({ candidate }) => candidate);
}

/** A sentence to append to an error, with its leading space; empty when nothing is near. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const near = nearNames(name, candidates);
  return near.length === 0 ? "" : ` Did you mean ${near.map((each) => `"${each}"`).join(" or ")}?`;
}
