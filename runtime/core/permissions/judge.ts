import { ApiError, MindoffError } from "../../rules/errors.ts";
import { type Awaitable, andThen, isRecord } from "../../rules/types.ts";
import { contextWith } from "./context-with.ts";
import {
  checksOf,
  type PermissionChecks,
  type PermissionContext,
  type PermissionRule,
  type RowFilter,
} from "./permission.ts";

import { matchesFilter } from "./row-filter.ts";

type Checks = PermissionChecks<never, never>;

/** `open` waits on a payload or a row that is not known, and counts as allowed if none ever comes. */
type Verdict = "allowed" | "open" | Refusal;

interface Refusal {
  message: string | undefined;
  /** A filter leaves the row out, so the caller must not learn that it exists. */
  hidesRow?: true;
}

/** All rows, none, or some. */
type Rows = boolean | RowFilter;

type Answers = Map<Checks, Awaitable<boolean>>;

const isRefusal = (verdict: Verdict): verdict is Refusal => typeof verdict === "object";

function once(answers: Answers, checks: Checks, check: () => Awaitable<unknown>): Awaitable<boolean> {
  const passed = answers.get(checks) ?? andThen(check(), (answer) => answer === true);
  answers.set(checks, passed);
  return passed;
}

/**
 * Applies a permission rule to one call. The whole rule is judged again as each fact becomes known,
 * so that `or` and `not` combine whole permissions. It stays synchronous while the checks do.
 */
export class Judge {
  readonly #rule: PermissionRule;
  readonly #context: PermissionContext;
  #payload: unknown;
  #filtersJudgeRows = false;
  #requestAnswers: Answers | undefined;
  #payloadAnswers: Answers | undefined;

  constructor(rule: PermissionRule, context: PermissionContext) {
    this.#rule = rule;
    this.#context = context;
  }

  /** Throws a 401, 403 or 404 if what is known so far refuses the call, or this row. */
  enforce(object?: object): Awaitable<void> {
    return andThen(this.#verdict(this.#rule, object), (verdict) => {
      if (!isRefusal(verdict)) return;
      if (verdict.hidesRow) throw new ApiError("NOT_FOUND");
      if (this.#context.user === null) throw new ApiError("NOT_AUTHENTICATED");
      throw new ApiError("PERMISSION_DENIED", { message: verdict.message });
    });
  }

  /** For a row that no filter helped to find: a permission that has only a filter judges it by that. */
  enforceOnUnfiltered(object: object): Awaitable<void> {
    this.#filtersJudgeRows = true;
    return this.enforce(object);
  }

  async allows(object?: object): Promise<boolean> {
    return !isRefusal(await this.#verdict(this.#rule, object));
  }

  /** The same judge, knowing a payload. */
  withPayload(payload: unknown): Judge {
    if (payload === undefined) return this;
    const judge = new Judge(this.#rule, this.#context);
    judge.#payload = payload;
    this.#requestAnswers ??= new Map();
    judge.#requestAnswers = this.#requestAnswers;
    return judge;
  }

  /** The rows that the caller may see, as a where clause. */
  async filter(): Promise<RowFilter> {
    const rows = await this.#rows(this.#rule);
    if (typeof rows === "object") return rows;
    return rows ? {} : { id: { $in: [] } };
  }

  #verdict(rule: PermissionRule, object: object | undefined): Awaitable<Verdict> {
    switch (rule.kind) {
      case "checks":
        return this.#check(rule.checks, object);
      case "method":
        return this.#verdict(rule.rules[this.#context.method] ?? rule.otherwise, object);
      case "not":
        return andThen(this.#verdict(rule.rule, object), (verdict): Verdict => {
          if (verdict === "open") return verdict;
          return verdict === "allowed" ? { message: undefined } : "allowed";
        });
      case "and":
        return this.#all(rule.rules, object, "allowed");
      case "or":
        return this.#any(rule.rules, object, { message: undefined });
    }
  }

  #all(
    [rule, ...rest]: readonly PermissionRule[],
    object: object | undefined,
    soFar: Verdict,
  ): Awaitable<Verdict> {
    if (!rule || isRefusal(soFar)) return soFar;
    return andThen(this.#verdict(rule, object), (next) =>
      this.#all(rest, object, next === "allowed" ? soFar : next),
    );
  }

  #any(
    [rule, ...rest]: readonly PermissionRule[],
    object: object | undefined,
    soFar: Verdict,
  ): Awaitable<Verdict> {
    if (!rule || soFar === "allowed") return soFar;
    const outweighsRefusal = soFar === "open" || soFar.hidesRow;
    return andThen(this.#verdict(rule, object), (next) =>
      this.#any(rest, object, outweighsRefusal && isRefusal(next) ? soFar : next),
    );
  }

  #check(checks: Checks, object: object | undefined): Awaitable<Verdict> {
    return andThen(this.#checkCall(checks), (passed): Awaitable<Verdict> => {
      if (!passed) return { message: checks.message };
      const awaitsPayload = checks.payload !== undefined && this.#payload === undefined;
      if (!checks.object && checks.filter && object !== undefined && this.#filtersJudgeRows) {
        return this.#checkFilter(checks, object, awaitsPayload ? "open" : "allowed");
      }
      if (!checks.object) return awaitsPayload || checks.filter ? "open" : "allowed";
      if (object === undefined) return "open";
      return andThen(checks.object(this.#contextWith({ object })), (allowed): Verdict => {
        if (allowed !== true) return { message: checks.message };
        return awaitsPayload ? "open" : "allowed";
      });
    });
  }

  async #checkFilter(checks: Checks, object: object, passed: Verdict): Promise<Verdict> {
    const matches = await matchesFilter(this.#context.em, object, await this.#filterOf(checks));
    return matches ? passed : { message: undefined, hidesRow: true };
  }

  async #filterOf(checks: Checks): Promise<RowFilter> {
    const filter: unknown = await checks.filter?.(this.#context);
    // `false` has no keys either, and would show every row.
    if (isRecord(filter)) return filter;
    throw new MindoffError(
      `A permission's filter must give a where clause, but gave ${Bun.inspect(filter, { depth: 0 })}. ` +
        "{} matches every row, and { id: [] } none.",
    );
  }

  /** The request and payload checks, each run once however many rows are judged. */
  #checkCall(checks: Checks): Awaitable<boolean> {
    let requestPassed: Awaitable<boolean> = true;
    if (checks.request) {
      this.#requestAnswers ??= new Map();
      requestPassed = once(this.#requestAnswers, checks, () => checks.request?.(this.#context));
    }
    if (!checks.payload || this.#payload === undefined) return requestPassed;
    this.#payloadAnswers ??= new Map();
    const answers = this.#payloadAnswers;
    const checkPayload = () => checks.payload?.(this.#contextWith({ payload: this.#payload }));
    return andThen(requestPassed, (passed) => passed && once(answers, checks, checkPayload));
  }

  #contextWith(facts: { payload?: unknown; object?: unknown }): never {
    return contextWith(this.#context, facts) as never;
  }

  async #rows(rule: PermissionRule): Promise<Rows> {
    switch (rule.kind) {
      case "checks": {
        const { checks } = rule;
        if (!(await this.#checkCall(checks))) return false;
        // An object check with no filter could not be applied, so it hides everything.
        if (!checks.filter) return !checks.object;
        const filter = await this.#filterOf(checks);
        return Object.keys(filter).length === 0 || filter;
      }
      case "method":
        return this.#rows(rule.rules[this.#context.method] ?? rule.otherwise);
      case "not": {
        if ((await this.#verdict(rule.rule, undefined)) === "open" && !this.#judgesRows(rule.rule))
          return true;
        const rows = await this.#rows(rule.rule);
        return typeof rows === "boolean" ? !rows : { $not: rows };
      }
      default: {
        const decisive = rule.kind === "or";
        const filters: RowFilter[] = [];
        for (const each of rule.rules) {
          const rows = await this.#rows(each);
          if (rows === decisive) return decisive;
          if (typeof rows === "object") filters.push(rows);
        }
        return filters.length > 1 ? { [`$${rule.kind}`]: filters } : (filters[0] ?? !decisive);
      }
    }
  }

  #judgesRows(rule: PermissionRule): boolean {
    return checksOf(rule, this.#context.method).some(({ object, filter }) => object || filter);
  }
}
