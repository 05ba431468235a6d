import type { Statements } from "../migration/stage.ts";

/** The name that jobs are stored under, or its start if it ends in `/` or `__`. Names hold only word characters and `/`. */
export type JobMove = readonly [from: string, to: string];

function moveJobs([from, to]: JobMove): string {
  const isStart = /(?:\/|__)$/.test(from);
  const matches = (column: string) =>
    isStart ? `substr("${column}", 1, ${from.length}) = '${from}'` : `"${column}" = '${from}'`;
  const moved = (column: string) =>
    isStart ? `'${to}' || substr("${column}", ${from.length + 1})` : `'${to}'`;
  const names = isStart ? `${from}* as ${to}*` : `${from} as ${to}`;
  const jobs = `-- Keep the jobs of ${names}\nupdate "mindoff_jobs" set "api" = ${moved("api")} where ${matches("api")};`;
  if (!from.includes("/")) return jobs;
  return [
    jobs,
    "",
    `-- Forget what an earlier app left under the names ${to}*`,
    `delete from "mindoff_job_schedules" where "name" in (`,
    `  select ${moved("name")} from "mindoff_job_schedules" where ${matches("name")}`,
    ");",
    "",
    `-- Keep the schedules of ${names}`,
    `update "mindoff_job_schedules" set "name" = ${moved("name")} where ${matches("name")};`,
  ].join("\n");
}

/** Moves waiting and ended jobs, and how far each schedule has come. */
export function jobStatements(moves: readonly JobMove[]): Statements[] {
  return moves.map(([from, to]) => {
    const both = { up: moveJobs([from, to]), down: moveJobs([to, from]) };
    return { sqlite: both, postgresql: both };
  });
}

export const jobsWarning = (moves: readonly JobMove[]) =>
  moves.length === 0
    ? []
    : [
        "The migration moves the stored jobs to their new names. Stop the old servers and workers before it runs: they know only the old ones.",
      ];
