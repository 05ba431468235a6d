import type { FieldKind } from "../../rules/fields.ts";
import type { Invalid } from "../../rules/values/invalid.ts";
import type { ArrayItems, DeleteRule } from "../../rules/values/options.ts";
import type { DeleteHookContext, TargetRow } from "./row.ts";

/** A MikroORM where clause. */
export type Where = Record<string, unknown>;

// With no signature to fit, TypeScript does not need a target's type to infer the model that points to it.
export type Target = CallableFunction;

/** What an `onDelete` function receives: `row` is the target that is being deleted. */
export type Replacing<To> = DeleteHookContext<TargetRow<To>>;

/** Everything that a `field.*` call may say, with its types forgotten. */
export interface FieldSettings {
  null?: boolean;
  required?: true;
  unique?: boolean;
  caseless?: boolean;
  index?: boolean;
  secret?: boolean;
  default?: unknown;
  min?: number | string | bigint;
  max?: number | string | bigint;
  precision?: number;
  scale?: number;
  maxSize?: number;
  types?: readonly string[];
  onDelete?: DeleteRule | ((context: never) => unknown);
  related?: string;
  through?: Target;
  to?: string;
  column?: string;
  zoneless?: boolean;
  padded?: boolean;
  anyScale?: boolean;
  asText?: boolean;
  arrayOf?: ArrayItems;
  databaseDefault?: boolean | string;
  generated?: boolean;
  join?: { table: string; sourceColumn: string; targetColumn: string };
  choices?: Where | (() => Where);
  blank?: boolean;
  label?: string;
  description?: string;
  validate?: (value: never) => unknown;
  sample?: (serial: number) => unknown;
}

/** What `field.*` returns. For a relation, `Value` is the function that names the target. */
export interface FieldSpec<
  Kind extends FieldKind = FieldKind,
  Value = unknown,
  Null extends boolean = boolean,
  Defaulted extends boolean = boolean,
> {
  readonly kind: Kind;
  readonly settings: FieldSettings;
  readonly values?: readonly string[];
  readonly target?: Target;
  /** A further rule of a built-in model, for text that the kind has passed. It may respell the text. */
  readonly refine?: (text: string) => string | Invalid;
  /** For a built-in model's text: a new value may not differ from another row's only by letter case. */
  readonly uniqueInAnyCase?: boolean;
  /** Only carries types. */
  readonly "~types"?: { value: Value; null: Null; defaulted: Defaulted };
}
