/** @jsxRuntime automatic @jsxImportSource react */
import type { JobDetails, JobState } from "../../../runtime/kits/queue/index.ts";
import { gridLines } from "../../components/grid.ts";
import { inside, Panel } from "../../components/panel.tsx";
import type { Size } from "../../state/display/size.ts";
import { asText, listRow, section, spread, table, textLines } from "../../state/display/text.ts";
import { marks, theme } from "../../state/display/theme.ts";
import type { Binding } from "../../state/keys.ts";
import { Latest } from "../../state/latest.ts";
import { type JobPage, PAGE_SIZE } from "../../state/live/protocol.ts";
import type { Screen } from "../../state/screen.ts";
import { ListCursor, moveBindings } from "../../state/scroll.ts";
import type { Workspace } from "../../state/workspace.ts";
import { ask, withConsent } from "../flows/consent.ts";
import { toggleServer } from "../flows/run.ts";
import { MessageScreen } from "../message.tsx";
import { pageBinding, rangeText, waitingLines } from "./pages.ts";

const REFRESH_MS = 1000;

const STATES: Record<JobState, string> = {
  pending: `${theme.faint("○")} pending`,
  running: `${theme.accent("●")} running`,
  completed: marks.good("completed"),
  failed: marks.bad("failed"),
  cancelled: theme.faint("– cancelled"),
};

const TABS = [undefined, ...(Object.keys(STATES) as JobState[])];

const UNITS = [
  ["d", 86_400_000],
  ["h", 3_600_000],
  ["m", 60_000],
] as const;

function span(ms: number): string {
  const [unit, size] = UNITS.find(([, each]) => ms >= each) ?? ["s", 1000];
  return `${Math.max(0, Math.floor(ms / size))}${unit}`;
}

function noteOf({ state, label, percent, dueAt, error }: JobDetails): string {
  const wait = dueAt && dueAt.getTime() > Date.now() && `Due in ${span(dueAt.getTime() - Date.now())}.`;
  const step = state === "running" && label && `${percent}% ${label}`;
  return asText([step, wait, state !== "completed" && error?.slice(0, 300)].filter(Boolean).join(" "));
}

function jobLines(job: JobDetails, width: number): string[] {
  const time = (date: Date | null) => date && `${date.toISOString().slice(0, 19).replace("T", " ")} UTC`;
  const facts = Object.entries({
    Id: job.id,
    State: STATES[job.state] + (job.failure ? theme.faint(` · ${job.failure}`) : ""),
    Step: job.label && `${job.percent}% ${asText(job.label)}`,
    Queue: asText(job.queue),
    Attempts: `${job.attempts}`,
    Owner: job.ownerId,
    Created: time(job.createdAt),
    Due: time(job.dueAt),
    Started: time(job.startedAt),
    Finished: time(job.finishedAt),
  }).flatMap(([name, value]) => (value ? [[theme.faint(name), value]] : []));
  return [
    ...table(facts, width),
    ...section("Latest error", job.error ? textLines(job.error, width, "  ") : []),
  ];
}

/** The queue's jobs, the newest first. The list keeps itself current. */
export class JobsScreen implements Screen {
  readonly #workspace: Workspace;
  readonly #name: string | undefined;
  readonly #jobs: Latest<JobPage>;
  readonly #cursor = new ListCursor(() => this.#jobs.value?.jobs ?? []);
  readonly #timer: Timer;
  #state: JobState | undefined;
  #page = 0;

  /** `name` is a job's or a queued API's. Without it, all are listed. */
  constructor(workspace: Workspace, name?: string) {
    this.#workspace = workspace;
    this.#name = name;
    this.#jobs = new Latest(() => this.#fetch(), workspace.stack.changed);
    // A project that does not load would cost a process at every try.
    const isWatched = () => workspace.stack.top === this && !this.#jobs.isLoading && !this.#jobs.failure;
    this.#timer = setInterval(() => isWatched() && this.#jobs.load(), REFRESH_MS).unref();
  }

  shown(): void {
    void this.#jobs.load();
  }

  closed(): void {
    clearInterval(this.#timer);
  }

  bindings(): Binding[] {
    const { stack, server } = this.#workspace;
    const job = this.#cursor.selected;
    const hasMore = (this.#page + 1) * PAGE_SIZE < (this.#jobs.value?.total ?? 0);
    const details = (shown: JobDetails) =>
      stack.open(
        new MessageScreen(stack, { title: asText(shown.name), lines: (width) => jobLines(shown, width) }),
      );
    const onJob: Binding[] = job
      ? [
          { keys: ["enter"], hint: "open", help: "Show the job, and its error", run: () => details(job) },
          {
            keys: ["r"],
            hint: job.canRetry ? "retry" : undefined,
            help: "Retry a failed or cancelled job",
            run: () => this.#change(job, "retry"),
          },
          {
            keys: ["x"],
            hint: job.canCancel ? "cancel" : undefined,
            help: "Cancel a pending or running job",
            run: () => this.#cancel(job),
          },
        ]
      : [{ keys: ["r"], help: "Read the jobs again", run: () => this.#jobs.load() }];
    const serve = {
      keys: ["s"],
      hint: "serve",
      help: "Start the dev server, which runs the jobs",
      run: () => toggleServer(this.#workspace),
    };
    return [
      ...onJob,
      {
        keys: ["right", "left", "tab", "shift+tab", "l", "h"],
        label: "←→",
        hint: "state",
        help: "Show the jobs in another state",
        run: ({ name }) => this.#showState(["right", "tab", "l"].includes(name) ? 1 : -1),
      },
      pageBinding(this.#page, hasMore, (page) => this.#turnTo(page)),
      stack.backBinding(),
      ...(server?.isRunning ? [] : [serve]),
      ...moveBindings(this.#cursor),
    ];
  }

  view(size: Size, isFocused: boolean) {
    const { width, height } = inside(size);
    const { value } = this.#jobs;
    const tabs = TABS.map((state) =>
      (state === this.#state ? theme.selected : theme.faint)(` ${state ?? "all"} `),
    );
    const isWaiting =
      !this.#workspace.server?.isRunning && value?.jobs.some(({ state }) => state === "pending");
    const heading = spread(tabs.join(""), isWaiting ? theme.warn("▲ no dev server") : "", width);
    return (
      <Panel
        {...size}
        title={`Jobs${this.#name ? ` of ${this.#name}` : ""}${this.#state ? ` · ${this.#state}` : ""}`}
        lines={[heading, "", ...this.#lines({ width, height: height - 2 }, isFocused)]}
        note={value && rangeText(this.#page, value.jobs.length, value.total.toLocaleString("en"))}
        viewport={this.#cursor}
        focused={isFocused}
      />
    );
  }

  #lines({ width, height }: Size, isFocused: boolean): string[] {
    const { value, failure } = this.#jobs;
    if (!value) return waitingLines(failure, width);
    const { jobs } = value;
    if (jobs.length === 0) return [theme.faint(`  No ${this.#state ? `${this.#state} ` : ""}jobs.`)];
    const columns = [
      { title: "State", most: 11 },
      { title: "Name", most: Math.floor(width / 3) },
      { title: "Age", most: 5, isNumber: true },
      { title: "Tries", most: 5, isNumber: true },
      { title: "Note", most: width },
    ];
    const age = ({ createdAt }: JobDetails) => span(Date.now() - createdAt.getTime());
    const cells = jobs.map((job) => [
      STATES[job.state],
      asText(job.name),
      age(job),
      `${job.attempts}`,
      noteOf(job),
    ]);
    const { heading, lines } = gridLines(columns, cells, width - 2);
    const draw = (job: JobDetails, isSelected: boolean) =>
      listRow(lines[jobs.indexOf(job)] ?? "", width, isSelected, isFocused);
    return [`  ${heading}`, ...this.#cursor.window(height - 1, draw)];
  }

  /** New jobs push the others down, and the selection goes with its job. */
  async #fetch(): Promise<JobPage> {
    const page = await this.#workspace.live.ask("jobs", {
      name: this.#name,
      state: this.#state,
      page: this.#page,
    });
    const place = page.jobs.findIndex(({ id }) => id === this.#cursor.selected?.id);
    if (place >= 0) this.#cursor.index = place;
    return page;
  }

  async #turnTo(page: number): Promise<void> {
    this.#page = page;
    await this.#jobs.load();
    this.#cursor.index = 0;
  }

  #showState(direction: 1 | -1): Promise<void> {
    this.#state = TABS.at((TABS.indexOf(this.#state) + direction) % TABS.length);
    return this.#turnTo(0);
  }

  #cancel(job: JobDetails): unknown {
    const run = () => this.#change(job, "cancel");
    const text = `Cancel this ${job.state} job of ${asText(job.name)}? y/n`;
    return job.canCancel
      ? ask(this.#workspace.stack, { title: "Cancel", text, hint: "yes, cancel it", run })
      : run();
  }

  #change({ id }: JobDetails, change: "retry" | "cancel"): Promise<unknown> {
    const { stack, live } = this.#workspace;
    return withConsent(this.#workspace, "A retry or a cancel acts on its jobs.", async () => {
      const { isDone, message } = await live.ask("changeJob", { id, change });
      await this.#jobs.load();
      stack.notice = (isDone ? marks.good : marks.warn)(asText(message));
    });
  }
}
