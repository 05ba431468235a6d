import { reportStatus } from "../project/dev-status.ts";
import { shellVariables } from "../project/shell-variables.ts";
import { dim, yellow } from "../style.ts";
import { Front } from "./front.ts";
import { type Launch, ServerProcess } from "./server-process.ts";

const LOOK_EVERY_MS = 100;
/** However many files there are, looking takes at most one part in so many of the time. */
const IDLE_PARTS = 100;
const BUSY_PARTS = 10;
const SETTLE_MS = 60;
const MAX_SETTLE_MS = 2000;

/** Runs `mindoff dev` as a child, and again after each change, until a signal ends it. */
export async function superviseDevServer(options: Omit<Launch, "variables">): Promise<void> {
  const launch = { ...options, variables: shellVariables(options.root) };
  const front = new Front(() => look(BUSY_PARTS));
  let server = start();
  let reloading = Promise.resolve();
  let isEnding = false;
  let lastLook = { at: 0, took: 0 };

  function start(previous?: ServerProcess): ServerProcess {
    const started = new ServerProcess(launch, front, previous);
    void started.exited.then((code) => {
      if (started.isOutdated) return;
      started.sources.addMigrations();
      front.release(
        "The server has stopped, and starts again when you save a file. `mindoff dev` shows why.",
      );
      if (code === 0) return;
      console.log(yellow("The server stopped. It starts again when you save a file."));
      reportStatus({ state: "failed" });
    });
    return started;
  }

  function look(parts: number): void {
    const now = performance.now();
    if (server.isOutdated || now - lastLook.at < lastLook.took * parts) return;
    const changes = server.sources.takeChanges();
    lastLook = { at: now, took: performance.now() - now };
    if (changes.length === 0) return;
    server.isOutdated = true;
    front.hold();
    reloading = reload(new Set(changes));
  }

  async function reload(changes: Set<string>): Promise<void> {
    // A generator or a checkout writes many files, and an editor may write one in several steps.
    for (let waited = 0; waited < MAX_SETTLE_MS; waited += SETTLE_MS) {
      await Bun.sleep(SETTLE_MS);
      const more = server.sources.takeChanges();
      if (more.length === 0) break;
      for (const name of more) changes.add(name);
    }
    const [first, ...others] = changes;
    console.log(dim(`Reloading: ${first}${others.length > 0 ? ` and ${others.length} more` : ""} changed.`));
    await front.handedOver();
    await server.stop();
    if (isEnding) return;
    reportStatus({ state: "starting" });
    server = start(server);
  }

  const looking = setInterval(() => look(IDLE_PARTS), LOOK_EVERY_MS);
  await new Promise((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, resolve);
  });
  clearInterval(looking);
  isEnding = server.isOutdated = true;
  front.hold();
  await reloading;
  await server.stop();
  front.close();
}
