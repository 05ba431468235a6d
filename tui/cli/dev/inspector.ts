import { randomBytes } from "node:crypto";
import { MindoffError } from "../../../runtime/rules/errors.ts";
import { UsageError } from "../arguments.ts";

const DEFAULT_PORT = "6499";

function claim(port: number): number {
  try {
    const probe = Bun.listen({ hostname: "127.0.0.1", port, socket: { data() {} } });
    const free = probe.port;
    probe.stop(true);
    return free;
  } catch {
    throw new MindoffError(`The debugger cannot listen on port ${port}. Choose another with --inspect-port.`);
  }
}

/**
 * Bun's flag for a debugger at one address, which every reload is given. Whoever reaches it can run any
 * code, so it is on loopback whatever HOST says, and its path cannot be guessed by a web page.
 */
export function inspectFlag(port = DEFAULT_PORT): string {
  if (!/^\d+$/.test(port) || Number(port) > 65_535)
    throw new UsageError(`--inspect-port takes a number from 0 to 65535, not "${port}".`);
  return `--inspect=127.0.0.1:${claim(Number(port))}/${randomBytes(12).toString("hex")}`;
}
