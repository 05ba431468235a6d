import { chownSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { SQL } from "bun";

function findPostgresFolder() {
  const debian = [...new Bun.Glob("/usr/lib/postgresql/*/bin/initdb").scanSync({ absolute: true })];
  const initdb = debian.sort().at(-1) ?? Bun.which("initdb");
  return initdb ? dirname(initdb) : null;
}

export const postgresFolder = findPostgresFolder();
export const hasPostgres = postgresFolder !== null;
export const hasRedis = Bun.which("redis-server") !== null;

export function freePort() {
  const listener = Bun.listen({ hostname: "127.0.0.1", port: 0, socket: { data() {} } });
  const { port } = listener;
  listener.stop(true);
  return port;
}

/** Polls until `probe` gives something truthy, and returns it. A throw counts as "not yet". */
export async function until(probe, what = "the condition", timeout = 60_000) {
  const deadline = Date.now() + timeout;
  let failure;
  while (Date.now() < deadline) {
    try {
      const result = await probe();
      if (result) return result;
    } catch (error) {
      failure = error;
    }
    await Bun.sleep(25);
  }
  throw new Error(`Gave up waiting for ${what}.`, { cause: failure });
}

const openServers = new Set();
// Kept, since collecting one would close its input.
const waiters = [];

/** `bun test` runs no exit hooks, so the preload calls this when the run ends, or with `--parallel` each file. */
export async function closeAllServers() {
  await Promise.all([...openServers].map((server) => server.close()));
}

/** Runs a shell script once this process has ended, however it ends: the script waits for its input to close. */
export function afterExit(script, ...words) {
  const waiter = Bun.spawn(["sh", "-c", `read _; ${script}`, "sh", ...words], {
    stdio: ["pipe", "ignore", "ignore"],
    detached: true,
  });
  waiter.unref();
  waiters.push(waiter);
}

export async function supervise({ command, folder, stopSignal, isReady, user }) {
  let child;
  const server = {
    async start() {
      if (child) return;
      child = Bun.spawn(command, { cwd: folder, stdout: "ignore", stderr: "ignore", ...user });
      await until(isReady, `${command[0]} to start`);
    },
    async stop() {
      child?.kill(stopSignal);
      await child?.exited;
      child = undefined;
    },
    async restart() {
      await server.stop();
      await server.start();
    },
    async close() {
      await server.stop();
      openServers.delete(server);
      rmSync(folder, { recursive: true, force: true });
    },
    /** For a server that many files share. */
    keepUntilExit() {
      openServers.delete(server);
      child.unref();
      const signal = stopSignal.slice("SIG".length);
      afterExit('kill -s "$1" "$2"; sleep 2; rm -rf "$3"', signal, `${child.pid}`, folder);
    },
  };
  openServers.add(server);
  await server.start();
  return server;
}

// PostgreSQL refuses to run as root.
export function unprivilegedUser() {
  if (process.getuid?.() !== 0) return undefined;
  const id = (flag) => Number(Bun.spawnSync(["id", flag, "nobody"]).stdout.toString());
  return { uid: id("-u"), gid: id("-g") };
}

export async function runSql(url, statement) {
  const sql = new SQL(url, { max: 1, connectionTimeout: 5 });
  try {
    return await sql.unsafe(statement);
  } finally {
    await sql.close();
  }
}

/** A throwaway PostgreSQL on loopback. Its data survives `stop` and `start`; `close` removes it. */
export async function startPostgres({ isDurable = false } = {}) {
  const folder = mkdtempSync(join(tmpdir(), "mindoff-pg-"));
  const user = unprivilegedUser();
  if (user) chownSync(folder, user.uid, user.gid);
  const setup = ["-D", folder, "-U", "mindoff", "-A", "trust", "-E", "UTF8", "--locale=C.UTF-8", "--no-sync"];
  const initdb = Bun.spawn([join(postgresFolder, "initdb"), ...setup], {
    cwd: folder,
    stdout: "ignore",
    stderr: "pipe",
    ...user,
  });
  if ((await initdb.exited) !== 0) throw new Error(`initdb failed: ${await initdb.stderr.text()}`);

  const port = freePort();
  const urlOf = (database) => `postgres://mindoff@127.0.0.1:${port}/${database}`;
  const url = urlOf("postgres");
  const server = await supervise({
    command: [
      join(postgresFolder, "postgres"),
      "-D",
      folder,
      "-p",
      `${port}`,
      "-h",
      "127.0.0.1",
      "-k",
      "",
      ...(isDurable ? [] : ["-F"]),
    ],
    folder,
    user,
    stopSignal: "SIGINT",
    isReady: () => runSql(url, "select 1"),
  });

  let databases = 0;
  async function createDatabase() {
    const name = `db_${++databases}`;
    await runSql(url, `create database ${name}`);
    return urlOf(name);
  }
  return { ...server, url, port, createDatabase };
}

/** A throwaway Redis on loopback. It keeps nothing, so it comes back empty from a restart. */
export async function startRedis() {
  const port = freePort();
  const server = await supervise({
    command: ["redis-server", "--port", `${port}`, "--bind", "127.0.0.1", "--save", "", "--appendonly", "no"],
    folder: mkdtempSync(join(tmpdir(), "mindoff-redis-")),
    stopSignal: "SIGKILL",
    async isReady() {
      const socket = await Bun.connect({ hostname: "127.0.0.1", port, socket: { data() {} } });
      socket.end();
      return true;
    },
  });
  return { ...server, url: `redis://127.0.0.1:${port}`, port };
}
