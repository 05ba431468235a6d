import { challengeOf } from "../core/authentication.ts";
import { Call } from "../core/call.ts";
import type { App } from "../core/define-app.ts";
import { replyForError } from "../core/failure.ts";
import { allowedMethods, matchRequest, rawPath } from "../core/match.ts";
import { runPipeline } from "../core/pipeline.ts";
import { setRateHeaders } from "../core/rate-limit.ts";
import { type Connection, Visit } from "../core/request/visit.ts";
import { watchStream } from "../core/responses/broken-stream.ts";
import { ContentReply, JsonReply } from "../core/responses/respond.ts";
import type { Contract } from "../core/responses/shape.ts";
import { shapersOf } from "../core/responses/shapers.ts";
import type { Candidate } from "../core/route-table.ts";
import type { Runtime } from "../core/runtime.ts";
import { defaultPrefix, pathBelow } from "../rules/app-prefix.ts";
import { messageOf } from "../rules/errors.ts";
import { displayPath } from "../rules/url-pattern.ts";
import { isPreflight, setCorsHeaders } from "./cors.ts";

/** Nobody receives it. It is for the log, where nginx uses the same number. */
const CALLER_HUNG_UP = 499;

/** Answers a request that the router found a path for. It never throws. */
export async function handleRouted(
  runtime: Runtime,
  candidates: readonly Candidate[],
  request: Request,
  connection: Connection,
): Promise<Response> {
  const startedAt = runtime.log.logsRequests ? performance.now() : 0;
  const visit = new Visit(request, connection, runtime.proxies);
  if (runtime.log.logsRequests) visit.rememberPeer();
  let call: Call | undefined;
  let response: Response | Promise<Response>;
  try {
    if (runtime.settings.cors && isPreflight(request)) {
      response = new Response(null, { status: 204, headers: { allow: allowedMethods(candidates) } });
    } else if (runtime.settings.answerOptions && request.method === "OPTIONS") {
      const allow = `${allowedMethods(candidates).replace("GET", "GET, HEAD")}, OPTIONS`;
      response = new Response(null, { status: 204, headers: { ...runtime.settings.headers, allow } });
    } else {
      const { endpoint, params, refusal } = matchRequest(runtime, candidates, request);
      if (!runtime.isStarted) await runtime.start();
      call = new Call(runtime, endpoint, visit, params);
      const result = await runPipeline(call, refusal);
      response = runtime.renderer.render(result, visit.id, endpoint.contract);
      if (response instanceof Promise) response = await response;
      if (response.status < 400) call.refuseUnsavedChanges();
      if (result instanceof Response || result instanceof ContentReply) {
        if (call.spool) response = call.spool.keepFor(response, request.signal);
        response = watchStream(response, (error, sent_bytes) => {
          const fields = { request_id: visit.id, route: endpoint.name, sent_bytes, error };
          if (!request.signal.aborted) runtime.log.error("The download broke off.", fields);
          // A caller in this process, such as a test, may see why.
          return connection ? undefined : error;
        });
      }
    }
  } catch (error) {
    response = renderFailure(runtime, visit, error, (call ?? candidates[0])?.endpoint.contract, call);
  }
  if (call?.spool) await call.spool.end();
  return finish(runtime, visit, response, startedAt, call);
}

/** Answers a request outside the routes with what `answer` gives or throws. */
export async function handleUnrouted(
  runtime: Runtime,
  request: Request,
  connection: Connection,
  answer: () => unknown,
): Promise<Response> {
  const startedAt = performance.now();
  const visit = new Visit(request, connection, runtime.proxies);
  const contract = contractAt(runtime, rawPath(request));
  try {
    return finish(
      runtime,
      visit,
      await runtime.renderer.render(await answer(), visit.id, contract),
      startedAt,
    );
  } catch (error) {
    return finish(runtime, visit, renderFailure(runtime, visit, error, contract), startedAt);
  }
}

/** A path that no route serves is answered as the app with the longest prefix of it would. */
function contractAt({ apps, settings }: Runtime, path: string): Contract | undefined {
  const depthOf = ({ name, prefix = defaultPrefix(name) }: App) =>
    pathBelow(prefix, path)?.length ?? Infinity;
  const [app] = apps.filter((each) => depthOf(each) < Infinity).sort((a, b) => depthOf(a) - depthOf(b));
  const shapers = path.startsWith("/mindoff/") ? undefined : shapersOf(settings.envelope, app?.envelope);
  return shapers && { shapers, isDelete: false };
}

function renderFailure(
  runtime: Runtime,
  visit: Visit,
  thrown: unknown,
  contract: Contract | undefined,
  call?: Call,
): Response {
  const fields = { request_id: visit.id, route: call?.endpoint.name };
  let error = thrown;
  try {
    const reply = replyForError(error);
    if (reply) {
      const response = runtime.renderer.json(reply, visit.id, contract);
      const cause = error instanceof Error && error.cause ? error.cause : error;
      if (response.status >= 500)
        runtime.log.warn(`Answered ${reply.code}.`, { ...fields, cause: messageOf(cause) });
      return response;
    }
  } catch (renderError) {
    error = renderError;
  }
  // Reading the body of a caller who hung up fails, and that is no fault of the server.
  const hungUp = visit.request.signal.aborted && error instanceof Error && error.name === "AbortError";
  if (hungUp) return new Response(null, { status: CALLER_HUNG_UP });
  runtime.log.error("The request failed.", { ...fields, error });
  const fault = new JsonReply("UNEXPECTED_ERR", undefined);
  try {
    return runtime.renderer.json(fault, visit.id, contract);
  } catch {
    // It is the project's own failure function that fails.
    return runtime.renderer.json(fault, visit.id, { shapers: {}, isDelete: false });
  }
}

function finish(
  runtime: Runtime,
  visit: Visit,
  response: Response,
  startedAt: number,
  call?: Call,
): Response {
  const { headers, status } = response;
  const { request } = visit;
  headers.set("x-request-id", visit.id);
  if (call?.quota) setRateHeaders(headers, call.quota);
  if (status === 401 && !headers.has("www-authenticate")) {
    headers.set("www-authenticate", challengeOf(call?.endpoint.authentication ?? []));
  }
  if (runtime.settings.cors) setCorsHeaders(runtime.settings.cors, request, headers);
  if (runtime.log.logsRequests) {
    runtime.log.request({
      request_id: visit.id,
      method: request.method,
      path: loggedPath(request, call),
      route: call?.endpoint.name ?? null,
      status,
      duration_ms: Math.round((performance.now() - startedAt) * 10) / 10,
      user_id: call?.caller?.id ?? null,
      address: visit.address,
    });
  }
  return response;
}

/** The query string may hold secrets, and a job's id is one, so neither is logged. */
function loggedPath(request: Request, call: Call | undefined): string {
  const pattern = call?.endpoint.builtIn && call.endpoint.urls[0];
  if (pattern && pattern.params.length > 0) return displayPath(pattern);
  return rawPath(request).slice(0, 500);
}
