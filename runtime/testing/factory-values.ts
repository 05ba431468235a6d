import { decimalText } from "../db/fields/decimal.ts";
import type { Field } from "../db/fields/field.ts";
import { BIGINT_RANGE, INT_RANGE } from "../db/fields/numbers.ts";

const WORDS =
  "amber birch cedar delta ember fjord grove haven inlet jade kelp lark maple north olive pearl".split(" ");
const FIRST_DAY = Date.UTC(2020, 0, 1);
const DAY = 86_400_000;
const SAMPLE_TYPES: Record<string, string> = {
  image: "png",
  audio: "mpeg",
  video: "mp4",
  text: "plain",
  font: "woff2",
};

/** Text that fits the field's lengths, and ends in what makes it unique. */
function fit(words: string, serial: number, { min = 0, max = 255 }: Field, around = 0): string {
  const room = Math.max(1, Math.max(Number(max), Number(min)) - around);
  const mark = (room < 4 ? serial.toString(36) : String(serial)).slice(-room);
  const start = words.padEnd(Number(min) - around - mark.length, "x").slice(0, room - mark.length);
  return (/^\s*$/.test(start) ? "" : start) + mark;
}

/** The `serial`th whole number of a range, counting up from near zero and then wrapping round. */
function nth(serial: number, least: bigint, most: bigint): bigint {
  const count = most - least + 1n;
  const start = least > 0n || most <= 0n ? 0n : 1n - least;
  return count <= 0n ? least : least + ((start + BigInt(serial - 1)) % count);
}

function decimalAt(serial: number, { precision = 18, scale = 2, min, max }: Field): string | undefined {
  const limit = 10n ** BigInt(precision) - 1n;
  const inUnits = (bound: unknown, inward: bigint) => {
    const [whole = "", fraction = ""] = (decimalText(bound, scale) ?? "").split(".");
    const units = BigInt(whole + fraction.slice(0, scale));
    return fraction.length > scale ? units + inward : units;
  };
  const least = min === undefined ? -limit : inUnits(min, 1n);
  const most = max === undefined ? limit : inUnits(max, -1n);
  return decimalText(
    `${nth(serial, least < -limit ? -limit : least, most > limit ? limit : most)}e-${scale}`,
    scale,
  );
}

function floatAt(serial: number, { min, max }: Field): number {
  if (min === undefined) return max === undefined ? serial + 0.5 : Number(max) - serial;
  return max === undefined ? Number(min) + serial : Number(max) - (Number(max) - Number(min)) / (serial + 1);
}

function fileAt(serial: number, { types = [] }: Field): File {
  const [group = "text", kind = "plain"] = types[0]?.split("/") ?? [];
  const subtype = kind === "*" ? (SAMPLE_TYPES[group] ?? "octet-stream") : kind;
  const extension = subtype === "plain" ? "txt" : subtype.replace(/\W.*/, "");
  return new File([`file ${serial}`], `file-${serial}.${extension}`, { type: `${group}/${subtype}` });
}

/**
 * A valid wire value for a field that is not a relation. Different serials give different values, for as long
 * as the field's rules leave room.
 */
export function sampleValue(field: Field, serial: number, seed: number): unknown {
  const noise = new Bun.CryptoHasher("md5").update(`${seed} ${field.name} ${serial}`).digest("hex");
  const word = (at: number) => WORDS[Number.parseInt(noise.charAt(at), 16)];
  const { min, max } = field;
  switch (field.kind) {
    case "email": {
      const domain = Number(max) < 20 ? "@a.io" : "@example.com";
      return fit(`${word(0)}`, serial, field, domain.length) + domain;
    }
    case "url": {
      const origin = Number(max) < 28 ? "http://a" : "https://example.com/";
      return origin + fit(`${word(0)}-`, serial, field, origin.length);
    }
    case "slug":
      return fit(`${word(0)}-${word(1)}-`, serial, field);
    case "uuid":
      return noise.replace(/^(.{8})(.{4}).(.{3}).(.{3})/, "$1-$2-4$3-8$4-");
    case "int":
      return Number(nth(serial, BigInt(min ?? INT_RANGE.min), BigInt(max ?? INT_RANGE.max)));
    case "bigint":
      return String(nth(serial, BigInt(min ?? BIGINT_RANGE.min), BigInt(max ?? BIGINT_RANGE.max)));
    case "float":
      return floatAt(serial, field);
    case "decimal":
      return decimalAt(serial, field);
    case "boolean":
      return serial % 2 === 1;
    case "date":
      return new Date(FIRST_DAY + (serial % 2_900_000) * DAY).toISOString().slice(0, 10);
    case "datetime":
      return new Date(FIRST_DAY + serial * 61_000).toISOString();
    case "enum":
      return field.values?.[(serial - 1) % field.values.length];
    case "json":
      return { label: word(0), serial };
    case "file":
      return fileAt(serial, field);
    default:
      return fit(field.name === "id" ? `${word(0)}-` : `${word(0)} ${word(1)} `, serial, field);
  }
}
