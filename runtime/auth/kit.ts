import type { Kit } from "../server/kit.ts";
import { TokenModel, UserModel } from "./models.ts";
import { AUTH_APIS } from "./routes.ts";

export const authKit: Kit = {
  name: "auth",
  models: [UserModel, TokenModel],
  routes: ({ settings }) =>
    Object.entries(AUTH_APIS)
      .filter(([key]) => key !== "register" || settings.auth.register)
      .map(([key, api]) => ({ app: "auth", key, api })),
};
