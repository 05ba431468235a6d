import type { Kit } from "../server/kit.ts";
import { blockedAddresses } from "./authenticate.ts";
import { AUTH_MIGRATIONS } from "./migrations.ts";
import { TokenModel, UserModel } from "./models.ts";
import { AUTH_APIS } from "./routes.ts";

export const authKit: Kit = {
  name: "auth",
  models: [UserModel, TokenModel],
  migrations: AUTH_MIGRATIONS,
  routes: ({ settings }) =>
    Object.entries(AUTH_APIS)
      .filter(([key]) => key !== "register" || settings.auth.register)
      .map(([key, api]) => ({ app: "auth", key, api })),
  reset: (runtime) => runtime.service(blockedAddresses).clear(),
};
