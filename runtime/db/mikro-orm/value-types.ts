import { JsonType, Type } from "@mikro-orm/core";
import { fileFromColumn, fileToColumn, StoredFile } from "../../rules/stored-file.ts";
import { Invalid } from "../../rules/values/invalid.ts";
import { parseExactJson } from "../../rules/values/json.ts";
import type { Family } from "../../rules/values/kind.ts";
import { type Field, kindOf } from "../models/field.ts";

// These convert and never refuse: MikroORM also calls them on what it has just loaded.

class ReadByField extends Type<unknown, unknown> {
  // Not private, because MikroORM clones this object.
  readonly read: Field["fromDatabase"];

  constructor(field: Field) {
    super();
    this.read = field.fromDatabase;
  }

  override convertToJSValue(raw: unknown): unknown {
    return this.read(raw);
  }

  override compareAsType(): string {
    return "string";
  }
}

/** By `===`, a NaN that another program stored would count as changed at every flush. */
class FloatValue extends Type<unknown, unknown> {
  override compareValues(left: unknown, right: unknown): boolean {
    return left === right || Object.is(left, right);
  }
}

class BigintValue extends Type<unknown, unknown> {
  // A cursor is JSON, which has no bigints.
  override toJSON(value: unknown): unknown {
    return this.convertToDatabaseValue(value);
  }

  override fromJSON(json: unknown): unknown {
    return this.convertToJSValue(json);
  }

  override convertToDatabaseValue(value: unknown): unknown {
    return typeof value === "bigint" ? value.toString() : value;
  }

  override convertToJSValue(raw: unknown): unknown {
    return Number.isSafeInteger(raw) || /^-?\d+$/.test(String(raw)) ? BigInt(raw as string) : raw;
  }

  override compareAsType(): string {
    return "string";
  }
}

// It extends MikroORM's own type, which is what lets a query reach inside the value.
class JsonValue extends JsonType {
  override convertToDatabaseValue(value: unknown): string | null {
    return value == null
      ? (value as null)
      : JSON.stringify(value, (_, item) => (typeof item === "bigint" ? `${item}` : item));
  }

  override convertToJSValue(raw: unknown): unknown {
    return typeof raw === "string" ? parseExactJson(raw) : raw;
  }
}

class ParsedValue extends ReadByField {
  readonly parse: Field["parse"];

  constructor(field: Field) {
    super(field);
    this.parse = field.parse;
  }

  override convertToDatabaseValue(value: unknown): unknown {
    const stored = this.parse(value);
    return stored instanceof Invalid ? value : stored;
  }
}

class BytesValue extends ParsedValue {
  override compareAsType(): string {
    return "Buffer";
  }
}

class FileValue extends Type<unknown, unknown> {
  override convertToDatabaseValue(value: unknown): unknown {
    // A new upload only has to differ from the snapshot. It gets its key when the flush begins.
    if (value instanceof Blob) return "upload";
    return value instanceof StoredFile ? fileToColumn(value) : value;
  }

  override convertToJSValue(raw: unknown): unknown {
    return typeof raw === "string" ? fileFromColumn(raw) : raw;
  }

  override compareAsType(): string {
    return "string";
  }
}

interface ValueType {
  type: unknown;
  runtimeType?: string;
}

const converted = (type: Type<unknown, unknown>): ValueType => ({ type, runtimeType: "any" });

const VALUE_TYPES: Record<Family, (field: Field) => ValueType> = {
  text: (field) => (field.asText ? converted(new ReadByField(field)) : { type: "string" }),
  formatted: () => ({ type: "string" }),
  date: () => ({ type: "string" }),
  integer: (field) =>
    typeof field.fromDatabase(0) === "bigint" ? converted(new BigintValue()) : { type: "number" },
  float: () => ({ type: new FloatValue(), runtimeType: "number" }),
  decimal: (field) => converted(new ReadByField(field)),
  boolean: () => ({ type: "boolean" }),
  // MikroORM would read text without an offset in the machine's own time zone.
  datetime: (field) => (field.zoneless ? converted(new ParsedValue(field)) : { type: "Date" }),
  uuid: () => ({ type: "uuid" }),
  json: (field) => converted(field.arrayOf ? new ParsedValue(field) : new JsonValue()),
  bytes: (field) => converted(new BytesValue(field)),
  file: () => converted(new FileValue()),
};

/** How MikroORM should treat a field's values. Most need no conversion, which keeps loading quick. */
export function valueTypeOf(field: Field): ValueType {
  const value = VALUE_TYPES[kindOf(field).family](field);
  if (field.asText) (value.type as Type).convertToJSValueSQL = (column) => `cast(${column} as text)`;
  return value;
}
