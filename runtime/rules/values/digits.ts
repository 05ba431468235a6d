const MAX_TEXT_LENGTH = 200;
const DECIMAL_TEXT = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i;

/** For PostgreSQL's regular expressions. Its own casts also take `0x1F`, `1_000` or `nan(1)`, by version and type. */
export const DECIMAL_CAST = "^\\s*[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d{1,3})?\\s*$";
export const INTEGER_CAST = "^\\s*[+-]?\\d+\\s*$";

/** A decimal with no leading zeros in `whole` and no trailing ones in `fraction`. */
export interface Digits {
  negative: boolean;
  whole: string;
  fraction: string;
}

export function readDigits(input: unknown): Digits | undefined {
  const text = typeof input === "number" || typeof input === "bigint" ? String(input) : input;
  if (typeof text !== "string" || text.length > MAX_TEXT_LENGTH) return undefined;
  const [, sign, before = "", after = "", exponent = "0"] = DECIMAL_TEXT.exec(text) ?? [];
  if (before === "" && after === "") return undefined;
  const point = before.length + Number(exponent);
  const digits = "0".repeat(Math.max(0, -point)) + (before + after).padEnd(point, "0");
  const whole = digits.slice(0, Math.max(0, point)).replace(/^0+/, "");
  const fraction = digits.slice(Math.max(0, point)).replace(/0+$/, "");
  return { negative: sign === "-" && whole + fraction !== "", whole, fraction };
}

export function writeDigits({ negative, whole, fraction }: Digits, scale: number): string {
  const decimals = fraction.padEnd(scale, "0");
  return `${negative ? "-" : ""}${whole || "0"}${decimals && `.${decimals}`}`;
}

/** Plain digits with at least `scale` decimals, never rounded; undefined for what is not a number. */
export function decimalText(input: unknown, scale: number): string | undefined {
  const digits = readDigits(input);
  return digits && writeDigits(digits, scale);
}

/** Text that sorts as the numbers do. SQLite compares decimals through it, since it has no exact type. */
export function decimalKey(input: unknown): string | null {
  const digits = readDigits(input);
  if (!digits) return null;
  const magnitude = String(digits.whole.length).padStart(4, "0") + digits.whole + digits.fraction;
  if (!digits.negative) return `P${magnitude}`;
  return `N${magnitude.replace(/\d/g, (digit) => String(9 - Number(digit)))}~`;
}

/** The exact sum or difference; null if either is not a number. */
export function addDecimals(left: unknown, right: unknown, subtracts: boolean): string | null {
  const [a, b] = [readDigits(left), readDigits(right)];
  if (!a || !b) return null;
  const scale = Math.max(a.fraction.length, b.fraction.length);
  const units = (digits: Digits) => BigInt(writeDigits(digits, scale).replace(".", ""));
  return decimalText(`${subtracts ? units(a) - units(b) : units(a) + units(b)}e-${scale}`, 0) ?? null;
}

// Arithmetic in raw SQL leaves SQLite with a float's digits, where PostgreSQL rounds to the scale.
export function roundDigits({ negative, whole, fraction }: Digits, scale: number): string {
  const units = (BigInt(whole + fraction.slice(0, scale + 1)) + 5n) / 10n;
  return decimalText(`${negative ? "-" : ""}${units}e-${scale}`, scale) ?? "";
}
