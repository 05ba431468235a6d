import type { Draft } from "./draft.ts";

type Maker = (draft: Draft) => string;
/** A pattern for the last words of a name, and what such a name holds. */
type Rule = readonly [RegExp, Maker];

const rule = (endings: string, make: Maker): Rule => [
  new RegExp(`(?:^|_)(?:${endings.replaceAll(" ", "|")})\\d?$`),
  make,
];

const capitalised = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

const fullName: Maker = ({ person }) => `${person.firstName} ${person.lastName}`;
const company: Maker = ({ random }) => random.company.name();
const product: Maker = ({ random }) => random.commerce.productName();
const city: Maker = ({ random }) => random.location.city();
const country: Maker = ({ random }) => random.location.country();
const genre: Maker = ({ random }) => random.music.genre();
const category: Maker = ({ random }) => random.commerce.department();
const noun: Maker = ({ random }) => random.word.noun();
const headline: Maker = ({ random }) => capitalised(random.company.buzzPhrase());
const jobTitle: Maker = ({ random }) => random.person.jobTitle();
const sentence: Maker = ({ random }) => random.lorem.sentence();

export const phrase: Maker = ({ random }) => capitalised(`${random.word.adjective()} ${random.word.noun()}`);
export const paragraph: Maker = ({ random }) => random.lorem.paragraph();
/** Its domain is reserved for examples, so no mail reaches anyone. */
export const email: Maker = ({ random, person }) => random.internet.exampleEmail(person).toLowerCase();
export const url: Maker = ({ random }) => `https://${random.internet.domainWord()}.example.com/`;

export const slug: Maker = (draft) => {
  const source = draft.values["title"] ?? draft.values["name"] ?? phrase(draft);
  return draft.random.helpers.slugify(`${source}`).replace(/[-.]+/g, "-").toLowerCase();
};

const PEOPLE =
  "user person customer client author employee member contact student teacher patient doctor profile owner manager guest driver player recipient";

/** What a thing is called: for the `name` or `title` of such a model, and for `<thing>_name`. */
const NAMES: readonly Rule[] = [
  rule(PEOPLE, fullName),
  rule("company organization organisation org vendor supplier publisher brand tenant shop store", company),
  rule("product item", product),
  rule("city", city),
  rule("country", country),
  rule("category department", category),
  rule("tag label", noun),
  rule("genre", genre),
  rule("book", ({ random }) => random.book.title()),
  rule("artist band", ({ random }) => random.music.artist()),
  rule("album", ({ random }) => random.music.album()),
  rule("track song", ({ random }) => random.music.songName()),
  rule("recipe dish meal", ({ random }) => random.food.dish()),
  rule("file document attachment", ({ random }) => random.system.commonFileName()),
  rule("job position", jobTitle),
  rule("post article task todo ticket issue note page", headline),
];

const FIELDS: readonly Rule[] = [
  rule("first_?name given_name forename", ({ person }) => person.firstName),
  rule("last_?name family_name surname", ({ person }) => person.lastName),
  rule("full_?name display_name", fullName),
  rule("user_?name login handle nickname", ({ random, person }) =>
    random.internet.username(person).toLowerCase(),
  ),
  rule("e?_?mail email_address", email),
  // Numbers from 555-0100 to 555-0199 are reserved for fiction.
  rule("phone telephone tel mobile fax phone_number", ({ random }) =>
    random.helpers.replaceSymbols(`+1${random.number.int({ min: 201, max: 989 })}55501##`),
  ),
  rule("url website homepage link", url),
  rule("slug", slug),
  rule("ip ip_address", ({ random }) => random.internet.ipv4({ cidrBlock: "203.0.113.0/24" })),
  rule("address street address_line_?", ({ random }) => random.location.streetAddress()),
  rule("city town location", city),
  rule("state province region", ({ random }) => random.location.state()),
  rule("country_code", ({ random }) => random.location.countryCode()),
  rule("country", country),
  rule("zip zip_?code postcode postal_code", ({ random }) => random.location.zipCode()),
  rule("time_?zone", ({ random }) => random.location.timeZone()),
  rule("language locale lang", ({ random }) => random.location.language().alpha2),
  rule("currency currency_code", ({ random }) => random.finance.currencyCode()),
  rule("iban", ({ random }) => random.finance.iban()),
  rule("isbn", ({ random }) => random.commerce.isbn({ separator: "" })),
  rule("colou?r", ({ random }) => random.color.human()),
  rule("version", ({ random }) => random.system.semver()),
  rule("status", ({ random }) => random.helpers.arrayElement(["new", "active", "pending", "closed"])),
  rule("id sku code ref reference number serial", ({ random }) => random.helpers.replaceSymbols("???-#####")),
  rule("subject headline", headline),
  rule("bio about", ({ random }) => capitalised(random.person.bio())),
  rule("summary excerpt caption comment notes? message reason", sentence),
  rule("description", (draft) =>
    /product|item/.test(draft.subject) ? draft.random.commerce.productDescription() : paragraph(draft),
  ),
  rule("body content text", ({ random }) => random.lorem.paragraphs({ min: 1, max: 3 }, "\n\n")),
];

const find = (rules: readonly Rule[], name: string) => rules.find(([pattern]) => pattern.test(name))?.[1];

/** What makes text for a field of this name, in a model called `subject`. Undefined if the name says nothing. */
export function textMakerOf(name: string, subject: string): Maker | undefined {
  const known = find(FIELDS, name);
  const [, thing = subject, part] = /^(?:(.+)_)?(name|title)$/.exec(name) ?? [];
  if (known || !part) return known ?? find(NAMES, name);
  const named = find(NAMES, thing);
  if (part === "name") return named ?? phrase;
  return named === fullName ? jobTitle : (named ?? headline);
}
