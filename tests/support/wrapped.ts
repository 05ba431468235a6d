/** Any space of the text may also be the place where its panel wraps it. */
export function evenIfWrapped(text: string): RegExp {
  return new RegExp(text.split(" ").map(RegExp.escape).join("(?: | *[│┃].*\\n.*│ +)"));
}
