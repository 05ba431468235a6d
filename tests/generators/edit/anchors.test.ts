import { describe, expect, test } from "bun:test";
import { insertAtAnchor } from "../../../generators/edit/anchors.ts";
import { addImport, removeImports } from "../../../generators/edit/imports.ts";
import { appendEntries, removeEntries } from "../../../generators/edit/lists.ts";
import { findOptions, identifierOf, propertyValue } from "../../../generators/edit/literals.ts";
import { editSource, parseSource } from "../../../generators/edit/source.ts";
import { Tree } from "../../../generators/edit/tree.ts";

function edited(text, change) {
  const tree = new Tree("/no/such/project");
  tree.create("a.ts", text);
  editSource(tree, "a.ts", change);
  return parseSource("a.ts", tree.read("a.ts")).text;
}

const insert = (text, code = "added") => edited(text, (file) => insertAtAnchor(file, "list", code));
const listOf = (file) => propertyValue(findOptions(file, "f"), "list");
const remove = (text) =>
  edited(text, (file) => removeEntries(file, listOf(file), (entry) => identifierOf(entry) === "added"));
const wrap = (list) => `export default f({ list: ${list} });\n`;

describe("an entry is added at its anchor, and removing it restores every byte", () => {
  test.each([
    ["an empty list", "[\n  // mindoff:list\n]", "[\n  added,\n  // mindoff:list\n]"],
    ["CRLF", "[\r\n  a,\r\n  // mindoff:list\r\n]", "[\r\n  a,\r\n  added,\r\n  // mindoff:list\r\n]"],
    ["tabs", "[\n\t\ta,\n\t\t// mindoff:list\n]", "[\n\t\ta,\n\t\tadded,\n\t\t// mindoff:list\n]"],
    ["a dropped trailing comma", "[\n  a\n  // mindoff:list\n]", "[\n  a,\n  added\n  // mindoff:list\n]"],
    [
      "a remark with a comma",
      "[\n  a // x, y\n  // mindoff:list\n]",
      "[\n  a, // x, y\n  added\n  // mindoff:list\n]",
    ],
    ["entries after the anchor", "[\n  // mindoff:list\n  b\n]", "[\n  added,\n  // mindoff:list\n  b\n]"],
    ["an anchor pulled up to the bracket", "[ // mindoff:list\n]", "[ added, // mindoff:list\n]"],
    ["an anchor pulled up to an entry", "[\n  a, // mindoff:list\n]", "[\n  a, added, // mindoff:list\n]"],
    ["the same, with no comma", "[\n  a // mindoff:list\n]", "[\n  a, added // mindoff:list\n]"],
    ["a block comment", "[a /* mindoff:list */]", "[a, added /* mindoff:list */]"],
    ["a spread", "[\n  ...mine\n  //mindoff:list\n]", "[\n  ...mine,\n  added\n  //mindoff:list\n]"],
    ["an entry in parentheses", "[\n  (a)\n  // mindoff:list\n]", "[\n  (a),\n  added\n  // mindoff:list\n]"],
    [
      "commas that lead",
      "[\n  a\n  // mindoff:list\n  , b\n]",
      "[\n  a,\n  added\n  // mindoff:list\n  , b\n]",
    ],
    [
      "wide characters",
      '[\n  "注文😀",\n  // mindoff:list\n]',
      '[\n  "注文😀",\n  added,\n  // mindoff:list\n]',
    ],
  ])("with %s", (_, before, after) => {
    for (const bom of ["", "\uFEFF"]) {
      expect(insert(bom + wrap(before))).toBe(bom + wrap(after));
      expect(insert(bom + wrap(after))).toBe(bom + wrap(after));
      expect(remove(bom + wrap(after))).toBe(bom + wrap(before));
    }
  });
});

test("an anchor in a string, a template or a regular expression is not one", () => {
  const decoys = 'const a = "// mindoff:list", b = `\n// mindoff:list\n`, c = /\\/\\/ mindoff:list/;\n';
  expect(() => insert(decoys)).toThrow('a.ts has no "// mindoff:list" comment');
  expect(insert(decoys + wrap("[/* mindoff:list */]"))).toBe(decoys + wrap("[added, /* mindoff:list */]"));
});

test("a doubled anchor and a file that does not parse are refused with their lines", () => {
  expect(() => insert("// mindoff:list\n\n// mindoff:list\n")).toThrow("on lines 1 and 3");
  expect(() => insert("// mindoff:list\nconst = 1;\n")).toThrow("(line 2: ");
});

test("a key that is taken is refused, unless it has the same value", () => {
  const text = wrap("{\n  'a': { v1: x, },\n  // mindoff:list\n}");
  expect(() => insert(text, "a: { v1: y }")).toThrow('already has "a", on line 2');
  expect(insert(text, '"a": { v1: x }')).toBe(text);
});

test("code of several lines takes the file's indents and line ends, and $& stays text", () => {
  expect(insert("x = {\r\n\t// mindoff:list\r\n};", 'a: {\n  b: "$&",\n}')).toBe(
    'x = {\r\n\ta: {\r\n\t\tb: "$&",\r\n\t},\r\n\t// mindoff:list\r\n};',
  );
});

test("statements get no commas, and are not added twice", () => {
  const once = insert("\uFEFF// mindoff:list\n", "a();\nb();");
  expect(once).toBe("\uFEFFa();\nb();\n// mindoff:list\n");
  expect(insert(once, "a();\nb();")).toBe(once);
});

test.each([
  ["[]", "[added]"],
  ["[a]", "[a, added]"],
  ["[a, b,]", "[a, b, added,]"],
  ["[\n  a, // first\n]", "[\n  a, // first\n  added,\n]"],
  ["[\r\n\ta\r\n]", "[\r\n\ta,\r\n\tadded\r\n]"],
])("a list with no anchor grows in its own layout: %j", (before, after) => {
  expect(edited(wrap(before), (file) => appendEntries(file, listOf(file), ["added"]))).toBe(wrap(after));
  expect(remove(wrap(after))).toBe(wrap(before));
});

describe("imports", () => {
  const add = (text, spec = { from: "./b.ts", default: "b" }) =>
    edited(text, (file) => addImport(file, spec));
  const drop = (text) => edited(text, (file) => removeImports(file, new Set(["b"])));

  test.each([
    [
      "import a from './a.ts'\r\nimport c from './c.ts'\r\n",
      "import a from './a.ts'\r\nimport b from './b.ts'\r\nimport c from './c.ts'\r\n",
    ],
    ["\uFEFFx();\n", '\uFEFFimport b from "./b.ts";\nx();\n'],
    ['import a from "a"; // why\n', 'import a from "a"; // why\nimport b from "./b.ts";\n'],
    ['import a from "a";', 'import a from "a";\nimport b from "./b.ts";'],
  ])("follow the file's style and order, and come out again: %j", (before, after) => {
    expect(add(before)).toBe(after);
    expect(add(after)).toBe(after);
    expect(drop(after)).toBe(before);
  });

  test("a name joins an import of the same module", () => {
    const after = add('import { a } from "m";\n', { from: "m", named: ["a", "b"] });
    expect(after).toBe('import { a, b } from "m";\n');
    expect(drop(after)).toBe('import { a } from "m";\n');
  });

  test.each([
    'import b from "other";',
    "const b = 1;",
    "export const { x: [b] } = y;",
    "function b() {}",
    "export class b {}",
    "type b = 1;",
  ])("a name that is taken is refused: %s", (text) => {
    expect(() => add(text)).toThrow("already uses the name b, on line 1");
  });
});
