import { type Field, kindOf } from "../../db/models/field.ts";
import { type Draft, wordsOf } from "./draft.ts";
import { email, paragraph, phrase, slug, textMakerOf, url } from "./texts.ts";

const RANGES: readonly (readonly [RegExp, number, number])[] = [
  [/(?:^|_)(?:lat|latitude)$/, -90, 90],
  [/(?:^|_)(?:lng|lon|longitude)$/, -180, 180],
  [/(?:^|_)age$/, 18, 80],
  [/(?:^|_)year$/, 1980, 2025],
  [/(?:^|_)(?:rating|stars|priority|level)$/, 1, 5],
  [/(?:^|_)(?:qty|quantity|seats|rank|position)$/, 1, 20],
  [/(?:^|_)(?:percent|percentage|progress|score|discount)$/, 0, 100],
  [/(?:^|_)(?:salary|budget|revenue)$/, 30_000, 150_000],
  [/(?:^|_)cents$/, 100, 50_000],
  [/(?:^|_)(?:price|cost|amount|total|fee|balance)$/, 1, 500],
];
const USUAL_RANGE = [1, 1000] as const;
const WIDENING = 1000;

function numberFor(field: Field, name: string, { random }: Draft, isVaried: boolean): unknown {
  const { family } = kindOf(field);
  const [, low, usualHigh] = RANGES.find(([pattern]) => pattern.test(name)) ?? [undefined, ...USUAL_RANGE];
  const high = isVaried ? usualHigh * WIDENING : usualHigh;
  const { precision = 18, scale = 2 } = field;
  const digits = family === "integer" ? 0 : Math.min(family === "float" ? (low < 0 ? 5 : 2) : scale, 6);
  const room = family === "decimal" ? 10 ** (precision - scale) - 10 ** -digits : Number.POSITIVE_INFINITY;
  const [least, most] = [Number(field.min ?? -room), Number(field.max ?? room)];
  let [min, max] = [Math.max(low, least), Math.min(high, most)];
  // The field's limits leave nothing of the usual range, so one as wide begins at the nearer limit.
  if (min >= max && least >= low) [min, max] = [least, Math.min(most, least + high - low)];
  else if (min >= max) [min, max] = [Math.max(least, most > 0 ? 0 : most - (high - low)), most];
  const text = (min + random.number.float() * (max - min)).toFixed(digits);
  return kindOf(field).fromText(text);
}

function momentFor(name: string, { random, start }: Draft): Date {
  if (/birth|born|(?:^|_)dob$/.test(name)) return random.date.birthdate();
  if (/(?:^|_)(?:start|begin|from|check_?in|open|issue|order)/.test(name)) return start;
  if (/(?:^|_)(?:due|deadline|expir|schedul|next)/.test(name)) return random.date.soon({ days: 60 });
  if (/(?:^|_)(?:end|finish|until|to$|check_?out|clos|ship|deliver|complet|paid|return)/.test(name))
    return new Date(start.getTime() + random.number.int({ min: 1, max: 14 }) * 86_400_000);
  return random.date.past();
}

/** Text within the field's lengths, cut between words. A number after it tells it from the others. */
function fitted(text: string, field: Field, draft: Draft, isVaried: boolean): string {
  const mark = isVaried ? `${draft.random.number.int({ min: 2, max: 999_999 })}` : "";
  if (text.includes("@")) return text.replace("@", `${mark}@`);
  if (text.includes("://")) return text + mark;
  const joint = field.kind === "slug" || !text.includes(" ") ? "-" : " ";
  const ending = mark && joint + mark;
  const room = Number(field.max ?? Number.POSITIVE_INFINITY) - ending.length;
  const least = Number(field.min ?? 0);
  let whole = text;
  while (whole.length < least) whole += joint + draft.random.lorem.word();
  if (whole.length <= room) return whole + ending;
  const atWord = whole.slice(0, room + 1).replace(/[\s,-]+[^\s-]*$/, "");
  return (atWord.length >= least ? atWord : whole).slice(0, Math.max(room, 0)) + ending;
}

function textFor(field: Field, name: string, draft: Draft): string | undefined {
  const ofKind = { email, url, slug }[field.kind as string];
  if (ofKind) return ofKind(draft);
  if (field.name === "id") return draft.random.string.alphanumeric({ length: 10, casing: "lower" });
  if (Number(field.max) === 2 && /country$/.test(name)) return draft.random.location.countryCode();
  const named = textMakerOf(name, draft.subject);
  // The project's own default is a better guess than any phrase.
  if (!named && field.default) return undefined;
  return (named ?? (field.kind === "text" ? paragraph : phrase))(draft);
}

/**
 * A wire value that suits the field's name and kind, and that its rules may yet refuse. `isVaried` trades some
 * likeness for a value that no other row has. Undefined where the factory's sample is as good.
 */
export function believable(field: Field, draft: Draft, { isVaried }: { isVaried: boolean }): unknown {
  const { random } = draft;
  const name = wordsOf(field.name);
  // Its column has a type of its own, which no phrase would suit.
  if (field.asText) return undefined;
  if (field.values) return random.helpers.arrayElement(field.values);
  switch (kindOf(field).family) {
    case "text": {
      const text = textFor(field, name, draft);
      return text && fitted(text, field, draft, isVaried);
    }
    case "integer":
    case "float":
    case "decimal":
      return numberFor(field, name, draft, isVaried);
    case "boolean":
      return random.datatype.boolean();
    case "date":
      return (isVaried ? random.date.past({ years: 30 }) : momentFor(name, draft)).toISOString().slice(0, 10);
    case "datetime":
      return (isVaried ? random.date.past() : momentFor(name, draft)).toISOString().replace(/\.\d+/, "");
    case "uuid":
      return random.string.uuid();
    case "formatted": {
      if (field.kind !== "time") return undefined;
      const hour = random.number.int(
        /end|clos|until/.test(name) ? { min: 13, max: 20 } : { min: 7, max: 12 },
      );
      return `${`${hour}`.padStart(2, "0")}:${random.helpers.arrayElement(["00", "15", "30", "45"])}:00`;
    }
    case "bytes":
    case "json":
    case "file":
      return undefined;
  }
}
