import type { Cron } from "croner";
import { messageOf } from "./errors.ts";

export const DEFAULT_TIME_ZONE = "UTC";

const EXAMPLE = 'Write minute, hour, day, month and weekday, as in "30 3 * * MON-FRI".';
// Croner would take anything with a colon for a single date.
const CRON_TEXT = /^[\w@*,/#?+ -]{1,200}$/;

/** A project's checks cannot wait for an import, and most projects have no schedule. */
function cronOf(schedule: string, timezone: string): Cron {
  const croner: typeof import("croner") = require("croner");
  return new croner.Cron(schedule, { timezone });
}

/** The first tick after a time, both in milliseconds. Undefined if there is none. */
export function nextTick(schedule: string, timeZone: string, after: number): number | undefined {
  return cronOf(schedule, timeZone).nextRun(new Date(after))?.getTime();
}

export function scheduleProblem(schedule: string): string | undefined {
  const subject = `The schedule ${JSON.stringify(schedule)}`;
  const parts = schedule.trim().split(/ +/).length;
  const hasShape = schedule.startsWith("@") ? parts === 1 : parts === 5 || parts === 6;
  if (!CRON_TEXT.test(schedule) || !hasShape) return `${subject} is not a cron expression. ${EXAMPLE}`;
  try {
    const comes = nextTick(schedule, DEFAULT_TIME_ZONE, Date.now()) !== undefined;
    return comes ? undefined : `${subject} names a day that never comes. ${EXAMPLE}`;
  } catch (error) {
    const cause = messageOf(error).replace(/^CronPattern: |\.$/g, "");
    return `${subject} is not a cron expression (${cause}). ${EXAMPLE}`;
  }
}

export function timeZoneProblem(timeZone: string): string | undefined {
  try {
    new Intl.DateTimeFormat("en", { timeZone });
    return undefined;
  } catch {
    return `There is no time zone ${JSON.stringify(timeZone)}. Use an IANA name, such as "Europe/Berlin".`;
  }
}
