const UUID = "0190a1b2-c3d4-7e5f-8a9b-0c1d2e3f4a5b";

/**
 * What the contract suite tries with each kind. `field` is its FIELD after the name. `good` lists a JSON value,
 * how it comes back, and other texts that spell it; it ascends where the kind has an order. `bad` lists a JSON
 * value with its error code, and `badText` a text with its code.
 */
export const CASES = {
  string: {
    field: "string:min=2:max=3",
    good: [["007"], ["a😀é"]],
    bad: [[1, "type"]],
    badText: [
      ["a", "min_length"],
      ["abcd", "max_length"],
    ],
  },
  text: {
    field: "text",
    good: [['a, "b"'], ["x".repeat(300)]],
    bad: [
      [["a"], "type"],
      ["a\0", "format"],
    ],
    badText: [],
  },
  email: {
    field: "email",
    good: [["ada@example.com"], ["zoë@example.com"]],
    bad: [[true, "type"]],
    badText: [["ada@example", "format"]],
  },
  url: {
    field: "url",
    good: [["https://example.com/a?b=c"], ["https://example.org/ü"]],
    bad: [[true, "type"]],
    badText: [
      ["javascript:alert(1)", "format"],
      ["example.com", "format"],
    ],
  },
  slug: { field: "slug", good: [["a-b_1"], ["null"]], bad: [[true, "type"]], badText: [["a b", "format"]] },
  uuid: {
    field: "uuid",
    good: [[UUID.toUpperCase(), UUID], ["ffffffff-ffff-0fff-0fff-ffffffffffff"]],
    bad: [[1, "format"]],
    badText: [[UUID.slice(1), "format"]],
  },
  enum: {
    field: "enum=draft,live",
    good: [["draft"], ["live"]],
    bad: [[1, "enum"]],
    badText: [["gone", "enum"]],
  },
  int: {
    field: "int:min=-5",
    good: [[-5], [1000, 1000, "+1000", "1e3"], [2147483647]],
    bad: [["1", "type"]],
    badText: [
      ["1.5", "type"],
      ["one", "type"],
      ["-6", "min"],
      ["2147483648", "max"],
    ],
  },
  bigint: {
    field: "bigint:min=0",
    good: [[7, "7", "+07"], ["9007199254740993"]],
    bad: [[2 ** 60, "type"]],
    badText: [
      ["-1", "min"],
      ["9223372036854775808", "max"],
    ],
  },
  float: {
    field: "float:max=100",
    good: [[-0.1], [2.5, 2.5, "25e-1"]],
    bad: [["1", "type"]],
    badText: [
      ["NaN", "type"],
      ["100.5", "max"],
    ],
  },
  decimal: {
    field: "decimal:precision=22:scale=2:min=0",
    good: [[9.1, "9.10"], ["10.5", "10.50"], ["12345678901234567890.25"]],
    bad: [[true, "type"]],
    badText: [
      ["0.0001", "scale"],
      ["1".repeat(21), "precision"],
      ["-0.01", "min"],
    ],
  },
  boolean: {
    field: "boolean",
    good: [
      [false, false, "no", "0", "Off", "f"],
      [true, true, "yes", "1", "ON", "y"],
    ],
    bad: [["true", "type"]],
    badText: [["maybe", "type"]],
  },
  date: {
    field: "date",
    good: [["0987-01-31"], ["2024-02-29"]],
    bad: [[20240229, "format"]],
    badText: [
      ["2030-W05-1", "format"],
      ["2030-02-30", "format"],
    ],
  },
  datetime: {
    field: "datetime",
    good: [
      ["2030-01-31T12:00:00+02:00", "2030-01-31T10:00:00.000Z", "2030-01-31 10:00"],
      ["2030-01-31T11:00:00.001Z"],
    ],
    bad: [[0, "format"]],
    badText: [["2030-01-31T25:00:00Z", "format"]],
  },
  time: {
    field: "time",
    good: [
      ["00:00:00", "00:00:00", "12:00 AM"],
      ["09:30", "09:30:00", "9:30", "09:30:00.000"],
      ["23:59:59", "23:59:59", "11:59:59 pm"],
    ],
    bad: [[930, "format"]],
    badText: [
      ["24:00", "format"],
      ["13:00 PM", "format"],
      ["09:30:00.5", "format"],
      ["09:30:00+02:00", "format"],
    ],
  },
  bytes: {
    field: "bytes",
    good: [["AP9cCg=="], ["+/+/"]],
    bad: [[[0, 255], "format"]],
    badText: [
      ["not base64", "format"],
      ["AP9cCg", "format"],
    ],
  },
  json: {
    field: "json",
    good: [[{ a: [1, null, "b"] }], [[1, 2]], [5]],
    bad: [[{ a: "\0" }, "format"]],
    badText: [],
  },
};
