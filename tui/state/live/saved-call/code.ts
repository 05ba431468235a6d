import { literal } from "../../../../generators/field-syntax/code.ts";

/** One entry of an object's source. A plain `__proto__` key would set the prototype. */
export function entryCode(key: string, code: string): string {
  if (key === "__proto__") return `[${literal(key)}]: ${code}`;
  if (!/^[A-Za-z_$][\w$]*$/.test(key)) return `${literal(key)}: ${code}`;
  return key === code ? key : `${key}: ${code}`;
}
