/** Splits at separators and changes of case: `HTTPServer-log` is http, server, log. */
export function words(text: string): string[] {
  return text
    .replace(/([a-z\d])([A-Z])/g, "$1 $2")
    .replace(/([A-Z])([A-Z][a-z])/g, "$1 $2")
    .toLowerCase()
    .split(/[^a-z\d]+/)
    .filter(Boolean);
}

const capitalize = (word: string) => word.charAt(0).toUpperCase() + word.slice(1);

export const snakeCase = (text: string) => words(text).join("_");
export const kebabCase = (text: string) => words(text).join("-");
export const pascalCase = (text: string) => words(text).map(capitalize).join("");
export const titleCase = (text: string) => words(text).map(capitalize).join(" ");
export const sentenceCase = (text: string) => capitalize(words(text).join(" "));
export const camelCase = (text: string) =>
  words(text)
    .map((word, position) => (position === 0 ? word : capitalize(word)))
    .join("");

/** A column's name or header in snake case: `Größe (cm)` is `grosse_cm`, and `2024` is `column_2024`. */
export function columnWords(text: string, position: number): string {
  const name = snakeCase(text.normalize("NFKD").replace(/\p{M}/gu, "").replaceAll("ß", "ss"));
  return /^[a-z]/.test(name) ? name : `column_${name || position}`;
}

/** The table of a model: `tbl_news_blog_post` for `news/BlogPost`. Databases hold it, so it never changes. */
export const tableName = (app: string, model: string) => `tbl_${app}_${snakeCase(model)}`;
