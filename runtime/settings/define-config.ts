import type { App } from "../api/define-app.ts";
import type { Authentication } from "../auth/authentication.ts";
import type { Permission } from "../auth/permission.ts";
import type { Rate } from "../limits/rate.ts";
import type { QueueSettings } from "../queue/settings.ts";
import type { LoggerOptions } from "../server/logger.ts";

export interface AuthSettings {
  /** Serves /v1/auth/register/. Default: false. */
  register: boolean;
  /** How long a token lasts. Default: 30. */
  tokenDays: number;
  /** Default: 8. */
  minPasswordLength: number;
  /** Wrong passwords for one username from one address; from all addresses, ten times as many. Default: "5/m". */
  loginRateLimit: Rate | null;
  /** Wrong credentials from one address, on any API. Default: "30/m". */
  failureRateLimit: Rate | null;
}

export interface CorsSettings {
  /** As in "https://app.example.com", or "*" for all. */
  origins: readonly string[];
  /** Lets browsers send cookies. Not with "*". */
  credentials?: boolean;
  /** How long a browser may keep a preflight's answer. Default: 600. */
  maxAgeSeconds?: number;
}

export interface Config<Apps extends readonly App[] = readonly App[]> {
  apps: Apps;
  /** Shown on the welcome page and in OpenAPI, and part of Redis keys. Default: the name in package.json. */
  name?: string;
  /** The project's folder. Default: the nearest one with a config/settings.ts. */
  root?: string;
  /** For APIs that name none. Default: [tokenAuthentication]. */
  authentication?: readonly Authentication[];
  /** For APIs that name none. Default: [isAuthenticated]. */
  permissions?: readonly Permission[];
  auth?: Partial<AuthSettings>;
  /** Addresses and CIDR ranges whose X-Forwarded-For, X-Forwarded-Proto and X-Request-Id are believed. */
  trustedProxies?: readonly string[];
  cors?: CorsSettings;
  /** Laid over the default response headers; null removes one. */
  headers?: Readonly<Record<string, string | null>>;
  /** Serves /mindoff/openapi.json and /mindoff/docs/. Default: everywhere but in production. */
  docs?: boolean;
  /** Lets mindoff/client learn one route's method and URLs by its exact name. Default: true. */
  routeLookup?: boolean;
  logging?: Partial<LoggerOptions>;
  /** How long requests and jobs get to finish after SIGTERM. Default: 25. */
  shutdownSeconds?: number;
  queue?: Partial<QueueSettings>;
}

/**
 * Declares a project's settings. They are checked when the server starts, and by `mindoff check`.
 *
 * @example
 * export default defineConfig({ apps: [ordersApp], cors: { origins: ["https://shop.example.com"] } });
 */
export function defineConfig<const Apps extends readonly App[]>(config: Config<Apps>): Config<Apps> {
  return config;
}
