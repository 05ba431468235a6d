import { constants } from "node:os";

/**
 * The system drops a signal to a container's first process unless that has a handler. Without this, Ctrl-C and
 * `docker stop` would not end a migration, or a server that is still starting.
 */
export function obeySignalsAsFirstProcess(): void {
  if (process.pid !== 1) return;
  for (const signal of ["SIGINT", "SIGTERM"] as const) {
    process.on(signal, () => {
      if (process.listenerCount(signal) === 1) process.exit(128 + constants.signals[signal]);
    });
  }
}
