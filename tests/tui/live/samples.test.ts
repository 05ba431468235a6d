import { expect, test } from "bun:test";
import { type } from "arktype";
import * as fc from "fast-check";
import { jsonSchemaOf } from "../../../runtime/core/request/schema.ts";
import { definePayload, field } from "../../../runtime/index.ts";
import { asText } from "../../../tui/state/display/text.ts";
import { patternSample } from "../../../tui/state/live/host/pattern-sample.ts";
import { mainBranch } from "../../../tui/state/live/host/payload-sample.ts";
import { valueSample } from "../../../tui/state/live/host/value-sample.ts";
import { textOfValue, valueOfText } from "../../../tui/state/live/input-text.ts";

function expectSampled(schema) {
  const properties = Object.entries(jsonSchemaOf(schema.in).properties);
  const sample = Object.fromEntries(properties.map(([name, each]) => [name, valueSample(mainBranch(each))]));
  expect(schema(sample).summary).toBeUndefined();
}

test("a sample meets each kind of field's limits", () => {
  const kinds =
    "string text int bigint float decimal boolean date datetime time uuid email url slug json file image";
  expectSampled(definePayload(Object.fromEntries(kinds.split(" ").map((kind) => [kind, field[kind]()]))));
  expectSampled(
    definePayload({
      long: field.string({ min: 30 }),
      short: field.slug({ max: 2 }),
      below: field.int({ max: -4 }),
      big: field.bigint({ min: "9007199254740993" }),
      cents: field.decimal({ min: "0.01", max: "0.05" }),
      fine: field.decimal({ scale: 4, min: "0.0001", max: "0.0002" }),
      whole: field.decimal({ scale: 0, min: "7" }),
      maybe: field.enum(["a", "b"], { null: true }),
    }),
  );
});

test("a sample meets ArkType's own keywords", () => {
  const definitions = [
    "string.email",
    "string.url",
    "string.uuid",
    "string.numeric",
    "string.integer.parse",
    "string.alpha == 3",
    "string.ip.v4",
    "string.semver",
    "string.hex >= 6",
    "number > 10",
    "-3 < number.integer < -1",
    "0 < number < 0.1",
    "'a' | null",
    "string.date.iso",
  ];
  expectSampled(type(Object.fromEntries(definitions.map((each) => [each, each]))));
});

test("a pattern gets a text that it takes, or none", () => {
  expect(
    [/^[A-Z]{2}-\d{3,}$/, /^(?:\+|00)\d+(x\d)?$/, /^\p{Lu}[^a-z]\.$/u].map(({ source }) =>
      patternSample(source),
    ),
  ).toEqual(["AA-111", "+1", "AA."]);
  expect(["^(?=.*\\d)[a-z\\d]+$", "(", "^(a{999}){999}$"].map(patternSample)).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
});

test("any value has a text that stands for it, and holds nothing that steers a terminal", () => {
  const anyText = fc.oneof(
    fc.string({ unit: "binary" }),
    fc.constantFrom("", "null", '"a"', "7", "\x1b[2J", "\x9b"),
  );
  fc.assert(
    fc.property(anyText, fc.constantFrom("text", "json"), fc.boolean(), (value, takes, isNullable) => {
      const text = textOfValue({ takes, isNullable }, value);
      expect(valueOfText({ takes, isNullable }, text)).toBe(value);
      expect(asText(text)).toBe(text);
      expect(text).not.toMatch(/\p{Cc}/u);
    }),
    { seed: 1 },
  );
});
