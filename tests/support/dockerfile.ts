import { chmodSync, cpSync, existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { LISTENING, launch } from "./launch.ts";
import { run, tempFolder } from "./project.ts";

const IS_ROOT = process.getuid() === 0;

function ignoredIn(context, dockerfile) {
  const list = [`${dockerfile}.dockerignore`, ".dockerignore"]
    .map((path) => join(context, path))
    .find(existsSync);
  const globs = readFileSync(list, "utf8")
    .trim()
    .split("\n")
    .map((line) => new Bun.Glob(line));
  return (path) => globs.some((glob) => glob.match(relative(context, path)));
}

/**
 * Does a Dockerfile's steps with no Docker: each stage is a folder, and this machine's Bun stands for the image's.
 * Only the last stage is kept. Where the tests run as root, it runs as the Dockerfile's user, with nothing on its PATH.
 */
export async function replayDockerfile(context, dockerfile = "Dockerfile") {
  const folder = tempFolder();
  chmodSync(folder.path, 0o755);
  const isIgnored = ignoredIn(context, dockerfile);
  const stages = new Map();
  let stage;
  const inStage = (text) => text.replace(/(?<=^| )\/(?:source|app)\b/g, (path) => stage.root + path);
  const assign = (text) => {
    for (const [, name, value] of text.matchAll(/(\w+)=("[^"]*"|\S*)/g))
      stage.env[name] = value.replaceAll('"', "");
  };
  const steps = {
    FROM(text) {
      stage = { root: join(folder.path, String(stages.size)), env: {} };
      stages.set(text.split(" AS ")[1], stage);
    },
    WORKDIR(path) {
      stage.cwd = inStage(path);
      mkdirSync(stage.cwd, { recursive: true });
    },
    COPY(text) {
      const [, name, from, to] = /^(?:--from=(\w+) )?(\S+) (\S+)$/.exec(text);
      if (name) cpSync(stages.get(name).root + from, resolve(stage.cwd, to));
      else
        cpSync(join(context, from), resolve(stage.cwd, to), {
          recursive: true,
          filter: (path) => !isIgnored(path),
        });
    },
    async RUN(text) {
      // No user is added to this machine, so its number stands for its name.
      const [adding = "", id, name] = /^useradd --uid (\d+) --user-group (\w+) && /.exec(text) ?? [];
      const owner = IS_ROOT ? `${id}:${id}` : process.getuid();
      const command = inStage(text.replace(adding, "").replace(`chown ${name}:${name}`, `chown ${owner}`));
      const { code, output } = await run(["sh", "-c", command], { cwd: stage.cwd, env: stage.env });
      if (code !== 0) throw new Error(`RUN ${text} exited with ${code}:\n${output}`);
    },
    ARG: assign,
    ENV: assign,
    USER(text) {
      const [uid, gid] = text.split(":").map(Number);
      stage.user = { uid, gid };
    },
    HEALTHCHECK: (text) => Object.assign(stage, { health: JSON.parse(text.split(" CMD ")[1]).map(inStage) }),
    ENTRYPOINT: (text) => Object.assign(stage, { entrypoint: JSON.parse(text).map(inStage) }),
    CMD: (text) => Object.assign(stage, { words: JSON.parse(text) }),
    VOLUME() {},
    EXPOSE() {},
  };
  const lines = readFileSync(join(context, dockerfile), "utf8").replaceAll("\\\n", "");
  for (const [, step, text] of lines.matchAll(/^([A-Z]+) (.*)/gm)) await steps[step](text);
  for (const { root } of stages.values()) if (root !== stage.root) rmSync(root, { recursive: true });

  const { cwd, entrypoint } = stage;
  const [env, user] = [{ ...stage.env, PATH: "", HOST: "127.0.0.1", PORT: "0" }, IS_ROOT ? stage.user : {}];
  const finish = (cmd, own) =>
    Bun.spawn({ cmd, cwd, env: { ...env, ...own }, ...user, stdout: "ignore" }).exited;
  return {
    cwd,
    user: stage.user,
    /** Both give the exit code. */
    run: (...words) => finish([...entrypoint, ...words]),
    checkHealth: (url) => finish(stage.health, { PORT: new URL(url).port }),
    start: () => launch([...entrypoint, ...stage.words], LISTENING, { cwd, env, user }),
    [Symbol.dispose]: folder[Symbol.dispose],
  };
}
