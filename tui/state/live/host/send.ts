import { followJob, jobPath } from "../../../../runtime/client/follow.ts";
import { Transport } from "../../../../runtime/client/transport.ts";
import { MindoffError, messageOf } from "../../../../runtime/rules/errors.ts";
import { type Answer, type CallReport, type CallRequest, type CallResult, MAX_CALL_MS } from "../protocol.ts";
import { readAnswer } from "./answer.ts";
import { describeCaller, findOrAddCaller, withCredentials } from "./callers.ts";
import { KnownRows } from "./known-rows.ts";
import { fillRequest } from "./request.ts";
import { scenarioOf } from "./scenario.ts";
import type { Subject } from "./subject.ts";

interface Watcher {
  signal: AbortSignal;
  report(report: CallReport): void;
}

type Headers = Record<string, string>;

// A redirect is an answer to show, and following one could take the token elsewhere.
const send = (url: string, init: RequestInit) => fetch(url, { ...init, redirect: "manual" });

/** Follows a job as the client does. It gives the job's own answer, or nothing once it is told to stop. */
async function jobAnswer(baseUrl: string, headers: Headers, id: string, { signal, report }: Watcher) {
  let last: Promise<Answer> | undefined;
  async function sendAndKeep(url: string, init: RequestInit): Promise<Response> {
    const response = await send(url, init);
    if (!url.endsWith("/stream/")) last = readAnswer(response.clone() as Response);
    return response;
  }
  const transport = new Transport({ baseUrl, headers, fetch: sendAndKeep });
  return followJob(transport, jobPath({ queue_id: id }), {
    signal,
    onProgress: (status) => report({ status }),
  }).then(
    () => last,
    () => undefined,
  );
}

/** Makes one real request to the dev server, and follows the job that it queues. */
export async function sendCall(
  subject: Subject,
  request: CallRequest,
  watcher: Watcher,
): Promise<CallResult> {
  const { runtime, endpoint, wrapper } = subject;
  const { origin } = request;
  const filled = await fillRequest(subject, request);
  const user = await findOrAddCaller(runtime, request.caller);
  // Before the call, which may change or delete the rows that it names.
  const scenario = await scenarioOf(new KnownRows(subject, user), filled).catch(messageOf);
  const signal = AbortSignal.any([watcher.signal, AbortSignal.timeout(MAX_CALL_MS)]);
  const known = { path: filled.path, caller: describeCaller(user), scenario };

  return withCredentials(subject, user, async (credentials) => {
    const headers = { ...filled.headers, ...credentials };
    const payload = wrapper ? { [wrapper]: filled.payload } : filled.payload;
    const started = performance.now();
    const response = await new Transport({ baseUrl: origin, headers, fetch: send })
      .send(endpoint.method, filled.path, { payload, signal })
      .catch((error) => {
        const cause = signal.aborted
          ? "The call was stopped before its answer came"
          : "The dev server did not answer";
        throw new MindoffError(signal.aborted ? `${cause}.` : `${cause}: ${messageOf(error)}`);
      });
    const answer = await readAnswer(response);
    const ms = performance.now() - started;
    const id = /\/mindoff\/queue\/([\da-f-]{36})\/$/.exec(response.headers.get("location") ?? "")?.[1];
    if (response.status !== 202 || !id) return { ...known, ms, answer };

    watcher.report({ queued: id, ms });
    const final = await jobAnswer(origin, headers, id, { ...watcher, signal });
    const job = { id, ms: performance.now() - started, isUnfinished: !final };
    return { ...known, ms, answer: final ?? answer, job };
  });
}
