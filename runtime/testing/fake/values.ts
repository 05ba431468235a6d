import { randomBytes } from "node:crypto";
import { base, en, Faker } from "@faker-js/faker";
import type { EntityManager } from "../../db/handle.ts";
import type { AnyRow, ModelDescription } from "../../db/models/description.ts";
import { type Field, kindOf } from "../../db/models/field.ts";
import { MindoffError } from "../../rules/errors.ts";
import { Invalid } from "../../rules/values/invalid.ts";
import { needsValue } from "../factory.ts";
import { sampleValue } from "../factory-values.ts";
import { believable } from "./believable.ts";
import { createDraft, type Draft, wordsOf } from "./draft.ts";

type Data = Record<string, unknown>;

const DRAWS = 12;
const FILLED_SHARE = 0.85;
const CREDENTIAL = /(?:^|_)(?:password|passwd|secret|token|api_key)(?:_hash|_digest)?$/;

/** The model's rules leave no room for another row. An optional parent is then done without. */
export class NoFittingRow extends MindoffError {}

export const isNeededIn = (model: ModelDescription, field: Field): boolean => needsValue(model, field, true);

export const isUniqueAlone = ({ uniques, liveUniques, id }: ModelDescription, field: Field): boolean =>
  field.unique ||
  field === id ||
  [...uniques, ...liveUniques].some((names) => names.length === 1 && names[0] === field.name);

const isCredential = (field: Field) =>
  kindOf(field).family === "text" && (field.secret || CREDENTIAL.test(wordsOf(field.name)));

/** Letter case is left out, which is right for caseless text and harmless for the rest. */
const keyOf = (field: Field, value: unknown) => `${field.parse(value)}`.toLowerCase();

/** Makes up the values of fields that are not relations. The factory's own samples stand in where that fails. */
export class Inventor {
  readonly random: Faker;
  readonly #em: EntityManager;
  readonly #seed: number;
  readonly #serials = new Map<Field, number>();
  /** What the rows hold in each unique field. */
  readonly #taken = new Map<Field, Set<string>>();

  constructor(em: EntityManager, seed: number) {
    this.#em = em;
    this.#seed = seed;
    this.random = new Faker({ locale: [en, base], seed });
    this.random.setDefaultRefDate(new Date().setUTCHours(0, 0, 0, 0));
  }

  /** `fixed` and the rest of a row. `clashes` names the fields whose earlier values another row had. */
  async values(model: ModelDescription, fixed: Data, clashes: ReadonlyMap<string, number>): Promise<Data> {
    const draft = createDraft(this.random, model, fixed);
    const open = model.columns.filter((field) => !field.relation && !field.auto && !(field.name in fixed));
    // A slug follows the title, wherever that stands.
    const isSlug = ({ kind, name }: Field) => Number(kind === "slug" || name === "slug");
    for (const field of open.toSorted((one, other) => isSlug(one) - isSlug(other))) {
      const isNeeded = isNeededIn(model, field);
      if (!isNeeded && !this.#fills(model, field)) continue;
      const taken = isUniqueAlone(model, field) ? await this.#takenIn(model, field) : undefined;
      const isFree = (value: unknown) => !taken?.has(keyOf(field, value));
      let value = field.sample ? undefined : this.#draw(field, draft, isFree, clashes.get(field.name) ?? 0);
      if (isNeeded || field.sample) value ??= this.#sample(model, field, isFree, taken?.size ?? 0);
      if (value !== undefined) draft.values[field.name] = value;
    }
    return draft.values;
  }

  markTaken(fields: readonly Field[], row: AnyRow): void {
    for (const field of fields) this.#taken.get(field)?.add(keyOf(field, row[field.name]));
  }

  /** Whether a field that can do without a value gets one. */
  #fills(model: ModelDescription, field: Field): boolean {
    // No password and no staff.
    if (model.app === "auth") return field.kind === "email";
    if (isCredential(field) || field.kind === "file" || field.kind === "json") return Boolean(field.sample);
    const isComputed =
      field.databaseDefault ||
      typeof field.default === "function" ||
      (field.default !== undefined && field.default === kindOf(field).computedDefault?.word);
    return (
      !isComputed &&
      this.random.datatype.boolean(
        field.kind === "boolean" && field.default !== undefined ? 0.4 : FILLED_SHARE,
      )
    );
  }

  #draw(field: Field, draft: Draft, isFree: (value: unknown) => boolean, clashes: number): unknown {
    for (let draw = 0; draw < DRAWS; draw++) {
      // Not from the seed, which anyone can repeat.
      const value = isCredential(field)
        ? randomBytes(Math.max(24, Number(field.min ?? 0)))
            .toString("hex")
            .slice(0, Number(field.max ?? Infinity))
        : believable(field, draft, { isVaried: draw + clashes >= DRAWS / 4 });
      if (value === undefined) return undefined;
      if (!(field.parseNew(value, undefined) instanceof Invalid) && isFree(value)) return value;
    }
    return undefined;
  }

  /** Samples differ for as long as the field's rules leave room, so one more than the taken ones will do. */
  #sample(
    model: ModelDescription,
    field: Field,
    isFree: (value: unknown) => boolean,
    taken: number,
  ): unknown {
    for (let passed = 0; passed <= taken; passed++) {
      const serial = (this.#serials.get(field) ?? 0) + 1;
      this.#serials.set(field, serial);
      const value = sampleValue(field, serial, this.#seed);
      if (isFree(value)) return value;
    }
    throw new NoFittingRow(
      `${model.label}.${field.name} is unique, and has no value left after ${taken} rows, so nothing was saved. Ask for fewer rows.`,
    );
  }

  async #takenIn(model: ModelDescription, field: Field): Promise<Set<string>> {
    let taken = this.#taken.get(field);
    if (taken) return taken;
    // A deleted row keeps its value, unless that is unique only among live rows.
    const options = {
      fields: [field.name],
      disableIdentityMap: true,
      filters: !field.unique && field !== model.id,
    };
    const rows = (await this.#em.find(model.model, {}, options as never)) as AnyRow[];
    taken = new Set(rows.map((row) => keyOf(field, row[field.name])));
    this.#taken.set(field, taken);
    return taken;
  }
}
