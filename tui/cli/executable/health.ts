import { readEnvironment } from "../../../runtime/core/environment.ts";
import { MindoffError, messageOf, problemsError } from "../../../runtime/rules/errors.ts";
import { defineCliCommand } from "../command.ts";

const TIMEOUT_MS = 4000;
const LOOPBACK: Record<string, string> = { "0.0.0.0": "127.0.0.1", "::": "::1" };

export default defineCliCommand({
  details:
    "It prints the answer of /mindoff/health/ on HOST and PORT, and exits with 1 unless that is a 200.",
  examples: ["mindoff health"],
  async run() {
    const problems: string[] = [];
    const { host, port } = readEnvironment(process.env, problems);
    if (problems.length > 0) throw problemsError("The environment", problems);
    const address = LOOPBACK[host] ?? host;
    const url = `http://${address.includes(":") ? `[${address}]` : address}:${port}/mindoff/health/`;
    // A container's HTTP_PROXY is for other hosts.
    for (const name of ["NO_PROXY", "no_proxy"]) process.env[name] = "*";
    const response = await fetch(url, { redirect: "manual", signal: AbortSignal.timeout(TIMEOUT_MS) }).catch(
      (error) => {
        throw new MindoffError(`${url} does not answer: ${messageOf(error)}`);
      },
    );
    console.log(await response.text());
    return response.status === 200 ? 0 : 1;
  },
});
