import { type FieldKind, KIND_NAMES, KINDS, type Kinds, type ScalarKind } from "../../rules/fields.ts";
import type { StoredFile } from "../../rules/stored-file.ts";
import type { KindTypes } from "../../rules/values/kind.ts";
import type { DeleteRule, IndexOptions } from "../../rules/values/options.ts";
import type { FieldSettings, FieldSpec, Replacing, Target, Where } from "./field-spec.ts";
import { PAYLOAD_BUILDERS, type PayloadBuilders } from "./payload-builders.ts";

interface Wording {
  /**
   * What people call the field, in OpenAPI and the admin site.
   * @default its name
   */
  label?: string;
  /**
   * What the field is for, in OpenAPI and the admin site.
   * @default none
   */
  description?: string;
}

interface OwnRule<Value, Given = Value> {
  /**
   * Your own rule for a new value that has passed the others, and is not null. Return a message or
   * `{ code, message }` to refuse it. It may run several times for one write, and cannot be async.
   * @default none
   */
  validate?: (value: Value) => string | { code: string; message: string } | undefined;
  /**
   * Makes the test kit's values, for a field whose `validate` refuses made-up ones. `serial` counts from 1.
   * @default a value that fits the other options
   */
  sample?: (serial: number) => Given;
}

interface NullOption<Null> extends Wording {
  /**
   * The field may be empty, and is when no value is given.
   * @default false
   */
  null?: Null;
  /**
   * In a model, a new row must be given a value even with `null`, if only null itself.
   * @default only a field with neither `null` nor a default is required
   */
  required?: true;
  /**
   * The name of its column in a model's table.
   * @default the field's name, with `_id` after a foreign key's
   */
  column?: string;
}

interface Common<Null, Default> extends NullOption<Null> {
  /**
   * The value when none is given, or a function that makes one each time.
   * @default none, so that a value is required unless the field may be null
   */
  default?: Default;
}

type Filling = true | "now" | "random";

interface DatabaseDefault<Filled> {
  /**
   * The column of an existing table has a default of its own, which a new row gets when it is given no value.
   * "now" and "random" say what it is, so that a table that is made from the model has it too.
   * @default false
   */
  databaseDefault?: Filled;
}

interface Generated<Filled> extends DatabaseDefault<Filled> {
  /**
   * The database computes this column of an existing table, so it is only read.
   * @default false
   */
  generated?: Filled;
}

interface RelationOptions extends Wording {
  /**
   * The name of a property on the target for the reverse side, such as "posts".
   * @default none, so that the target has no such property
   */
  related?: string;
  /**
   * A where clause that limits which rows of the target may be chosen, or a function that gives one.
   * @default every row
   */
  choices?: Where | (() => Where);
}

interface KeyOption {
  /**
   * The unique field of the target whose value this one holds, and takes and shows in JSON, such as "code".
   * @default "id"
   */
  to?: string;
}

interface ThroughOption {
  /**
   * A model whose rows are the links, as in `() => MembershipModel`. It has one foreign key to each side, and the
   * two are unique together.
   * @default none, so that mindoff keeps a join table
   */
  through?: Target;
  /**
   * The names of the join table, and of its columns that point to this model and to the target.
   * @default the model's table and the field, with `source_id` and `target_id`
   */
  join?: { table: string; sourceColumn: string; targetColumn: string };
}

interface DeleteOption<To> {
  /**
   * What deleting the target does to this row. A function gives the row or id to point to instead.
   * @default "protect", which refuses the deletion
   */
  onDelete?: DeleteRule | ((context: Replacing<NoInfer<To>>) => void);
}

type OrMade<Value> = Value | (() => Value);
type TypesOf<Kind extends ScalarKind> = NonNullable<Kinds[Kind]["~types"]>;

type Spec<Kind extends FieldKind, Value, Null extends boolean, Default> = NoInfer<
  FieldSpec<Kind, Value, Null, [Default] extends [never] ? false : true>
>;

type Scalar<Kind extends FieldKind, Types extends KindTypes> = <
  Null extends boolean = false,
  Default extends OrMade<Types["given"]> = never,
  Filled extends Filling = never,
>(
  options?: Common<Null, Default> &
    Generated<Filled> &
    Types["options"] &
    OwnRule<Types["value"], Types["given"]>,
) => Spec<Kind, Types["value"], Null, Default | Filled>;

type ToOne<Kind extends FieldKind, Options> = <
  To extends Target,
  Null extends boolean = false,
  Default extends OrMade<string | number> = never,
  Filled extends Filling = never,
>(
  target: To,
  options?: Common<Null, Default> &
    DatabaseDefault<Filled> &
    RelationOptions &
    Options &
    KeyOption &
    DeleteOption<To>,
) => Spec<Kind, To, Null, Default | Filled>;

// Mapping over the kinds themselves keeps the hover text of each.
type ScalarBuilders = {
  [Kind in keyof Kinds as Exclude<Kind & ScalarKind, "file" | "image" | "enum">]: Scalar<
    Kind,
    TypesOf<Kind & ScalarKind>
  >;
};

type Upload<Kind extends "file" | "image"> = <Null extends boolean = false>(
  options?: NullOption<Null> & TypesOf<Kind>["options"] & OwnRule<StoredFile, File>,
) => Spec<"file", TypesOf<Kind>["value"], Null, never>;

export interface FieldBuilders extends ScalarBuilders, PayloadBuilders {
  /** An uploaded file of at most `maxSize` MB (10 unless given), and of one of `types` such as `image/*`. */
  file: Upload<"file">;
  /** A PNG, JPEG, GIF, WebP or AVIF file of at most `maxSize` MB (10 unless given), judged by its bytes. */
  image: Upload<"image">;
  /** One of a fixed list of texts. */
  enum<
    const Value extends string,
    Null extends boolean = false,
    Default extends OrMade<Value> = never,
    Filled extends Filling = never,
  >(
    values: readonly Value[],
    options?: Common<Null, Default> &
      Generated<Filled> &
      TypesOf<"enum">["options"] &
      OwnRule<NoInfer<Value>>,
  ): Spec<"enum", Value, Null, Default | Filled>;
  /** A foreign key. It protects its target from deletion unless `onDelete` says otherwise. */
  fk: ToOne<"fk", IndexOptions>;
  /** A foreign key that no two rows share. */
  one: ToOne<"one", unknown>;
  /** Any number of the target's rows, kept in a join table. */
  m2m<To extends Target>(target: To, options?: RelationOptions & ThroughOption): Spec<"m2m", To, false, true>;
}

function builderOf(kind: FieldKind) {
  const { argument } = KINDS[kind].syntax;
  return argument
    ? (given: unknown, settings: FieldSettings = {}) => ({ kind, settings, [argument]: given })
    : (settings: FieldSettings = {}) => ({ kind, settings });
}

/**
 * The kinds of field that a model or a payload can have.
 *
 * @example
 * title: field.string({ max: 200 }),
 * author: field.fk(() => UserModel, { onDelete: "cascade", related: "posts" }),
 */
export const field = {
  ...Object.fromEntries(KIND_NAMES.map((kind) => [kind, builderOf(kind)])),
  ...PAYLOAD_BUILDERS,
} as unknown as FieldBuilders;
