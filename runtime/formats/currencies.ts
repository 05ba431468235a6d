import { readNumber } from "./numbers.ts";

const SIGN = /[A-Z]{0,3}\p{Sc}|\b(?:USD|EUR|GBP|CHF|JPY|INR|CAD|AUD)\b|(?<![a-z])(?:kr|zł|Kč)(?![a-z])/u;

/** An amount without one of these signs before or after it: `-$5`, `($5)`, `5 €`. Other text stays as it is. */
export function withoutCurrency(text: string, signs: readonly string[]): string {
  for (const sign of signs) {
    const at = text.indexOf(sign);
    if (at < 0) continue;
    const [before, after] = [text.slice(0, at).trim(), text.slice(at + sign.length).trim()];
    // The accounting format shows zero as a dash.
    if (before + after === "-") return "0";
    if ([before, after].some((side) => /^[-+−–()]?$/.test(side)) && !/\p{L}|\p{Sc}/u.test(before + after))
      return before + after;
  }
  return text;
}

/** The currency of an amount such as `$5.00` or `5,00 EUR`; undefined for any other text. */
export function currencyOf(text: string): string | undefined {
  const sign = text.length > 100 ? undefined : SIGN.exec(text)?.[0];
  if (!sign) return undefined;
  const amount = withoutCurrency(text, [sign]);
  return (readNumber(amount, ".") ?? readNumber(amount, ",")) === undefined ? undefined : sign;
}
