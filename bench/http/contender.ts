import { join } from "node:path";
import type { Contender } from "../support/compare.ts";
import { requestsPerSecond, send, startServer, type Traffic } from "../support/load.ts";

export const onBun = (name: string, ...flags: string[]) => [
  process.execPath,
  join(import.meta.dir, "servers", `${name}.ts`),
  ...flags,
];

/** A fresh server each round, warmed up first. Its answer is its body, and that it refuses a bad request. */
export function httpContender(
  name: string,
  command: string[],
  { good, bad, env, cwd }: { good: Traffic; bad: Traffic; env: Record<string, string>; cwd?: string },
): Contender {
  return {
    name,
    async run() {
      await using server = await startServer(command, env, cwd);
      const answer = {
        body: await (await send(server.url, good)).json(),
        refuses: !(await send(server.url, bad)).ok,
      };
      await requestsPerSecond(server.url, [good], 2);
      return { figure: await requestsPerSecond(server.url, [good], 3), answer };
    },
  };
}
