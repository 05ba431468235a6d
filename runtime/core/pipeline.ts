import { ApiError } from "../rules/errors.ts";
import { type Awaitable, andThen } from "../rules/types.ts";
import { authenticate } from "./authenticate.ts";
import type { Call } from "./call.ts";
import { parseBody, parsePayload, parseQuery, readMultipart, refuseBody } from "./input.ts";
import { enforceRate } from "./rate-limit.ts";
import { isMultipart } from "./request/parse-body.ts";
import { readBody } from "./request/read-body.ts";
import { ContentReply } from "./responses/respond.ts";
import { nextTurn } from "./timing/next-turn.ts";

/**
 * Takes a routed request through every check and `run`, and gives what `run` returned.
 * A step is awaited only if it gave a promise: most finish at once, and this is the hot path.
 */
export async function runPipeline(call: Call, paramsRefusal?: ApiError): Promise<unknown> {
  const { endpoint, visit } = call;
  let pending: unknown =
    !endpoint.api.extras.defersAuthentication && (call.runtime.impersonate ?? authenticate)(call);
  if (pending instanceof Promise) await visit.keepOpenFor(pending);
  pending = endpoint.rate && enforceRate(call, endpoint.name, endpoint.rate);
  if (pending instanceof Promise) await pending;
  if (paramsRefusal && !endpoint.api.extras.paramsNameRow) throw paramsRefusal;
  pending = endpoint.isGuarded && call.judge.enforce();
  if (pending instanceof Promise) await visit.keepOpenFor(pending);

  if (!endpoint.takesBody) {
    refuseBody(call);
  } else if (!endpoint.api.extras.streamsBody) {
    visit.expectBody();
    if (isMultipart(call.request.headers)) {
      pending = readMultipart(call);
    } else {
      call.rawBody = await readBody(call.request, endpoint.maxBytes);
      if (visit.isOverSocket) await nextTurn();
      pending = parseBody(call);
    }
    if (pending instanceof Promise) await pending;
  }
  pending = checkInput(call);
  if (pending instanceof Promise) await visit.keepOpenFor(pending);

  const result = endpoint.api.options.mode === "queue" ? call.runtime.enqueue(call) : runApi(call);
  if (result instanceof Promise || result instanceof Response || result instanceof ContentReply)
    visit.keepOpen();
  return result;
}

/** For a worker: checks a call whose `user` and `body` are already set, and runs it. */
export async function replay(call: Call): Promise<unknown> {
  await call.judge.enforce();
  await checkInput(call);
  return runApi(call);
}

function runApi(call: Call): unknown {
  return call.endpoint.api.options.run(call as never);
}

/** Depth and schemas, then payload and object permissions. */
function checkInput(call: Call): Awaitable<void> {
  const { takesBody, api } = call.endpoint;
  parseQuery(call);
  const payload = takesBody && !api.extras.streamsBody ? parsePayload(call) : undefined;
  return andThen(payload, (value) => admit(call, value));
}

function admit(call: Call, payload: unknown): Awaitable<void> {
  const { isGuarded, api } = call.endpoint;
  call.payload = payload;
  if (isGuarded) call.judge = call.judge.withPayload(payload);
  if (api.options.object) return loadObject(call);
  return isGuarded && payload !== undefined ? call.judge.enforce() : undefined;
}

async function loadObject(call: Call): Promise<void> {
  await call.judge.enforce();
  const object = await call.endpoint.api.options.object?.(call as never);
  if (object === null || object === undefined) throw new ApiError("NOT_FOUND");
  await call.judge.enforceOnUnfiltered(object);
  call.object = object;
}
