import type { Runtime } from "../../../runtime/core/runtime.ts";
import type { ModelDescription } from "../../../runtime/db/models/description.ts";
import * as mindoff from "../../../runtime/index.ts";
import { MindoffError } from "../../../runtime/rules/errors.ts";

export type Names = Record<string, unknown>;

/** Reading it is an error that lists the choices, since a guess could write to the wrong table. */
function markAmbiguous(names: Names, name: string, rivals: readonly ModelDescription[]): void {
  const choices = rivals.map(({ app, name }) => `models.${app}.${name}`).join(" or ");
  Object.defineProperty(names, name, {
    configurable: true,
    get() {
      throw new MindoffError(`More than one app has a ${name}. Write ${choices}.`);
    },
    set: (value) => Object.defineProperty(names, name, { value, writable: true, enumerable: true }),
  });
}

/** mindoff's exports, and each model as `PostModel`, `Post` and `models.blog.Post`. */
export function projectNames({ descriptions, apps }: Runtime): Names {
  const models: Record<string, Names> = Object.create(null);
  for (const { app, name, model } of descriptions) models[app] = { ...models[app], [name]: model };
  const names: Names = Object.assign(Object.create(null), mindoff, { models });

  const ownModels = new Set(apps.flatMap((app) => app.models ?? []));
  for (const [name, all] of Map.groupBy(descriptions, (each) => each.name)) {
    const own = all.filter(({ model }) => ownModels.has(model));
    const rivals = own.length > 0 ? own : all;
    // A model named File or Event leaves JavaScript's own alone.
    const isFree = !(name in globalThis || name in names);
    for (const spelling of [`${name}Model`, ...(isFree ? [name] : [])]) {
      if (rivals.length === 1) names[spelling] = rivals[0]?.model;
      else markAmbiguous(names, spelling, rivals);
    }
  }
  return names;
}

/** What may follow the dotted name at the end of a line, for readline. It calls no function of the user's. */
export function complete(names: Names, line: string): [string[], string] {
  const [, path = "", start = ""] = /((?:[\w$]+\.)*)([\w$]*)$/.exec(line) ?? [];
  const [first, ...steps] = path.split(".").slice(0, -1);
  const found = new Set<string>();
  try {
    const owners = first
      ? [
          steps.reduce(
            (owner, step) => Object(owner)[step],
            (first in names ? names : Object(globalThis))[first],
          ),
        ]
      : [names, globalThis];
    for (const owner of owners) {
      for (
        let level = Object(owner);
        level && level !== Object.prototype;
        level = Object.getPrototypeOf(level)
      )
        for (const name of Object.getOwnPropertyNames(level)) found.add(name);
    }
  } catch {
    // An ambiguous model has nothing to offer.
  }
  return [[...found].filter((name) => name.startsWith(start) && /^[A-Za-z$]/.test(name)).sort(), start];
}
