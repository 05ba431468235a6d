import { clientOf, createCluster } from "../runtime/queue/support.ts";
import { BIN, cleanEnv, createProject } from "../support/project.ts";
import { until } from "../support/servers.ts";

// Jobs and tests speak through files: a job notes what it does in marks/<key>, and waits for gates/<key>.
const JOB_API = `import { appendFileSync, existsSync } from "node:fs";
import { type } from "arktype";
import { allowAny, defineApi } from "mindoff";

export default defineApi({
  method: "post",
  mode: "queue",
  permissions: [allowAny],
  rateLimit: null,
  queueLimits: { detail: null, cancel: "5/h" },
  payload: type({ key: "string", "waits?": "boolean", "kills?": "boolean" }),
  progressSteps: { begin: { label: "Beginning", percent: 10 }, end: { label: "Ending", percent: 90 } },
  async run({ payload: { key, waits, kills }, progress, signal }) {
    const mark = (word: string) => appendFileSync(\`marks/\${key}\`, \`\${word}\\n\`);
    signal.addEventListener("abort", () => mark("aborted"));
    await progress("begin");
    mark("began");
    while (waits && !existsSync(\`gates/\${key}\`)) await Bun.sleep(20);
    if (kills) process.kill(process.pid, "SIGKILL");
    await progress("end");
    mark("ended");
    return { pid: process.pid };
  },
});
`;

/** A generated project with the queued API shop/job. Each process takes more settings from SETTINGS. */
export async function createQueueProject() {
  const project = await createProject("app shop", "api shop/job --queue");
  project.write("apps/shop/apis/job.ts", JOB_API);
  project.replace("config/settings.ts", "apps: [", '...JSON.parse(process.env.SETTINGS ?? "{}"),\n  apps: [');
  for (const folder of ["marks", "gates"]) project.write(`${folder}/.keep`, "");
  return project;
}

/**
 * A migrated database of its own, with a Redis for that backend, and the real processes that use them.
 * `observer` is a server in this process, for a test that needs only its workers to be real.
 */
export async function deploy(project, backend, settings = {}, variables = {}) {
  const { default: job } = await import(project.path("apps/shop/apis/job.ts"));
  const sqlite = backend === "table" && {
    DATABASE_URL: `sqlite:${project.path(`${crypto.randomUUID()}.sqlite`)}`,
  };
  const cluster = await createCluster(backend, { job }, settings, { ...sqlite, ...variables });
  const env = cluster.variables;
  const children = [];
  const envWith = (own) => ({ ...env, SETTINGS: JSON.stringify({ ...settings, ...own }) });

  async function server(line) {
    const started = await project.serve(line, { env: envWith() });
    children.push(started.child);
    return { ...started, client: clientOf(started.url) };
  }

  /** Does not wait for it to be ready, since a waiting job may kill it first. */
  function worker(ownSettings = {}) {
    const child = Bun.spawn([process.execPath, "--no-orphans", BIN, "worker"], {
      cwd: project.root,
      env: cleanEnv(envWith(ownSettings)),
      stdio: ["ignore", "pipe", "pipe"],
    });
    children.push(child);
    let output = "";
    const reading = [child.stdout, child.stderr].map(async (stream) => {
      for await (const chunk of stream) output += Buffer.from(chunk).toString();
    });
    const exited = Promise.all(reading).then(() => child.exited);
    return {
      child,
      exited,
      output: () => output,
      logged: (text) => until(() => output.includes(text), `a worker to log "${text}"`),
      stop(signal = "SIGTERM") {
        child.kill(signal);
        return exited;
      },
    };
  }

  async function close() {
    for (const child of children) child.kill("SIGKILL");
    await Promise.all(children.map((child) => child.exited));
    await cluster.close();
  }
  const observer = async () => (await cluster.start({ worker: false })).as();
  return {
    redis: cluster.redis,
    login: cluster.login,
    server,
    observer,
    worker,
    close,
    [Symbol.asyncDispose]: close,
  };
}

/** One job's payload, and the means to watch and steer it in whichever process it runs. */
export function jobOf(project, behaviour = {}) {
  const key = crypto.randomUUID();
  const path = `marks/${key}`;
  const marks = () => (project.exists(path) ? project.read(path).trim().split("\n") : []);
  return {
    payload: { key, ...behaviour },
    marks,
    marked: (word, times = 1) =>
      until(() => marks().filter((mark) => mark === word).length >= times, `a job to note "${word}"`),
    release: () => project.write(`gates/${key}`, ""),
  };
}
