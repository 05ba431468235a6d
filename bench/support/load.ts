import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export interface Traffic {
  method: string;
  path: string;
  headers: Record<string, string>;
  body?: string;
}

export interface RunningServer extends AsyncDisposable {
  url: string;
  pid: number;
}

const CONNECTIONS = Number(process.env["BENCH_CONNECTIONS"] ?? 32);

/** Starts a server that listens on PORT, and waits until it answers. */
export async function startServer(command: string[], env: Record<string, string> = {}, cwd?: string) {
  const probe = Bun.listen({ hostname: "127.0.0.1", port: 0, socket: { data() {} } });
  const url = `http://127.0.0.1:${probe.port}`;
  const address = { PORT: `${probe.port}`, GUNICORN_CMD_ARGS: `--bind=127.0.0.1:${probe.port}` };
  const variables = { ...process.env, NODE_ENV: "production", ...address, ...env };
  probe.stop(true);

  const child = Bun.spawn(command, { env: variables, ...(cwd && { cwd }), stdout: "ignore" });
  while (!(await fetch(url).catch(() => undefined))) {
    if (child.exitCode !== null) throw new Error(`${command.join(" ")} exited with ${child.exitCode}.`);
    await Bun.sleep(5);
  }
  async function stop() {
    child.kill();
    await child.exited;
  }
  return { url, pid: child.pid, [Symbol.asyncDispose]: stop } satisfies RunningServer;
}

export function send(url: string, { path, ...request }: Traffic): Promise<Response> {
  return fetch(url + path, request);
}

const lua = (text: string) => `[==[${text}]==]`;

function scriptFor(requests: Traffic[], host: string): string {
  const formatted = requests.map(({ method, path, headers, body }) => {
    const named = Object.entries({ Host: host, ...headers }).map(
      ([name, value]) => `["${name}"] = ${lua(value)}`,
    );
    return `wrk.format("${method}", ${lua(path)}, { ${named.join(", ")} }, ${body ? lua(body) : "nil"})`;
  });
  return `local requests, sent = { ${formatted.join(",\n")} }, 0
    function request()
      sent = sent + 1
      return requests[sent % #requests + 1]
    end`;
}

/** Requests a second under wrk, which is light enough to leave the server a core of its own. They are sent in turn. */
export async function requestsPerSecond(url: string, requests: Traffic[], seconds: number): Promise<number> {
  if (!Bun.which("wrk"))
    throw new Error("The HTTP benchmarks need wrk on the PATH. Install the wrk package.");
  const folder = mkdtempSync(join(tmpdir(), "mindoff-bench-"));
  const script = join(folder, "request.lua");
  await Bun.write(script, scriptFor(requests, new URL(url).host));
  const report = await Bun.$`wrk -t1 -c${CONNECTIONS} -d${seconds}s -s ${script} ${url}`.text();
  rmSync(folder, { recursive: true });
  if (/Non-2xx|Socket errors/.test(report)) throw new Error(`Some requests failed:\n${report}`);
  return Number(/Requests\/sec:\s+([\d.]+)/.exec(report)?.[1]);
}
