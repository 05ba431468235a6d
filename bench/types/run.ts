import { projectWithApis } from "../project/large-project.ts";
import { median, timed } from "../support/compare.ts";

const ROUNDS = Number(process.env["BENCH_ROUNDS"] ?? 3);

/** Calls every API, and ends with a mistake that the checker must still find. */
function clientSource(count: number): string {
  const calls = Array.from(
    { length: count },
    (_call, index) => `await api.call("shop__action_${index}", { payload: { name_${index}: "a", qty: 1 } });`,
  );
  return [
    'import { createClient } from "mindoff/client";',
    'import type settings from "./config/settings.ts";',
    "const api = createClient<typeof settings>();",
    ...calls,
    "// @ts-expect-error",
    'await api.call("shop__action_0", { payload: { name_1: "a", qty: 1 } });',
  ].join("\n");
}

console.log(`\ntsc on a generated project, its tests, and a client call of every API (median of ${ROUNDS})`);
for (const count of [50, 500]) {
  await using project = await projectWithApis(count);
  project.write("front-end.ts", clientSource(count));
  const seconds = [];
  let report = "";
  for (let round = 0; round < ROUNDS; round++) {
    const { figure, answer } = await timed(() => project.bun("run typecheck --extendedDiagnostics"));
    if (answer.code !== 0) throw new Error(answer.output);
    seconds.push(figure / 1000);
    report = answer.output;
  }
  const instantiations = Number(/Instantiations:\s+(\d+)/.exec(report)?.[1]).toLocaleString("en");
  const megabytes = Math.round(Number(/Memory used:\s+(\d+)K/.exec(report)?.[1]) / 1024);
  console.log(
    `  ${`${count}`.padStart(3)} APIs  ${median(seconds).toFixed(1)} s, ${megabytes} MB, ${instantiations} instantiations`,
  );
}
