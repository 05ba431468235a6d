import type { Runtime } from "../server/runtime.ts";
import { ApiError, type FieldError, MindoffValidationError } from "../shared/errors.ts";
import type { Endpoint } from "./endpoint.ts";
import type { Candidate } from "./route-table.ts";
import { CONVERTERS, type UrlPattern } from "./url-pattern.ts";

/** The router's parameters, by position. One that it could not decode is null. */
export type RouterParams = Readonly<Record<string, string | null | undefined>> | undefined;

export interface Match {
  endpoint: Endpoint;
  params: Record<string, string | number>;
  /** Kept for after authentication and the rate limit, which a malformed URL must not skip. */
  refusal?: ApiError;
}

/** Picks, of the endpoints at one path, the one for this method whose parameter types fit. */
export function matchRequest(
  runtime: Runtime,
  candidates: readonly Candidate[],
  request: Request,
  routerParams: RouterParams,
): Match {
  const method = request.method === "HEAD" ? "get" : request.method.toLowerCase();
  let nearest: Match | undefined;
  for (const { endpoint, pattern } of candidates) {
    if (endpoint.method !== method) continue;
    const { params, errors } = readParams(pattern, routerParams);
    if (!errors) return { endpoint, params };
    nearest = { endpoint, params, refusal: new MindoffValidationError(errors) };
  }
  if (nearest) return nearest;

  const versions = runtime.routes.versionsAt(new URL(request.url).pathname, method);
  const version = candidates[0]?.endpoint.version;
  if (version && versions.length > 0 && !versions.includes(version)) throw unknownVersion(versions);
  throw new ApiError("INVALID_METHOD", { headers: { allow: allowedMethods(candidates) } });
}

export function allowedMethods(candidates: readonly Candidate[]): string {
  return [...new Set(candidates.map(({ endpoint }) => endpoint.method.toUpperCase()))].join(", ");
}

export function unknownVersion(versions: readonly number[]): ApiError {
  return new ApiError("INVALID_API_VERSION", { data: { available_versions: versions } });
}

function readParams(pattern: UrlPattern, routerParams: RouterParams) {
  const params: Record<string, string | number> = {};
  let errors: FieldError[] | undefined;
  let index = 0;
  for (const { name, kind } of pattern.params) {
    const value = CONVERTERS[kind].read(routerParams?.[`p${index++}`] ?? "");
    if (value !== undefined) params[name] = value;
    else
      errors = [
        ...(errors ?? []),
        { path: name, code: kind, message: `must be ${CONVERTERS[kind].expected}` },
      ];
  }
  return { params, errors };
}
