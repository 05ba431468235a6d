import { parametersOf } from "./postgresql/parameters.ts";
import { parseUrl } from "./postgresql/url.ts";

/** No name, a socket's folder, or loopback. */
const THIS_MACHINE = /^(?:|\/.*|localhost\.?|127(?:\.\d+){3}|::1)$/i;

/** The other machine that a database URL leads to, by itself or through the PG variables. It opens nothing. */
export function remoteHostOf(url: string): string | undefined {
  if (!parseUrl(url)) return undefined;
  const { host = "", hostaddr = "" } = parametersOf(url);
  return [...hostaddr.split(","), ...host.split(",")].find((name) => !THIS_MACHINE.test(name));
}
