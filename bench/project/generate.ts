import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { BIN, CHECKOUT, type TestProject } from "../../tests/support/project.ts";
import { type Contender, compare, timed } from "../support/compare.ts";
import { installPeers, PEERS, realNode } from "../support/peers.ts";
import { projectWithApis } from "./large-project.ts";

const NEST_FILES = {
  "package.json": '{ "name": "peer", "dependencies": { "@nestjs/mapped-types": "*" } }',
  "nest-cli.json": '{ "collection": "@nestjs/schematics", "sourceRoot": "src" }',
  "tsconfig.json": "{}",
  "src/app.module.ts":
    'import { Module } from "@nestjs/common";\n\n@Module({ imports: [] })\nexport class AppModule {}\n',
};

const PLOP_FILES = {
  "package.json": '{ "type": "module" }',
  "index.ts": "// routes\n",
  "plopfile.js": `export default (plop) => plop.setGenerator("resource", {
    prompts: [{ type: "input", name: "name" }],
    actions: [
      { type: "add", path: "{{name}}s.ts", template: "export default { name: '{{name}}' };" },
      { type: "append", path: "index.ts", pattern: "// routes", template: "import './{{name}}s.ts';" },
    ],
  });`,
};

function peerProject(files: Record<string, string>, packages: string) {
  const root = mkdtempSync(join(tmpdir(), "mindoff-bench-"));
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  symlinkSync(join(packages, "node_modules"), join(root, "node_modules"));
  return { root, [Symbol.dispose]: () => rmSync(root, { recursive: true }) };
}

/** Each round makes a new resource. The answer is that the command succeeded, and wired it into `index`. */
function generator(
  name: string,
  cwd: string,
  index: string,
  command: (resource: string) => string[],
): Contender {
  let round = 0;
  return {
    name,
    async run() {
      const resource = `round${round++}book`;
      const { figure, answer } = await timed(
        () => Bun.spawn(command(resource), { cwd, stdout: "ignore", stderr: "ignore" }).exited,
      );
      return { figure, answer: [answer, readFileSync(join(cwd, index), "utf8").includes(`${resource}s`)] };
    },
  };
}

const mindoffIn = (name: string, { root }: TestProject) =>
  generator(name, root, "apps/shop/index.ts", (resource) => [
    ...[process.execPath, BIN, "resource", `shop/${resource}`],
    ...["title:string", "body:text", "author:fk=auth/User", "--access", "read", "--owner", "author"],
  ]);

await installPeers();
await using empty = await projectWithApis(0);
await using large = await projectWithApis(500);
using nest = peerProject(NEST_FILES, PEERS);
using plop = peerProject(PLOP_FILES, CHECKOUT);

await compare({
  title: "Generating a resource, whole process",
  unit: "ms",
  higherIsBetter: false,
  rounds: 11,
  contenders: [
    mindoffIn("mindoff resource", empty),
    mindoffIn("the same, with 500 APIs", large),
    generator("nest g resource", nest.root, "src/app.module.ts", (resource) => [
      ...[realNode(), "node_modules/@nestjs/cli/bin/nest.js", "g", "resource", `${resource}s`],
      ...["--type=rest", "--crud=true"],
    ]),
    generator("plain Plop on Bun", plop.root, "index.ts", (resource) => [
      ...[process.execPath, "node_modules/plop/bin/plop.js", "resource", resource],
    ]),
  ],
});
