import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { MindoffError } from "../../../rules/errors.ts";
import { didYouMean } from "../../../rules/suggest.ts";
import { type Parameters, parseUrl } from "./url.ts";

/** libpq's parameters, each with the variable that stands in for it. */
const VARIABLES: Record<string, string> = {
  host: "PGHOST",
  hostaddr: "PGHOSTADDR",
  port: "PGPORT",
  dbname: "PGDATABASE",
  user: "PGUSER",
  password: "PGPASSWORD",
  passfile: "PGPASSFILE",
  service: "PGSERVICE",
  options: "PGOPTIONS",
  application_name: "PGAPPNAME",
  connect_timeout: "PGCONNECT_TIMEOUT",
  target_session_attrs: "PGTARGETSESSIONATTRS",
  load_balance_hosts: "PGLOADBALANCEHOSTS",
  channel_binding: "PGCHANNELBINDING",
  require_auth: "PGREQUIREAUTH",
  requirepeer: "PGREQUIREPEER",
  gssencmode: "PGGSSENCMODE",
  sslmode: "PGSSLMODE",
  sslnegotiation: "PGSSLNEGOTIATION",
  sslcert: "PGSSLCERT",
  sslkey: "PGSSLKEY",
  sslcertmode: "PGSSLCERTMODE",
  sslrootcert: "PGSSLROOTCERT",
  sslcrl: "PGSSLCRL",
  sslcrldir: "PGSSLCRLDIR",
  ssl_min_protocol_version: "PGSSLMINPROTOCOLVERSION",
  ssl_max_protocol_version: "PGSSLMAXPROTOCOLVERSION",
};

/** node-postgres's own, which are settings of the server. */
export const TIMEOUTS = ["statement_timeout", "lock_timeout", "idle_in_transaction_session_timeout"];

const KNOWN = [
  ...Object.keys(VARIABLES),
  ...TIMEOUTS,
  ...["fallback_application_name", "keepalives", "keepalives_idle", "sslpassword", "ssl", "requiressl"],
  ...["replication", "schema", "pool_size", "connection_limit", "query_timeout", "pgbouncer"],
  // These tune what the driver does not have, or say what is found out anyway.
  ...["client_encoding", "keepalives_interval", "keepalives_count", "tcp_user_timeout", "sslcompression"],
  ...["sslsni", "krbsrvname", "gsslib", "gssdelegation", "min_protocol_version", "max_protocol_version"],
  ...["uselibpqcompat", "pool_timeout", "statement_cache_size", "supa"],
];

const CHOICES: Record<string, readonly string[]> = {
  sslmode: ["disable", "allow", "prefer", "require", "verify-ca", "verify-full", "no-verify"],
  sslnegotiation: ["postgres", "direct"],
  sslcertmode: ["disable", "allow"],
  channel_binding: ["disable", "prefer", "require"],
  gssencmode: ["disable", "prefer"],
  target_session_attrs: ["any", "read-write", "read-only", "primary", "standby", "prefer-standby"],
  load_balance_hosts: ["disable", "random"],
  replication: ["0", "false", "off", "no"],
};

const WHOLE_NUMBERS = ["connect_timeout", "keepalives", "keepalives_idle", "query_timeout"];

export const urlError = (problem: string) => new MindoffError(`DATABASE_URL cannot be used: ${problem}`);

function serviceParameters(name: string): Parameters {
  const { PGSERVICEFILE = join(homedir(), ".pg_service.conf"), PGSYSCONFDIR } = process.env;
  const files = [PGSERVICEFILE, ...(PGSYSCONFDIR ? [join(PGSYSCONFDIR, "pg_service.conf")] : [])];
  for (const file of files.filter((path) => existsSync(path))) {
    const sections = readFileSync(file, "utf8").split(/^\s*\[/m);
    const section = sections.find((text) => text.startsWith(`${name}]`));
    if (section === undefined) continue;
    const lines = section.matchAll(/^\s*(\w+)[ \t]*=(.*)$/gm);
    return Object.fromEntries(Array.from(lines, ([, key, value = ""]) => [key, value.trim()]));
  }
  throw urlError(`there is no service "${name}" in ${files.join(" or ")}.`);
}

function check(parameters: Parameters): void {
  for (const [name, value = ""] of Object.entries(parameters)) {
    const choices = Object.hasOwn(CHOICES, name) ? CHOICES[name] : undefined;
    if (choices && !choices.includes(value))
      throw urlError(`${name}=${value} is not supported. Use one of ${choices.join(", ")}.`);
    if (WHOLE_NUMBERS.includes(name) && !/^-?\d+$/.test(value))
      throw urlError(`${name} must be a whole number.`);
    if ((name === "pool_size" || name === "connection_limit") && !/^[1-9]\d*$/.test(value))
      throw urlError(`${name} must be a whole number above 0.`);
    // To pass over a check that was asked for would be worse than to refuse.
    if (name === "requirepeer" || name === "sslcrldir")
      throw urlError(`${name} is not supported. ${name === "sslcrldir" ? "Use sslcrl." : "Remove it."}`);
  }
}

/** What a URL says, then its service, then the PG variables. */
export function parametersOf(url: string): Parameters {
  const given = parseUrl(url) ?? {};
  const ambient = Object.entries(VARIABLES).map(([name, variable]) => [name, process.env[variable]]);
  const service = given["service"] ?? process.env["PGSERVICE"];
  const parameters: Parameters = {
    ...Object.fromEntries(ambient.filter(([, value]) => value)),
    ...(service ? serviceParameters(service) : {}),
    ...given,
  };
  check(parameters);
  return parameters;
}

/** A misspelt `sslmode` must not pass in silence. */
export function unknownParameters(url: string): string[] {
  return Object.keys(parseUrl(url) ?? {})
    .filter((name) => !KNOWN.includes(name))
    .map(
      (name) => `DATABASE_URL has "${name}", which is not a connection parameter.${didYouMean(name, KNOWN)}`,
    );
}
