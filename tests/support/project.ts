import {
  cpSync,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { type GeneratorName, loadGenerator } from "../../generators/catalog.ts";
import { commitPlan } from "../../generators/edit/commit.ts";
import { biomeBinaries } from "../../generators/edit/format.ts";
import { splitFields } from "../../generators/field-syntax/parse.ts";
import { planGenerator, runGenerator } from "../../generators/run.ts";
import { parseArguments } from "../../tui/cli/arguments.ts";
import { answersFrom, generatorCommand } from "../../tui/cli/generator-command.ts";
import { buildDeclarations, linkedPackage } from "./linked-package.ts";

export const CHECKOUT = join(import.meta.dir, "..", "..");
export const BIN = join(CHECKOUT, "tui", "bin.ts");

type Env = Record<string, string | undefined>;
export interface RunOptions {
  cwd?: string;
  /** Laid over a clean environment; `undefined` removes a variable. */
  env?: Env;
  stdin?: string;
}

/** What a user's shell would have: none of the variables that tests or the product set. */
export function cleanEnv(env: Env = {}): Env {
  const own = [
    "NODE_ENV",
    "DATABASE_URL",
    "REDIS_URL",
    "STORAGE_URL",
    "MAIL_URL",
    "PUBLIC_URL",
    "PORT",
    "HOST",
    "FORCE_COLOR",
  ];
  const inherited = Object.entries(process.env).filter(([name]) => !own.includes(name));
  return { ...Object.fromEntries(inherited), NO_COLOR: "1", ...env };
}

/** Runs a program to its end. It never throws for an exit code; `output` is stdout, then stderr. */
export async function run(cmd: string[], { cwd = process.cwd(), env, stdin }: RunOptions = {}) {
  const child = Bun.spawn({
    cmd,
    cwd,
    env: cleanEnv(env),
    stdio: [stdin === undefined ? "ignore" : new Blob([stdin]), "pipe", "pipe"],
  });
  const [stdout, stderr, code] = await Promise.all([child.stdout.text(), child.stderr.text(), child.exited]);
  return { code, stdout, stderr, output: stdout + stderr };
}

/** A new folder, which `using` deletes. */
export function tempFolder() {
  const path = realpathSync(mkdtempSync(join(tmpdir(), "mindoff-test-")));
  return { path, [Symbol.dispose]: () => rmSync(path, { recursive: true, force: true }) };
}

/** Gives a folder the checkout's packages, and the checkout itself as mindoff, with no install. */
export function linkPackages(root: string): void {
  const [from, to] = [join(CHECKOUT, "node_modules"), join(root, "node_modules")];
  mkdirSync(join(to, ".bin"), { recursive: true });
  const entries = [...readdirSync(from), ...readdirSync(join(from, ".bin")).map((name) => `.bin/${name}`)];
  for (const entry of entries.filter((name) => !/^\.\w+$|^(\.bin\/)?mindoff$/.test(name))) {
    symlinkSync(join(from, entry), join(to, entry));
  }
  symlinkSync(linkedPackage(), join(to, "mindoff"));
  symlinkSync(BIN, join(to, ".bin", "mindoff"));
}

/** Every file, link and folder under `root` but node_modules, .git and .mindoff, for `toEqual`. */
export function snapshot(root: string, folder = ""): Record<string, string> {
  const files: Record<string, string> = {};
  for (const name of readdirSync(join(root, folder))) {
    if (["node_modules", ".git", ".mindoff"].includes(name)) continue;
    const path = join(folder, name);
    const stat = lstatSync(join(root, path));
    if (stat.isDirectory()) Object.assign(files, { [`${path}/`]: "" }, snapshot(root, path));
    else if (stat.isSymbolicLink()) files[path] = `-> ${readlinkSync(join(root, path))}`;
    else if (name.endsWith(".tgz")) files[path] = String(Bun.hash(readFileSync(join(root, path))));
    else files[path] = readFileSync(join(root, path), "latin1");
  }
  return files;
}

const wordsOf = (line: string | string[]) =>
  typeof line === "string" ? splitFields(line).map((word) => word.replace(/^'(.*)'$/, "$1")) : line;

async function readCommand(line: string | string[]) {
  const [name, ...words] = wordsOf(line);
  const generator = await loadGenerator(name as GeneratorName);
  return { generator, answers: answersFrom(generator, parseArguments(generatorCommand(generator), words)) };
}

function succeeded(result: Awaited<ReturnType<typeof run>>, what: string) {
  if (result.code === 0) return result;
  throw new Error(`${what} exited with ${result.code}:\n${result.output.replace(/^\(pass\).*\n/gm, "")}`);
}

/** A generated project in a temporary folder. A command is one line of words, or an array of them. */
export class TestProject {
  readonly root: string;
  readonly bin: string;
  readonly #folder: Disposable;
  readonly #children = new Set<Bun.Subprocess>();

  constructor(root: string, folder: Disposable, bin = BIN) {
    this.bin = bin;
    this.root = root;
    this.#folder = folder;
  }

  path = (path: string) => join(this.root, path);
  exists = (path: string) => existsSync(this.path(path));
  read = (path: string) => readFileSync(this.path(path), "utf8");
  snapshot = () => snapshot(this.root);

  write(path: string, content: string | Uint8Array): void {
    mkdirSync(dirname(this.path(path)), { recursive: true });
    writeFileSync(this.path(path), content);
  }

  /** Replaces text in a file, and throws if it is not there. */
  replace(path: string, from: string | RegExp, to: string): void {
    const text = this.read(path);
    if (text === text.replace(from, to)) throw new Error(`${path} does not hold ${from}:\n${text}`);
    this.write(path, text.replace(from, to));
  }

  /** Runs generators in this process, consenting to all, and gives the last plan. A refusal throws. */
  async generate(...lines: (string | string[])[]) {
    let plan;
    for (const line of lines) {
      const { generator, answers } = await readCommand(line);
      plan = await runGenerator(generator, answers, this.root);
    }
    return plan;
  }

  async plan(line: string | string[]) {
    const { generator, answers } = await readCommand(line);
    return planGenerator(generator, answers, this.root);
  }

  /** Runs the real bin. */
  mindoff(line: string | string[], options?: RunOptions) {
    return this.bun([this.bin, ...wordsOf(line)], options);
  }

  bun(line: string | string[], options?: RunOptions) {
    return run([process.execPath, ...wordsOf(line)], { cwd: this.root, ...options });
  }

  /** Runs the project's own suite, and throws with its output unless it passes. */
  async test(filters: string[] = [], options?: RunOptions) {
    // Bun's own five seconds can pass on a loaded machine.
    const words = ["test", "--timeout", "60000", ...filters];
    const result = succeeded(await this.bun(words, options), "bun test");
    return { ...result, passed: Number(/(\d+) pass/.exec(result.output)?.[1]) };
  }

  async typecheck() {
    await buildDeclarations();
    return succeeded(await this.bun("run typecheck"), "tsc");
  }

  biome(...args: string[]) {
    return run([...biomeBinaries().slice(0, 1), ...args], { cwd: this.root });
  }

  /** A warning fails it too. */
  async lint() {
    return succeeded(await this.biome("check", "--error-on-warnings", "."), "biome");
  }

  /** The suite, the type check and the linter. */
  async verify() {
    const [tested] = await Promise.all([this.test(), this.typecheck(), this.lint()]);
    return tested;
  }

  /** Starts a command that serves, on a free port, and waits until it prints its address. */
  async serve(line: string | string[] = "dev", { env, cwd = this.root }: RunOptions = {}) {
    const cmd = [process.execPath, this.bin, ...wordsOf(line)];
    const child = Bun.spawn({
      cmd,
      cwd,
      env: cleanEnv({ PORT: "0", ...env }),
      stdio: ["ignore", "pipe", "pipe"],
    });
    this.#children.add(child);
    let output = "";
    const { promise, resolve, reject } = Promise.withResolvers<string>();
    const reading = [child.stdout, child.stderr].map(async (stream) => {
      for await (const chunk of stream) {
        output += Buffer.from(chunk).toString();
        const url = /http:\/\/[\w.]+:[1-9]\d*(?=\D)/.exec(output)?.[0];
        if (url) resolve(url);
      }
    });
    Promise.all(reading).then(() => reject(new Error(`The server ended before it listened:\n${output}`)));
    const url = await promise;
    const stop = (signal: NodeJS.Signals = "SIGTERM") => {
      child.kill(signal);
      return child.exited;
    };
    return { url, child, stop, output: () => output, [Symbol.asyncDispose]: async () => void (await stop()) };
  }

  /** Another project with the same files, for a test that must not disturb this one. */
  copy(): TestProject {
    const folder = tempFolder();
    const root = join(folder.path, "shop");
    cpSync(this.root, root, { recursive: true, filter: (path) => path !== this.path("node_modules") });
    linkPackages(root);
    return new TestProject(root, folder);
  }

  /** Stops its servers, and deletes it. */
  async close(): Promise<void> {
    for (const child of this.#children) child.kill();
    await Promise.all([...this.#children].map((child) => child.exited));
    this.#folder[Symbol.dispose]();
  }

  [Symbol.asyncDispose] = () => this.close();
}

let initPlan: ReturnType<typeof planGenerator> | undefined;

/**
 * A project from the real `init`, named shop, after these generators.
 *
 * @example
 * await using project = await createProject("app orders", "api orders/ping");
 */
export async function createProject(...lines: (string | string[])[]): Promise<TestProject> {
  const folder = tempFolder();
  const root = join(folder.path, "shop");
  initPlan ??= loadGenerator("init").then((init) => planGenerator(init, { dir: "shop" }, folder.path));
  await commitPlan({ ...(await initPlan), root });
  linkPackages(root);
  const project = new TestProject(root, folder);
  await project.generate(...lines).catch(async (error) => {
    await project.close();
    throw error;
  });
  return project;
}
