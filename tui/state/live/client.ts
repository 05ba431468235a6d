import { existsSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { MindoffError } from "../../../runtime/rules/errors.ts";
import { HostLink, type RequestOptions } from "../processes/host-link.ts";
import type { ProcessList } from "../processes/process-list.ts";
import type { LiveRequest, Operation, QueryOf, ResultOf } from "./protocol.ts";

const OWN_PACKAGE = join(import.meta.dir, "..", "..", "..");
const HOST = relative(OWN_PACKAGE, join(import.meta.dir, "host", "main.ts"));

/** The host must come from the mindoff that the project imports, or it would not know the project's models. */
function hostOf(root: string): string {
  for (let folder = root; folder !== dirname(folder); folder = dirname(folder)) {
    const installed = join(folder, "node_modules", "mindoff");
    if (existsSync(join(installed, HOST))) return join(installed, HOST);
    if (existsSync(installed))
      throw new MindoffError("The project's mindoff is too old for this. Run `mindoff upgrade`.");
  }
  throw new MindoffError("The project's dependencies are not installed. Press i on Home to install them.");
}

/** The loaded project and its database. A child holds them, from the first request until the source changes. */
export class LiveProject {
  /** The database that is not local, and that the person has agreed to write to. */
  agreedTo: string | undefined;
  readonly #processes: ProcessList;
  readonly #root: () => string;
  #link: HostLink<LiveRequest> | undefined;
  #isClosed = false;

  constructor(processes: ProcessList, root: () => string) {
    this.#processes = processes;
    this.#root = root;
  }

  async ask<Name extends Operation>(
    operation: Name,
    query: QueryOf<Name>,
    options?: RequestOptions,
  ): Promise<ResultOf<Name>> {
    return this.#open().request({ operation, query, agreedTo: this.agreedTo }, options);
  }

  /** Starts a call. `stop` reaches the process that makes it, even when a newer one has taken its place. */
  startCall(query: Omit<QueryOf<"call">, "ticket">, options: RequestOptions) {
    const [link, ticket, { agreedTo }] = [this.#open(), crypto.randomUUID(), this];
    return {
      result: link.request<ResultOf<"call">>(
        { operation: "call", query: { ...query, ticket }, agreedTo },
        options,
      ),
      stop: () => void link.send({ operation: "stopCall", query: { ticket }, agreedTo }),
    };
  }

  /** The next request loads the project afresh. */
  reset(): void {
    this.#link?.closeWhenIdle();
    this.#link = undefined;
  }

  /** No process is started from now on. */
  close(): void {
    this.#isClosed = true;
  }

  #open(): HostLink<LiveRequest> {
    if (this.#isClosed) throw new MindoffError("The TUI has been closed.");
    if (this.#link && !this.#link.hasEnded) return this.#link;
    const root = this.#root();
    this.#link = new HostLink(this.#processes, "The project", {
      title: "Project",
      shown: "config/settings.ts",
      args: ["--no-orphans", hostOf(root)],
      cwd: root,
      // It must read the .env files that the dev server reads, and show a token to no proxy.
      env: { NODE_ENV: "development", NO_PROXY: "*", no_proxy: "*" },
    });
    return this.#link;
  }
}
