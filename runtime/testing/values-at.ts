/**
 * A row's values as a function of its index. TypeScript lets a function's result have keys to spare,
 * so they are inferred as `Given`, and one that `Values` lacks has the type `never`.
 */
export type ValuesAt<Values, Given> = (
  index: number,
) => Given & NoInfer<Values & { [Name in keyof Given]: Values[Name & keyof Values] }>;
