import { beforeEach } from "bun:test";
import type { RouteEntries, RouteEntry } from "../api/define-app.ts";
import { type ParamValues, pathTo } from "../api/route-table.ts";
import { displayPath } from "../api/url-pattern.ts";
import { authenticate } from "../auth/authenticate.ts";
import { type User, UserModel } from "../auth/models.ts";
import type { AuthApp } from "../auth/routes.ts";
import { createUser, findUser, type NewUser } from "../auth/users.ts";
import type { EntityManager } from "../db/handle.ts";
import { toWireJson } from "../responses/envelope.ts";
import { serverFor } from "../server/create-server.ts";
import { makeCurrent } from "../server/current.ts";
import { Runtime } from "../server/runtime.ts";
import type { Config } from "../settings/define-config.ts";
import { queryString } from "../shared/query-string.ts";
import { TestResponse } from "./test-response.ts";

interface CallOptions<Entry extends RouteEntry> {
  version?: Entry["version"];
  user?: User | null;
  payload?: Entry["types"]["payload"];
  /** Sent as it is, where `payload` would not compile. */
  body?: unknown;
  params?: ParamValues;
  query?: object;
  headers?: Record<string, string>;
}

const projects = new WeakMap<Config, ReturnType<typeof loadForTests>>();

function loadForTests(config: Config) {
  const runtime = new Runtime(config, { mode: "test" });
  const callers = new WeakMap<Request, User>();
  runtime.impersonate = async (call) => {
    const user = callers.get(call.request);
    if (!user) return authenticate(call);
    call.user = await call.em.findOneOrFail(UserModel, user.id);
  };
  return { runtime, callers, server: serverFor(runtime) };
}

export function createTestKit<Settings extends Config>(config: Settings) {
  type Entries = Extract<RouteEntries<Settings["apps"][number] | AuthApp>, RouteEntry>;
  const project = projects.get(config) ?? loadForTests(config);
  projects.set(config, project);
  const { runtime, callers, server } = project;
  let em: EntityManager;

  beforeEach(async () => {
    await runtime.start({ worker: false });
    makeCurrent(runtime);
    await runtime.database.clear();
    for (const kit of runtime.kits) await kit.reset?.(runtime);
    em = runtime.database.fork();
  });

  return {
    get em() {
      return em;
    },

    async call<Name extends Entries["name"]>(
      name: Name,
      options: CallOptions<Extract<Entries, { name: Name }>> = {},
    ) {
      const endpoint = runtime.routes.get(name, options.version);
      const sent = options.body ?? options.payload;
      const request = new Request(
        `http://localhost${pathTo(endpoint, options.params, true)}${queryString(options.query)}`,
        {
          method: endpoint.method.toUpperCase(),
          headers: { "content-type": "application/json", ...options.headers },
          body: sent === undefined ? null : toWireJson(sent),
        },
      );
      if (options.user) callers.set(request, options.user);
      const response = await server.handle(request);
      return new TestResponse<Extract<Entries, { name: Name }>["types"]["result"]>(
        response,
        await response.bytes(),
      );
    },

    async mockUser(details: Partial<NewUser> = {}): Promise<User> {
      const { username = details.is_staff ? "staff" : "user" } = details;
      return (await findUser(em, username)) ?? createUser(em, { ...details, username });
    },

    routes(app: string) {
      return runtime.routes.endpoints
        .filter((endpoint) => endpoint.app === app)
        .map(({ name, version, method, urls }) => ({ name, version, method, urls: urls.map(displayPath) }));
    },
  };
}
