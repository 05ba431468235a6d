import { DEVELOPMENT_FLAG } from "../../../runtime/core/environment.ts";
import { messageOf } from "../../../runtime/rules/errors.ts";
import { OWN_BIN } from "../handover.ts";
import type { Front } from "./front.ts";
import { type ServerMessage, SUPERVISOR, type SupervisorMessage } from "./messages.ts";
import { Sources } from "./sources.ts";

// Long enough to close the database; a reload does not wait for slow requests or jobs.
const STOP_GRACE_MS = 1500;

export interface Launch {
  root: string;
  variables: Record<string, string | undefined>;
  bunFlags: readonly string[];
  flags: readonly string[];
}

/** One run of `mindoff dev` as a child, which tells what it imports and where it listens. */
export class ServerProcess {
  readonly sources: Sources;
  readonly exited: Promise<number>;
  /** A file has changed since it started, so it gets no new request. */
  isOutdated = false;
  readonly #child: Bun.Subprocess;
  readonly #front: Front;
  readonly #introductions = new Map<number, PromiseWithResolvers<void>>();
  #hasEnded = false;

  constructor({ root, variables, bunFlags, flags }: Launch, front: Front, previous?: ServerProcess) {
    this.#front = front;
    this.sources = new Sources(root, previous?.sources);
    this.#child = Bun.spawn([process.execPath, "--no-orphans", ...bunFlags, OWN_BIN, "dev", ...flags], {
      cwd: root,
      env: { ...variables, NODE_ENV: "development", [DEVELOPMENT_FLAG]: "1", [SUPERVISOR]: `${process.pid}` },
      stdio: ["ignore", "inherit", "inherit"],
      ipc: (message) => this.#receive(message),
    });
    this.exited = this.#child.exited.finally(() => {
      this.#hasEnded = true;
      for (const { reject } of this.#introductions.values()) reject();
    });
  }

  async stop(): Promise<void> {
    this.#child.kill("SIGTERM");
    const lastResort = setTimeout(() => this.#child.kill("SIGKILL"), STOP_GRACE_MS);
    await this.exited;
    clearTimeout(lastResort);
  }

  #send(message: SupervisorMessage): void {
    try {
      this.#child.send(message);
    } catch {
      // It has ended, which `exited` tells.
    }
  }

  #receive(message: ServerMessage | undefined): void {
    switch (message?.mindoff) {
      case "imported":
        this.sources.addFile(message.path, message.stamp);
        break;
      case "missing":
        this.sources.addMissing(message);
        break;
      case "ready":
        void this.#open(message);
        break;
      case "introduced":
        this.#introductions.get(message.relayPort)?.resolve();
        this.#introductions.delete(message.relayPort);
    }
  }

  async #open({ host, port, innerPort }: Extract<ServerMessage, { mindoff: "ready" }>): Promise<void> {
    try {
      this.#send({ mindoff: "open", port: await this.#front.open(host, port) });
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      return this.#send({ mindoff: "cannot open", code, message: `${messageOf(error)}.` });
    }
    if (this.isOutdated || this.#hasEnded) return;
    this.#front.release({ port: innerPort, introduce: (from, caller) => this.#introduce(from, caller) });
  }

  #introduce(relayPort: number, caller: Bun.SocketAddress): Promise<void> {
    if (this.#hasEnded) return Promise.reject();
    const introduction = Promise.withResolvers<void>();
    this.#introductions.set(relayPort, introduction);
    this.#send({ mindoff: "caller", relayPort, caller });
    return introduction.promise;
  }
}
