import type { User } from "../core/permissions/user.ts";
import type { NamesIn } from "./name-types.ts";
import type { Part, Wire } from "./route-types.ts";

/** Notes a literal `expand` and does not check it, since a test may send a wrong one. */
export interface ExpandOption<Expand> {
  query?: (object & { expand?: Expand }) | undefined;
}

type Head<Path> = Path extends `${infer Name}.${string}` ? Name : Path;
type Below<Path, Name extends string> = Path extends `${Name}.${infer Rest}` ? Rest : never;

// Which of a row's fields its serializer shows is not known from the model.
type Shown<Row, Path extends string> = Row extends User
  ? Pick<User, "id" | "username">
  : Expanded<Partial<Wire<Row>> & Pick<Row, "id" & keyof Row>, Row, Path>;

/** A foreign key to a row that the caller may not see stays an id. */
type Related<Value, Path extends string> = Value extends { getItems(): (infer Row)[] }
  ? Shown<Row, Path>[]
  : Value extends { id: infer Id }
    ? Shown<Value, Path> | (Value extends User ? never : Id)
    : Value;

type Expanded<Item, Row, Path extends string> = [Path] extends [never]
  ? Item
  : Omit<Item, Head<Path>> & {
      [Name in Head<Path> & string]: Name extends keyof Row ? Related<Row[Name], Below<Path, Name>> : unknown;
    };

type ExpandedResult<Types, Data, Path extends string> = Types extends { expands: infer Row }
  ? Data extends (infer Item)[]
    ? Expanded<Item, Row, Path>[]
    : [Types, Data] extends [{ isList: true }, { items: (infer Item)[] }]
      ? Omit<Data, "items"> & { items: Expanded<Item, Row, Path>[] }
      : Expanded<Data, Row, Path>
  : Data;

/** What an API gives, as the caller receives it. Only a literal `expand` can change the type. */
export type ResultOf<Types, Expand = never> = [Expand] extends [never]
  ? Wire<Part<Types, "result">>
  : string extends NamesIn<Expand>
    ? Wire<Part<Types, "result">>
    : ExpandedResult<Types, Wire<Part<Types, "result">>, NamesIn<Expand>>;
