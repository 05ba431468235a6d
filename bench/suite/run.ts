import { createProject } from "../../tests/support/project.ts";
import { median, timed } from "../support/compare.ts";

const RESOURCES = 50;
const ROUNDS = Number(process.env["BENCH_ROUNDS"] ?? 3);
const FIELDS =
  "title:string:max=200 body:text price:decimal is_live:boolean:default=false author:fk=auth/User";

await using project = await createProject("app shop", "resource shop/Category name:string:unique");
for (let index = 1; index < RESOURCES; index++) {
  await project.generate(`resource shop/Item${index} ${FIELDS} category:fk=shop/Category --owner author`);
}

const runs = [];
for (let round = 0; round < ROUNDS; round++) runs.push(await timed(() => project.test()));
const seconds = runs.map(({ figure }) => figure / 1000);

console.log(`\nbun test in a project with ${RESOURCES} resources, whole process (median of ${ROUNDS})`);
console.log(
  `  ${runs[0]?.answer.passed} tests in ${median(seconds).toFixed(1)} s ` +
    `(${Math.min(...seconds).toFixed(1)} to ${Math.max(...seconds).toFixed(1)})`,
);
