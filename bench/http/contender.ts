import { join } from "node:path";
import type { Contender } from "../support/compare.ts";
import { requestsPerSecond, send, startServer, type Traffic } from "../support/load.ts";

export interface Trial {
  requests: [Traffic, ...Traffic[]];
  bad: Traffic;
  env: Record<string, string>;
}

export const onBun = (name: string, ...flags: string[]) => [
  process.execPath,
  join(import.meta.dir, "servers", `${name}.ts`),
  ...flags,
];

/** A fresh server each round, warmed up first. Its answer is its body, and that it refuses a bad request. */
export function httpContender(name: string, command: string[], { requests, bad, env }: Trial): Contender {
  return {
    name,
    async run() {
      await using server = await startServer(command, env);
      const answer = {
        body: await (await send(server.url, requests[0])).json(),
        refuses: !(await send(server.url, bad)).ok,
      };
      await requestsPerSecond(server.url, requests, 2);
      return { figure: await requestsPerSecond(server.url, requests, 3), answer };
    },
  };
}
