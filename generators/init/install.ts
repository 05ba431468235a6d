import { delimiter, dirname } from "node:path";
import { GeneratorError } from "../errors.ts";

/** Runs `bun install`, passing on its lines as they come. */
export async function installDependencies(root: string, report: (line: string) => void): Promise<void> {
  report("\nInstalling dependencies…");
  const child = Bun.spawn({
    cmd: [process.execPath, "install"],
    cwd: root,
    env: { ...process.env, PATH: `${process.env["PATH"]}${delimiter}${dirname(process.execPath)}` },
    stdio: ["ignore", "pipe", "pipe"],
  });
  await Promise.all([child.stdout, child.stderr].map((stream) => forwardLines(stream, report)));
  if ((await child.exited) === 0) return;
  throw new GeneratorError(
    `The files are written, but the install failed. Fix the cause above, then run \`bun install\` in ${root}.`,
  );
}

async function forwardLines(
  stream: ReadableStream<Uint8Array>,
  report: (line: string) => void,
): Promise<void> {
  const decoder = new TextDecoder();
  let rest = "";
  for await (const chunk of stream) {
    const lines = (rest + decoder.decode(chunk, { stream: true })).split(/\r?\n/);
    rest = lines.pop() ?? "";
    for (const line of lines.filter(Boolean)) report(`  ${line}`);
  }
  if (rest) report(`  ${rest}`);
}
