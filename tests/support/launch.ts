import { cleanEnv } from "./project.ts";

/** Starts a command that goes on running, and waits until its output matches. */
export async function launch(cmd, ready, { cwd, env, user = {} }) {
  const child = Bun.spawn({ cmd, cwd, env: cleanEnv(env), ...user, stdio: ["ignore", "pipe", "pipe"] });
  let output = "";
  const { promise, resolve, reject } = Promise.withResolvers();
  const reading = [child.stdout, child.stderr].map(async (stream) => {
    for await (const chunk of stream) {
      output += Buffer.from(chunk).toString();
      if (ready.test(output)) resolve(ready.exec(output)[0]);
    }
  });
  Promise.all(reading).then(() => reject(new Error(`${cmd.join(" ")} ended early:\n${output}`)));
  const stop = () => {
    child.kill("SIGTERM");
    return child.exited;
  };
  const found = await promise;
  return { found, child, stop, output: () => output, [Symbol.asyncDispose]: async () => void (await stop()) };
}

export const LISTENING = /http:\/\/[\d.]+:[1-9]\d*(?=\D)/;
