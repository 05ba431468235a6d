import { translateDatabaseError } from "../../db/errors.ts";
import { type Database, databaseOf, type EntityManager } from "../../db/handle.ts";
import { type AnyRow, type ModelDescription, modelOf } from "../../db/models/description.ts";
import { type Field, isRelation, isToOne, type RelationField, storedAs } from "../../db/models/field.ts";
import { allowedIds } from "../../db/serializers/choices.ts";
import { isNew } from "../../db/unsaved-changes.ts";
import { ApiError, MindoffError, MindoffValidationError } from "../../rules/errors.ts";
import { NO_SUCH_ROW } from "../../rules/values/invalid.ts";
import { isPlainObject } from "../../rules/values/json.ts";
import { circleError, createFactory, type Factory, requireField, valuesMatching } from "../factory.ts";
import { Inventor, isNeededIn, isUniqueAlone, NoFittingRow } from "./values.ts";

type Data = Record<string, unknown>;
/** The relations that led to a row, from the one that was asked for. */
type Path = readonly RelationField[];

const MAX_TRIES = 200;
/** After this many clashes on a group, its parents are taken to have no pair left. */
const CLASHES_BEFORE_NEW_PARENT = 5;
const MAX_PARENTS = 1000;
const MAX_LINKS = 3;

/** Tokens, links and grants give access, and nothing made up may do that. */
const givesAccess = ({ app, name }: ModelDescription) =>
  app === "auth" && name !== "User" && name !== "Group";

/** Draws believable values and parents for the factory's rows, again and again until the model accepts them. */
export class RowMaker {
  readonly counts = new Map<string, number>();
  readonly #database: Database;
  /** Its own, and emptied for each row: a flush looks at every row that an entity manager holds. */
  readonly #em: EntityManager;
  readonly #factory: Factory;
  readonly #inventor: Inventor;
  readonly #newParents: number;
  /** The keys that each relation chooses from. */
  readonly #parents = new Map<Field, unknown[]>();

  /** `newParents` is how many rows a relation gets when it has none to choose from. */
  constructor(em: EntityManager, seed: number, newParents: number) {
    this.#database = databaseOf(em);
    this.#em = em;
    this.#factory = createFactory({ seed, hasRealTables: true });
    this.#inventor = new Inventor(this.#em, seed);
    this.#newParents = newParents;
  }

  async make(model: ModelDescription, given: Data, path: Path = []): Promise<AnyRow> {
    if (givesAccess(model))
      throw new MindoffError(`Rows of ${model.label} give access, so none are made up. Fake auth/User.`);
    if (model.app === "auth" && given["password"] != null)
      throw new MindoffError(
        "A made-up user has no password. Set one afterwards, with `mindoff changepassword` or setPassword.",
      );
    const fixed = await this.#withKeys(model, given);
    for (const field of model.columns.filter(isToOne)) {
      if (!(field.name in fixed) && isUniqueAlone(model, field) && isNeededIn(model, field))
        fixed[field.name] = await this.#newParent(field, {}, path);
    }
    const row = await this.#save(model, fixed, path);
    this.counts.set(model.label, (this.counts.get(model.label) ?? 0) + 1);
    for (const field of model.fields.filter(isRelation)) {
      if (field.relation.target === model && !field.relation.choices)
        this.#offer(field, row[storedAs(field).name]);
      if (field.relation.through) await this.#link(row, field, fixed[field.name], path);
    }
    return row;
  }

  /** The caller's rows belong to another entity manager, so they go by their keys. */
  async #withKeys(model: ModelDescription, given: Data): Promise<Data> {
    const values: Data = {};
    for (const [name, value] of Object.entries(given)) {
      const field = requireField(model, name);
      if (value === undefined) continue;
      values[name] = value;
      if (!isRelation(field) || value === null) continue;
      const keys = [];
      for (const item of [value].flat()) {
        if (isPlainObject(item)) keys.push(await this.#newParent(field, item, []));
        else keys.push(modelOf(item) ? await this.#keyOf(field, item as AnyRow) : item);
      }
      values[name] = isToOne(field) ? keys[0] : keys;
    }
    return values;
  }

  /** A row that the caller has only just created may have no id yet. */
  async #keyOf(field: RelationField, row: AnyRow): Promise<unknown> {
    if (isNew(row)) await this.#em.persist(row).flush();
    return row[storedAs(field).name];
  }

  async #save(model: ModelDescription, fixed: Data, path: Path): Promise<AnyRow> {
    const clashes = new Map<string, number>();
    const lists = model.fields.filter(({ relation }) => relation?.through);
    for (let tries = 1; ; tries++) {
      const values = await this.#inventor.values(model, fixed, clashes);
      for (const field of model.fields.filter(isRelation)) {
        if (field.name in fixed || field.relation.through) continue;
        const isCrowded = (clashes.get(field.name) ?? 0) === CLASHES_BEFORE_NEW_PARENT;
        values[field.name] = await this.#choose(model, field, path, isCrowded);
      }
      for (const { name } of lists) delete values[name];
      try {
        const row = await this.#database
          .transaction(() => this.#insert(model, values, path.at(-1)))
          .finally(() => this.#em.clear());
        this.#inventor.markTaken(model.columns, row);
        return row;
      } catch (error) {
        const refusal = error instanceof ApiError ? error : translateDatabaseError(error);
        if (!(refusal instanceof MindoffValidationError)) throw error;
        const { errors } = refusal;
        const clashing = errors.filter(({ code }) => code === "unique").map((each) => each.path);
        for (const name of clashing) clashes.set(name, (clashes.get(name) ?? 0) + 1);
        if (tries < MAX_TRIES) continue;
        throw new NoFittingRow(
          `${model.label} refused ${MAX_TRIES} made-up rows in turn, so nothing was saved. The last one:\n` +
            `${refusal.message.replace(/^/gm, "  ")}\n` +
            "Ask for fewer rows, set a value that passes, or give the field a `sample` in its model.",
        );
      }
    }
  }

  async #insert(model: ModelDescription, values: Data, child: RelationField | undefined): Promise<AnyRow> {
    const em = this.#em;
    const row = (await this.#factory.make(em, model.model, values as never)) as AnyRow;
    if (child?.relation.target !== model || !child.relation.choices) return row;
    if ((await allowedIds(em, child, [row[storedAs(child).name]], [], undefined)).size > 0) return row;
    const message = `It is not among the choices of ${child.name}.`;
    throw new MindoffValidationError([{ path: "", code: NO_SUCH_ROW.code, message }]);
  }

  /** Undefined leaves the field to its default. */
  async #choose(model: ModelDescription, field: RelationField, path: Path, isCrowded: boolean) {
    const { random } = this.#inventor;
    const isNeeded = isNeededIn(model, field);
    // A group's members would be real users, who may gain rights by it.
    if (model.app === "auth") return undefined;
    if (field.kind === "m2m") return this.#some(await this.#optionalParents(model, field, path));
    if (!isNeeded && (field.default !== undefined || field.databaseDefault || isUniqueAlone(model, field)))
      return undefined;
    if (!isNeeded) {
      const parents = await this.#optionalParents(model, field, path);
      const probability = field.relation.target === model ? 0.5 : 0.85;
      return parents.length > 0 && random.datatype.boolean(probability)
        ? random.helpers.arrayElement(parents)
        : undefined;
    }
    const parents = await this.#parentsOf(field);
    if (parents.length === 0) await this.#addParents(field, path);
    if (!isCrowded) return random.helpers.arrayElement(parents);
    return this.#offer(field, await this.#newParent(field, {}, path));
  }

  #some(parents: unknown[]): unknown[] {
    return this.#inventor.random.helpers.arrayElements(parents, { min: 0, max: MAX_LINKS });
  }

  async #link(row: AnyRow, field: RelationField, given: unknown, path: Path): Promise<void> {
    const { through } = field.relation;
    if (!through || path.some((each) => each === through.source)) return;
    const model = modelOf(row) as ModelDescription;
    const others = (given as unknown[]) ?? this.#some(await this.#optionalParents(model, field, path));
    for (const other of others) {
      const ends = { [through.source.name]: row, [through.target.name]: other };
      await this.make(through.model, ends, [...path, field]);
    }
  }

  /** Only the rows that were asked for get new optional parents, or one model would fill the whole database. */
  async #optionalParents(model: ModelDescription, field: RelationField, path: Path): Promise<unknown[]> {
    const isFirstUse = !this.#parents.has(field);
    const parents = await this.#parentsOf(field);
    const { target } = field.relation;
    if (!isFirstUse || parents.length > 0 || path.length > 0 || leadsTo(target, model)) return parents;
    await this.#addParents(field, path).catch((error) => {
      if (!(error instanceof NoFittingRow)) throw error;
    });
    return parents;
  }

  async #parentsOf(field: RelationField): Promise<unknown[]> {
    const known = this.#parents.get(field);
    if (known) return known;
    const { target, choices = {} } = field.relation;
    const key = storedAs(field).name;
    const options = { fields: [key], orderBy: { id: "asc" }, limit: MAX_PARENTS, disableIdentityMap: true };
    const rows = (await this.#em.find(target.model, choices, options as never)) as AnyRow[];
    const parents = rows.map((row) => row[key]).filter((value) => value !== null);
    this.#parents.set(field, parents);
    return parents;
  }

  #offer(field: RelationField, key: unknown): unknown {
    const parents = this.#parents.get(field);
    if (parents && parents.length < MAX_PARENTS && key !== null) parents.push(key);
    return key;
  }

  async #addParents(field: RelationField, path: Path): Promise<void> {
    const wanted = Math.ceil(this.#newParents / 2 ** path.length);
    this.#offer(field, await this.#newParent(field, {}, path));
    try {
      for (let made = 1; made < wanted; made++) this.#offer(field, await this.#newParent(field, {}, path));
    } catch (error) {
      // A table with a unique enum has room for only a few.
      if (!(error instanceof NoFittingRow)) throw error;
    }
  }

  async #newParent(field: RelationField, given: Data, path: Path): Promise<unknown> {
    const { target, choices } = field.relation;
    if (path.includes(field)) throw circleError(field, path);
    const parent = await this.make(target, { ...valuesMatching(choices), ...given }, [...path, field]);
    return parent[storedAs(field).name];
  }
}

/** Whether a row of `model` is, or cannot do without, one of `goal`. */
function leadsTo(
  model: ModelDescription,
  goal: ModelDescription,
  seen = new Set<ModelDescription>(),
): boolean {
  if (model === goal) return true;
  if (seen.has(model)) return false;
  seen.add(model);
  const needed = model.columns.filter(isToOne).filter((field) => isNeededIn(model, field));
  return needed.some(({ relation }) => leadsTo(relation.target, goal, seen));
}
