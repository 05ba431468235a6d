import { BIN, type TestProject } from "../../tests/support/project.ts";
import { type Contender, compare, timed } from "../support/compare.ts";
import { startServer } from "../support/load.ts";
import { projectWithApis } from "./large-project.ts";

async function starting(
  name: string,
  project: TestProject,
  command = [process.execPath, BIN, "start"],
): Promise<Contender> {
  await project.mindoff("migrate");
  return {
    name,
    async run() {
      const started = await timed(() => startServer(command, {}, project.root));
      await using server = started.answer;
      return { figure: started.figure, answer: (await fetch(`${server.url}/v1/shop/action_49/`)).status };
    },
  };
}

await using small = await projectWithApis(50);
await using large = await projectWithApis(500);
await small.mindoff("build");
await compare({
  title: "Server start, until the first answer",
  unit: "ms",
  higherIsBetter: false,
  contenders: [
    await starting("50 APIs", small),
    await starting("500 APIs", large),
    await starting("50 APIs, as an executable", small, [small.path("dist/server")]),
  ],
});
