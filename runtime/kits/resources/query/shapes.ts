import { RecentKeys } from "../../../core/recent-keys.ts";
import type { Resource } from "../resource.ts";

const MAX_SHAPES = 200;
const MAX_TEXT_LENGTH = 500;

/** What each resource made of a parameter's text, for a bounded number of texts. It must hold for every caller. */
export class Shapes<Value> {
  readonly #known = new WeakMap<Resource, RecentKeys<Value>>();

  get(resource: Resource, text: string): Value | undefined {
    return this.#known.get(resource)?.get(text);
  }

  set(resource: Resource, text: string, value: Value): void {
    if (text.length > MAX_TEXT_LENGTH) return;
    this.#known.getOrInsertComputed(resource, () => new RecentKeys(MAX_SHAPES)).set(text, value);
  }
}
