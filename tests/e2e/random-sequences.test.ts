import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { diagnose } from "../../generators/doctor/diagnose.ts";
import { GeneratorError } from "../../generators/errors.ts";
import { readProject } from "../../generators/project/read.ts";
import { createProject } from "../support/project.ts";

const APPS = ["shop", "Blog-2", "data", "test"];
const NAMES = [
  "item",
  "Items",
  "ItemV2",
  "app",
  "kit",
  "type",
  "field",
  "index",
  "Date",
  "class",
  "a_1",
  "a1",
  "payload",
  "User",
];
const FIELDS = [
  "title:string:max=9",
  "size:int:null",
  "cost:decimal",
  "state:enum=a,b",
  "seen:datetime:null",
  "user:fk=auth/User",
  "data:json",
  "scan:file",
  "photo:file:null:max=1",
  "code:slug:unique",
  "mail:email:null:unique",
  "big:bigint:default=7",
  "due:date:default=now",
  "flag:boolean",
  "user:one=auth/User:on_delete=cascade",
];
const METHODS = ["get", "post", "post", "put", "patch", "delete"];
const URLS = ["x/<int:id>", "x/<uuid:id>", "x/:key y", "items/latest"].map((urls) => `--url ${urls}`);
const MODEL_FLAGS = ["", "", "--id int", "--id string", "--soft-delete"];
const ACCESS = ["public", "read", "authenticated", "admin"];

const STYLES = [
  {
    formatter: { indentStyle: "tab", lineWidth: 50, lineEnding: "crlf" },
    javascript: { formatter: { trailingCommas: "none" } },
  },
  {
    formatter: { indentStyle: "space", indentWidth: 4, lineWidth: 200 },
    javascript: { formatter: { quoteStyle: "single", semicolons: "asNeeded" } },
  },
  { formatter: { indentStyle: "space", lineWidth: 80, expand: "never" } },
];

/** A command, from dice, about what the project holds now. */
function commandFor({ apps }, [kind, ...dice]) {
  const pick = (list) => list[dice.pop() % list.length];
  const all = (key) => apps.flatMap((app) => app[key].map(({ name }) => `${app.name}/${name}`));
  const fresh = () => `${pick(apps)?.name}/${pick(NAMES)}`;
  const relation = () =>
    `${pick(["link", "other"])}:${pick(["fk", "m2m", "one"])}=${pick(all("models"))}` +
    pick(["", ":null", ":null:on_delete=set_null", ":on_delete=cascade", ":related=back"]);
  const field = () => (dice.pop() % 3 === 0 ? relation() : pick(FIELDS));
  const access = () => `--access ${pick(ACCESS)}`;
  const fields = apps.flatMap(({ models }) =>
    models.flatMap(({ label, fields }) => fields.map(({ name }) => `${label}.${name}`)),
  );
  const commands = [
    () => `app ${pick(APPS)}`,
    () => `api ${fresh()} ${access()} --method ${pick(METHODS)} ${pick(["", "--queue", ...URLS])}`,
    () =>
      `api ${fresh()} --payload ${pick(FIELDS)} ${pick(FIELDS)} ${pick(["", "--queue", ...URLS])} ${access()} --method ${pick(METHODS)}`,
    () => `api-version ${pick(all("apis"))}`,
    () => `model ${fresh()} ${field()} ${pick(MODEL_FLAGS)}`,
    () => `field ${pick(all("models"))} ${field()}`,
    () => `field ${pick(all("models"))} ${field()}`,
    () => `resource ${fresh()} ${field()} ${field()} ${access()} ${pick(MODEL_FLAGS)}`,
    () => `resource ${fresh()} by:fk=auth/User ${field()} --owner by ${access()} ${pick(MODEL_FLAGS)}`,
    () => `resource ${pick(all("models"))} ${access()} ${pick(["", "", "--path x", "--path all/rows"])}`,
    () => `permission ${fresh()}`,
    () =>
      `remove ${pick([`api ${pick(all("apis"))}`, `resource ${pick(all("resources"))}`, `model ${pick(all("models"))}`])}`,
    () => `remove field ${pick(fields)}`,
    () => (dice.pop() % 4 === 0 ? `remove app ${pick(apps)?.name}` : "undo"),
    () => "format",
  ];
  return commands[kind % commands.length]();
}

async function reformat(project, dice) {
  const { files, assist } = JSON.parse(project.read("biome.json"));
  project.write("biome.json", JSON.stringify({ files, assist, ...STYLES[dice % STYLES.length] }));
  expect((await project.biome("format", "--write", ".")).code).toBe(0);
}

const steps = fc.array(fc.array(fc.noBias(fc.nat(9999)), { minLength: 20, maxLength: 20 }), {
  minLength: 70,
  maxLength: 70,
});
// MINDOFF_SEED tries other sequences.
const SEED = Number(process.env.MINDOFF_SEED ?? 2);

const sequences = await fc.sample(steps, { seed: SEED, numRuns: 2 });

test.each(sequences.map((sequence, number) => [number, sequence]))(
  "random generators, removals and reformatting leave a project that passes: sequence %d",
  async (_, sequence) => {
    await using project = await createProject("app shop");
    const done = [];
    try {
      for (const dice of sequence) {
        const line = commandFor(readProject(project.root), dice);
        const before = project.snapshot();
        done.push(line);
        const refusal = await (line === "format" ? reformat(project, dice[1]) : project.generate(line)).then(
          () => undefined,
          (error) => error,
        );
        if (refusal) {
          expect(refusal).toBeInstanceOf(GeneratorError);
          expect(refusal.message).not.toContain("parse");
          expect(project.snapshot()).toEqual(before);
          done.pop();
        }
        expect(diagnose(project.root)).toEqual([]);
      }
      // Dice that were nearly all refused would prove nothing.
      expect(done.length).toBeGreaterThan(15);
      await project.verify();
    } catch (error) {
      throw new Error(`${error.message}\nAfter:\n${done.join("\n")}`, { cause: error });
    }
  },
  400_000,
);
