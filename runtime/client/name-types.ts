// Checks the names in a literal `ordering` or `expand`. What follows a relation's name is left to the
// server, since its keys are those of a serializer that the types do not know.

type Trimmed<Text> = Text extends ` ${infer Rest}` | `${infer Rest} ` ? Trimmed<Rest> : Text;
type Split<Text> = Text extends `${infer Name},${infer Rest}` ? Trimmed<Name> | Split<Rest> : Trimmed<Text>;

type TextsIn<Given> = Given extends readonly (infer Text)[] ? Text : Given;

/** The names in a parameter that takes them with commas, in an array, or both. */
export type NamesIn<Given> = Split<TextsIn<Given>> & string;

/** A `string`, or a template that holds one, is known only at run time, and passes. */
type Misspelt<Name extends string, Known> = Name extends Known | ""
  ? never
  : Record<never, never> extends Record<Name, true>
    ? never
    : Name;

/**
 * Any text if its names are known, or else the known names, which the compiler's message then lists.
 * Through `keyof`, a caller's own type parameter is judged by its constraint, and not refused outright.
 */
type Allowed<Text, Known extends string> = keyof (Text extends unknown
  ? Record<[Misspelt<Split<Text> & string, Known>] extends [never] ? string : Known, true>
  : never);

type Checked<Given, Known extends string> =
  Allowed<TextsIn<Given>, Known> | readonly Allowed<TextsIn<Given>, Known>[] | undefined;

type Across<Relation extends string> = `${Relation}${"." | "__"}${string}`;

type Sortable<Shown, Relation extends string> = `${"" | "-"}${(keyof Shown & string) | Across<Relation>}`;

/** Notes a call's literal `expand` and `ordering`. Whether the route takes them is for its own query type to say. */
export interface NameOptions<Types, Expand, Ordering> {
  query?:
    | (object &
        (Types extends { relations: infer Relation extends string; shown: infer Shown }
          ? NoInfer<{
              expand?: Checked<Expand, Relation | Across<Relation>>;
              ordering?: Checked<Ordering, Sortable<Shown, Relation>>;
            }>
          : { expand?: Expand; ordering?: Ordering }))
    | undefined;
}
