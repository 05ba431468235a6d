import { remoteHostOf } from "../../../runtime/db/dialects/remote-host.ts";

/** Why a database may be more than one developer's own, as a clause. Undefined for a local one. */
export function whyNotLocal(databaseUrl: string): string | undefined {
  const host = remoteHostOf(databaseUrl);
  if (host) return `the database is on ${host}, not on this machine`;
  return process.env.NODE_ENV === "production" ? "NODE_ENV is production" : undefined;
}
