import { join } from "node:path";

export const PEERS = join(import.meta.dir, "..", "peers");

/** The peers have a package.json of their own, so that nobody else installs them. */
export async function installPeers(): Promise<void> {
  await Bun.$`${process.execPath} install --frozen-lockfile`.cwd(PEERS).quiet();
}

/** Under `bun run`, the first node on the PATH is Bun itself. */
export function realNode(): string {
  const folders = (process.env["PATH"] ?? "").split(":").filter((folder) => !folder.includes("bun-node"));
  const node = Bun.which("node", { PATH: folders.join(":") });
  if (!node) throw new Error("The peers run on Node. Install Node 20 or later.");
  return node;
}

/** The command that runs a peer's server on Node, once its types and decorators are compiled away. */
export async function onNode(name: string): Promise<string[]> {
  const outfile = join(PEERS, "node_modules", ".cache", `${name}.mjs`);
  await Bun.$`${process.execPath} build http/${name}.ts --target=node --packages=external --outfile=${outfile}`
    .cwd(PEERS)
    .quiet();
  return [realNode(), outfile];
}
