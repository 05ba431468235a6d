/** @jsxRuntime automatic @jsxImportSource react */
import { Box } from "ink";
import type { JobStatus } from "../../../runtime/kits/queue/index.ts";
import { messageOf } from "../../../runtime/rules/errors.ts";
import { progressBar } from "../../components/grid.ts";
import { inside, Panel } from "../../components/panel.tsx";
import type { Size } from "../../state/display/size.ts";
import { asText, textLines } from "../../state/display/text.ts";
import { paintMethod, theme } from "../../state/display/theme.ts";
import type { Binding } from "../../state/keys.ts";
import {
  type CallReport,
  type CallRequest,
  type CallResult,
  MAX_CALL_MS,
} from "../../state/live/protocol.ts";
import type { Screen } from "../../state/screen.ts";
import { moveBindings, Scroll } from "../../state/scroll.ts";
import type { Workspace } from "../../state/workspace.ts";
import { JobsScreen } from "../data/jobs.tsx";
import { copyBinding } from "../flows/copy.ts";
import { OutputScreen } from "../output.tsx";
import { bodyLines, duration, headerLines, sizeText, statusText } from "./answer-lines.ts";

interface CallOptions {
  request: Omit<CallRequest, "origin">;
  callerName: string;
  /** Hears of each answer. */
  answered(result: CallResult): void;
  save(result: CallResult): unknown;
}

const DOT = theme.faint(" · ");
const BAR_WIDTH = 20;

/** One call to the dev server: how it is getting on, and then its answer. */
export class CallScreen implements Screen {
  readonly #workspace: Workspace;
  readonly #options: CallOptions;
  readonly #scroll = new Scroll();
  #stop: (() => void) | undefined;
  #result: CallResult | undefined;
  #failure: string | undefined;
  /** Defined once the call has been queued. */
  #steps: JobStatus[] | undefined;
  #isStopping = false;
  #showsHeaders = false;
  #drawn: { key: string; lines: string[] } | undefined;

  constructor(workspace: Workspace, options: CallOptions) {
    this.#workspace = workspace;
    this.#options = options;
  }

  /** Resolves once the call is on its way. */
  async send(): Promise<void> {
    const { stack, live } = this.#workspace;
    const origin = await stack.during("Waiting for the dev server", () => this.#workspace.untilServing());
    // A user who was added for the last call makes the next one too.
    const caller = this.#result?.caller.key ?? this.#options.request.caller;
    this.#result = this.#failure = this.#steps = this.#drawn = undefined;
    const onReport = (report: CallReport) => {
      this.#steps = [...(this.#steps ?? []), ...("status" in report ? [report.status] : [])];
      stack.changed();
    };
    const call = live.startCall(
      { ...this.#options.request, caller, origin },
      { onReport, patienceMs: MAX_CALL_MS * 1.2 },
    );
    this.#isStopping = false;
    this.#stop = () => {
      this.#isStopping = true;
      call.stop();
    };
    void call.result
      .then((result) => {
        this.#result = result;
        this.#options.answered(result);
      })
      .catch((error) => {
        this.#failure = messageOf(error);
      })
      .finally(() => {
        this.#stop = undefined;
        stack.changed();
      });
  }

  closed(): void {
    this.#stop?.();
  }

  bindings(): Binding[] {
    const workspace = this.#workspace;
    const { stack, server } = workspace;
    const [result, stop] = [this.#result, this.#stop];
    const showJobs = () => stack.open(new JobsScreen(workspace, this.#options.request.route.name));
    const around: Binding[] = [
      ...(this.#steps
        ? [{ keys: ["J"], hint: "jobs", help: "Show this API's jobs, to cancel or retry", run: showJobs }]
        : []),
      ...(server
        ? [
            {
              keys: ["o"],
              hint: "log",
              help: "Show the dev server's log",
              run: () => stack.open(new OutputScreen(workspace, server)),
            },
          ]
        : []),
    ];
    const back = { ...stack.backBinding("edit"), help: "Go back to the form" };
    if (stop)
      return [
        {
          keys: ["ctrl+c"],
          label: "^c",
          hint: "stop waiting",
          help: "Stop waiting. A queued job goes on",
          run: stop,
        },
        back,
        ...around,
      ];
    const again = { keys: ["r"], hint: "again", help: "Make the call again", run: () => this.send() };
    if (!result) return [again, back, ...around];
    const toggle = () => {
      this.#showsHeaders = !this.#showsHeaders;
      this.#scroll.top = 0;
    };
    return [
      again,
      back,
      {
        keys: ["t"],
        hint: "save as test",
        help: "Save the call as a test",
        run: () => this.#options.save(result),
      },
      {
        keys: ["h"],
        hint: this.#showsHeaders ? "body" : "headers",
        help: "Show the headers, or the body",
        run: toggle,
      },
      ...around,
      { ...copyBinding(stack, "the body", result.answer.text), hint: "copy" },
      ...moveBindings(this.#scroll),
    ];
  }

  view(size: Size, isFocused: boolean) {
    const { request, callerName } = this.#options;
    const result = this.#result;
    const top = { ...size, height: 4 };
    const body = { ...size, height: size.height - top.height };
    const { width, height } = inside(body);
    const address = `${theme.strong(paintMethod(request.route.method))} ${asText(result?.path ?? request.route.path)}`;
    return (
      <Box flexDirection="column">
        <Panel
          {...top}
          title={`Call as ${asText(result?.caller.name ?? callerName)}`}
          lines={[address, this.#statusLine()]}
        />
        <Panel
          {...body}
          title={result ? (this.#showsHeaders ? "Headers" : "Body") : this.#steps ? "Progress" : "Body"}
          lines={this.#scroll.window(this.#lines(width), height)}
          note={result && sizeText(result.answer.bytes)}
          viewport={this.#scroll}
          focused={isFocused}
        />
      </Box>
    );
  }

  #statusLine(): string {
    if (this.#failure) return theme.bad("✗ No answer");
    if (this.#result) {
      const { answer, ms, job } = this.#result;
      if (!job) return statusText(answer) + DOT + duration(ms);
      const ending = job.isUnfinished
        ? theme.warn("its job has not ended")
        : `ended after ${duration(job.ms)}`;
      return [statusText(answer), `queued in ${duration(ms)}`, ending].join(DOT);
    }
    // On SQLite that waits for a job's open transaction.
    if (this.#isStopping) return `${theme.warn("●")} Stopping, and removing the call's token…`;
    if (!this.#steps) return `${theme.accent("●")} Calling…`;
    const { state = "pending", percent = 0, label } = this.#steps.at(-1) ?? {};
    return `${theme.accent("●")} 202 ${state}  ${progressBar(percent, BAR_WIDTH)} ${percent}%  ${asText(label ?? "")}`;
  }

  #lines(width: number): string[] {
    if (this.#failure) return textLines(this.#failure, width, `${theme.bad("✗")} `);
    const answer = this.#result?.answer;
    if (!answer) {
      const step = ({ state, percent, label }: JobStatus) =>
        `${theme.faint(`${percent}%`.padStart(4))}  ${asText(label ?? state)}`;
      return (this.#steps ?? []).map(step);
    }
    // A long body would be wrapped again at every key.
    const key = `${width} ${this.#showsHeaders}`;
    if (this.#drawn?.key !== key)
      this.#drawn = { key, lines: (this.#showsHeaders ? headerLines : bodyLines)(answer, width) };
    return this.#drawn.lines;
  }
}
