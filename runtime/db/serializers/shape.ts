import { problemsError } from "../../rules/errors.ts";
import { didYouMean } from "../../rules/suggest.ts";
import type { ModelDescription, ReverseSide } from "../models/description.ts";
import type { Field } from "../models/field.ts";
import { type Computed, neededPath } from "./computed.ts";
import { countOf, type Derived, throughOf } from "./derived.ts";
import { camelKey } from "./keys.ts";
import { type NaturalKey, naturalKeyOf } from "./natural-keys.ts";
import { isPath, optionProblems, type ShapeOptions } from "./shape-options.ts";

/** One listed field of a serializer's output. A relation has a `target`. */
export interface Entry {
  name: string;
  key: string;
  field: Field | undefined;
  target: ModelDescription | undefined;
  many: boolean;
  nested: Shape | undefined;
  natural: NaturalKey | undefined;
}

/** A reverse side whose rows are written with their parent, through `shape`. */
export interface NestedWrite {
  side: ReverseSide;
  shape: Shape;
}

const firstShapes = new WeakMap<ModelDescription, Shape>();

/** The first serializer defined for a model, which shows its rows where no other is named. */
export const firstSerializerOf = (model: ModelDescription): Shape | undefined => firstShapes.get(model);

/**
 * Which fields a serializer reads and writes. Relations are looked up on first use, when all models are loaded.
 * A `name` is a field's, as code knows it, and a `key` is what callers call it.
 */
export class Shape {
  readonly model: ModelDescription;
  readonly readable: readonly Field[];
  readonly writable: readonly Field[];
  /** By key. */
  readonly computed: Readonly<Record<string, Computed>>;
  /** Whether any key may differ from its field's name. */
  readonly hasOwnKeys: boolean;
  readonly #options: ShapeOptions;
  readonly #renamed: ReadonlyMap<string, string>;
  readonly #listedKeys: readonly string[];
  #entries: Entry[] | undefined;
  #needs: string[][] | undefined;
  #derived: Derived[] | undefined;
  #naturalKeys: Map<string, NaturalKey> | undefined;
  #nestedWrites: NestedWrite[] | undefined;
  #names: Map<string, string> | undefined;

  constructor(model: ModelDescription, options: ShapeOptions) {
    this.model = model;
    this.#options = options;
    this.#refuse([...optionProblems(model, options)]);
    const { fields, readOnly = [], writeOnly = [], keys = {}, counts = {}, computed = {} } = options;
    this.#renamed = new Map(Object.entries(keys).map(([key, source]) => [source, key]));
    this.hasOwnKeys = this.#renamed.size > 0 || options.camelCase === true;
    const paths = Object.values(keys).filter(isPath);
    const names = [...new Set(fields), ...paths, ...Object.keys(counts), ...Object.keys(computed)];
    this.#listedKeys = names.map((name) => this.keyOf(name));
    const clashes = [...Map.groupBy(names, (name) => this.keyOf(name))].filter(([, all]) => all.length > 1);
    this.#refuse(clashes.map(([key, all]) => `${all.join(" and ")} would both have the key "${key}".`));
    this.computed = Object.fromEntries(
      Object.entries(computed).map(([name, each]) => [this.keyOf(name), each]),
    );
    const listed = fields.flatMap((name) => model.field(name) ?? []);
    this.readable = listed.filter(({ name }) => !writeOnly.includes(name));
    this.writable = listed.filter(({ name, auto }) => !auto && !readOnly.includes(name));
    firstShapes.getOrInsert(model, this);
  }

  /** The options that it was given. */
  get optionNames(): string[] {
    return Object.keys(this.#options);
  }

  get entries(): readonly Entry[] {
    this.#entries ??= this.#options.fields
      .filter((name) => !this.#options.writeOnly?.includes(name))
      .map((name) => this.#entryOf(name));
    return this.#entries;
  }

  /** The paths of relations that its computed fields read. */
  get needs(): readonly (readonly string[])[] {
    this.#needs ??= Object.entries(this.#options.computed ?? {}).flatMap(([name, computed]) =>
      (typeof computed === "function" ? [] : (computed.needs ?? [])).flatMap((path) => {
        const names = neededPath(this.model, path);
        if (Array.isArray(names)) return names.length > 0 ? [names] : [];
        throw this.#error([`computed.${name} needs "${path}", but ${names.problem}`]);
      }),
    );
    return this.#needs;
  }

  get derived(): readonly Derived[] {
    const { keys = {}, counts = {} } = this.#options;
    this.#derived ??= this.#checked([
      ...Object.entries(keys).flatMap(([key, path]) =>
        isPath(path) ? throughOf(this.model, key, path) : [],
      ),
      ...Object.entries(counts).map(([name, list]) => countOf(this.model, name, this.keyOf(name), list)),
    ]);
    return this.#derived;
  }

  /** By the name of the relation. */
  get naturalKeys(): ReadonlyMap<string, NaturalKey> {
    if (this.#naturalKeys) return this.#naturalKeys;
    const given = Object.entries(this.#options.naturalKeys ?? {});
    const checked = this.#checked(given.map(([name, each]) => naturalKeyOf(this.model, name, each)));
    this.#naturalKeys = new Map(checked.map((natural) => [natural.field.name, natural]));
    return this.#naturalKeys;
  }

  get nestedWriteNames(): readonly string[] {
    return this.#options.nestedWrites ?? [];
  }

  get nestedWrites(): readonly NestedWrite[] {
    this.#nestedWrites ??= this.#checked(
      this.nestedWriteNames.map((name) => {
        const { nested } = this.#entryOf(name);
        const side = this.model.reverse.find((each) => each.name === name && each.field.kind !== "m2m");
        if (side && nested) return { side, shape: nested };
        return `nestedWrites has "${name}", but only the reverse side of a foreign key or a one-to-one field can be written. Rows that are shared take ids, or naturalKeys.`;
      }),
    );
    return this.#nestedWrites;
  }

  /** The reverse sides that it lists. */
  get reverse(): ReverseSide[] {
    return this.model.reverse.filter(({ name }) => this.entries.some((entry) => entry.name === name));
  }

  get nested(): Record<string, this> {
    return Object.fromEntries(
      this.entries.flatMap(({ name, nested }) => (nested ? [[name, nested as this]] : [])),
    );
  }

  /** What callers call a field or a reverse side. */
  keyOf(name: string): string {
    return this.#renamed.get(name) ?? (this.#options.camelCase ? camelKey(name) : name);
  }

  /** The listed field, or the reverse side, that callers know by this key. */
  nameOf(key: string): string | undefined {
    if (!this.#names) {
      const sides = this.model.reverse.map(({ name }) => name);
      const free = sides.filter((name) => !this.#listedKeys.includes(this.keyOf(name)));
      this.#names = new Map([...this.#options.fields, ...free].map((name) => [this.keyOf(name), name]));
    }
    return this.#names.get(key);
  }

  /** A field with the values that callers read and send, which differ under a natural key. */
  outward(field: Field): Field {
    return this.naturalKeys.get(field.name)?.outward ?? field;
  }

  /** Whether `readOnly` names it, and so says that input for it is meant to be dropped. */
  ignores(name: string): boolean {
    return this.#options.readOnly?.includes(name) ?? false;
  }

  #entryOf(name: string): Entry {
    const { model } = this;
    const field = model.field(name);
    const side = model.reverse.find((each) => each.name === name);
    if (!field && !side) {
      const known = [...model.fields, ...model.reverse].map((each) => each.name);
      this.#refuse([`"${name}" is not a field of ${model.label}.${didYouMean(name, known)}`]);
    }
    const target = side?.source ?? field?.relation?.target;
    const nesting = this.#options.nested?.[name];
    const nested = nesting?.();
    if (nesting && !(nested instanceof Shape && nested.model === target)) {
      const fix = target ? `it needs a serializer of ${target.label}` : "only a relation can be nested";
      this.#refuse([`nested.${name}: ${fix}.`]);
    }
    return {
      name,
      key: this.keyOf(name),
      field,
      target,
      many: side?.many ?? field?.kind === "m2m",
      nested: nested as Shape | undefined,
      natural: this.naturalKeys.get(name),
    };
  }

  /** Text among them is a problem. */
  #checked<Item extends object>(items: readonly (Item | string)[]): Item[] {
    this.#refuse(items.filter((item) => typeof item === "string"));
    return items as Item[];
  }

  #refuse(problems: string[]): void {
    if (problems.length > 0) throw this.#error(problems);
  }

  #error(problems: string[]): Error {
    return problemsError(`A serializer of ${this.model.label}`, problems);
  }
}
