import { expect, test } from "bun:test";
import { parseArguments } from "../../../tui/cli/arguments.ts";

const command = {
  arguments: [{ name: "name", description: "A name." }],
  options: {
    yes: { type: "boolean", short: "y" },
    format: { type: "string", choices: ["csv", "json"] },
    count: { type: "string" },
    map: { type: "list" },
  },
};
const parse = (line) => parseArguments(command, line.split(" ").filter(Boolean));

test("a list takes every word up to the next flag, and may be repeated or empty", () => {
  expect(parse("x --map a=1 b -y --map=c=2 --format CSV --count -5")).toEqual({
    args: ["x"],
    options: { yes: true, format: "csv", count: "-5", map: ["a=1", "b", "c=2"] },
  });
  expect(parse("--map -- --yes")).toMatchObject({ args: ["--yes"], options: { yes: false, map: [] } });
  expect(parse("-").args).toEqual(["-"]);
});

test.each([
  ["", "<name> is missing. A name."],
  ["x y", '"y" is one word too many'],
  ["x --fromat csv", "Did you mean --format?"],
  ["x --constructor", "There is no option --constructor"],
  ["x -undefined", "There is no option -undefined"],
  ["x --format", "needs a value: csv, json"],
  ["x --format xml", 'is one of csv, json, not "xml"'],
  ["x --count 1 --count 2", "given twice"],
  ["x --yes=no", "takes no value"],
])("%j is refused", (line, reason) => {
  expect(() => parse(line)).toThrow(reason);
});
