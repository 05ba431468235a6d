import { Database } from "bun:sqlite";
import { expect } from "bun:test";
import { staffVisitor } from "../runtime/admin/support.ts";
import { startApi } from "../support/api.ts";
import { newPostgresUrl } from "../support/databases.ts";
import { runSql } from "../support/servers.ts";

/** Gives the project a database that this script has made, and gives its URL. */
export async function useDatabase(project, dialect, script) {
  const url = dialect === "sqlite" ? "sqlite:old.db" : await newPostgresUrl();
  project.write(".env", `DATABASE_URL=${url}\n`);
  if (dialect === "postgresql") await runSql(url, script);
  else {
    using database = new Database(project.path("old.db"));
    database.run(script);
  }
  return url;
}

export async function open(project, url) {
  const { default: config } = await import(project.path("config/settings.ts"));
  const options = {
    variables: { DATABASE_URL: url, LOG_LEVEL: "error" },
    root: project.root,
    worker: false,
    mode: "development",
  };
  const site = await startApi(config, options);
  const { token } = await site.login("staff", { is_staff: true });
  const send = (route, json) => site.send(route.replace("/", "/v1/legacy/"), { token, json });
  const model = (name) => site.runtime.descriptions.find((each) => each.name === name).model;
  const rows = async (select) => (await site.runtime.database.query(select)).map(Object.values);
  return { site, send, model, rows, ada: await staffVisitor(site) };
}

export async function succeed(project, line, options) {
  const { output, ...result } = await project.mindoff(line, options);
  expect(result.code === 0 || output).toBe(true);
  return output;
}
