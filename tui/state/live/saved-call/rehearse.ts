import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { importsOf } from "../../../../generators/edit/imports.ts";
import { editSource } from "../../../../generators/edit/source.ts";
import type { Tree } from "../../../../generators/edit/tree.ts";
import { literal } from "../../../../generators/field-syntax/code.ts";
import { type FieldError, MindoffError } from "../../../../runtime/rules/errors.ts";
import type { Children } from "../../processes/children.ts";

const PATIENCE_MS = 120_000;
const TITLE = "rehearses a saved call";

/** What one run of the call gave, on a test's own database. */
export interface Take {
  status: number;
  code: string | undefined;
  errors: FieldError[];
  type: string;
  /** Undefined where the answer is not JSON. */
  data?: unknown;
  text: string;
  /** The plain values of the users and rows that it made, by variable. */
  made: Record<string, Record<string, unknown>>;
  /** The variables whose rows the call deleted. */
  gone: string[];
}

/** Two tests that make the call and write down what came of it. What differs between them cannot be asserted. */
function probeCode(steps: string, variables: readonly string[], folder: string): string {
  return `for (const $take of [0, 1]) test(${literal(TITLE)} + $take, async () => {
  ${steps}
  const $rows = Object.entries({ ${variables.join(", ")} });
  const $plain = (row) => Object.fromEntries(Object.entries(row).filter(([, value]) => typeof value === "string" || typeof value === "number"));
  const $type = response.headers.get("content-type") ?? "";
  const $isJson = /json/.test($type) && !response.headers.has("content-disposition");
  const $gone = [];
  for (const [name, row] of $rows) if (!row.deleted_at && (await kit.reload(row)) === null) $gone.push(name);
  await Bun.write(${literal(folder)} + "/" + $take + ".json", JSON.stringify({
    status: response.status, code: response.code, errors: $isJson ? response.errors : [], type: $type,
    data: $isJson ? JSON.parse(JSON.stringify({ data: response.data }, (_, value) => typeof value === "bigint" ? String(value) : value)).data : undefined,
    text: response.text.slice(0, 2000), gone: $gone,
    made: Object.fromEntries($rows.map(([name, row]) => [name, $plain(row)])),
  }));
}, ${PATIENCE_MS / 2});`;
}

interface Rehearsal {
  /** Holds the test file with the imports that the steps need. It is used up. */
  tree: Tree;
  file: string;
  /** Code that ends with `response`. */
  steps: string;
  variables: readonly string[];
  children: Children;
}

/** Runs the call inside a copy of its test file, with that file's hooks. The copy lies outside the project. */
export async function rehearse({ tree, file, steps, variables, children }: Rehearsal): Promise<[Take, Take]> {
  const folder = mkdtempSync(join(tmpdir(), "mindoff-rehearsal-"));
  try {
    editSource(tree, file, (source) => {
      for (const { source: from, importKind } of importsOf(source)) {
        if (importKind === "type" || /^(?:bun|node):|^bun$/.test(from.value)) continue;
        const whole = Bun.resolveSync(from.value, join(tree.root, dirname(file)));
        source.edits.update(from.start, from.end, literal(whole));
      }
      source.edits.append(`\n${probeCode(steps, variables, folder)}\n`);
    });
    const copy = join(folder, "call.test.ts");
    await Bun.write(copy, tree.read(file) ?? "");
    const child = Bun.spawn([process.execPath, "--no-orphans", "test", copy, "-t", TITLE], {
      cwd: tree.root,
      env: { ...children.environment, NO_COLOR: "1" },
      stdio: ["ignore", "ignore", "pipe"],
      detached: true,
      timeout: PATIENCE_MS,
      killSignal: "SIGKILL",
    });
    const [complaint, code] = await Promise.all([children.adopt(child).stderr.text(), child.exited]);
    const takes = [0, 1].map((take) => Bun.file(join(folder, `${take}.json`)));
    if (code === 0 && takes.every(({ size }) => size > 0))
      return (await Promise.all(takes.map((take) => take.json()))) as [Take, Take];
    const reason =
      /^(?:\w*[Ee]rror): .*(?:\n(?! +at ).+){0,8}/m.exec(complaint)?.[0] ?? complaint.slice(-1000);
    throw new MindoffError(`Nothing was saved, because the call cannot be made in a test:\n${reason}`);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
