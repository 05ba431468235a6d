import { join, resolve } from "node:path";
import type { Survey, SurveyRequest } from "../../runtime/rules/survey.ts";
import { shellWord } from "../answers.ts";
import type { Outcome } from "../definition.ts";
import type { Tree } from "../edit/tree.ts";
import { GeneratorError } from "../errors.ts";
import { formatField } from "../field-syntax/format.ts";
import { parseFields } from "../field-syntax/parse.ts";
import type { FieldSpec } from "../field-syntax/types.ts";
import { suggestion } from "../names.ts";
import { readingOf } from "./file-prompts.ts";
import { type ModelAnswers, newModel } from "./stage.ts";

const SURVEYOR = join(import.meta.dir, "../../runtime/kits/bulk/survey/main.ts");

async function runSurvey(request: SurveyRequest): Promise<Survey> {
  // Away from the project, whose bunfig.toml could preload its code.
  const child = Bun.spawn({
    cmd: [process.execPath, SURVEYOR],
    cwd: import.meta.dir,
    stdio: [new Blob([JSON.stringify(request)]), "pipe", "pipe"],
  });
  const [output, errors, code] = await Promise.all([child.stdout.text(), child.stderr.text(), child.exited]);
  if (code !== 0) throw new GeneratorError(`${request.source} could not be read.\n${errors.trim()}`);
  const answer: Survey | { problem: string } = JSON.parse(output);
  if ("problem" in answer) throw new GeneratorError(answer.problem);
  return answer;
}

function refuseUnfilled(field: FieldSpec, { fields }: Survey, source: string): void {
  if (field.null || field.default !== undefined || field.type === "m2m") return;
  const hint = suggestion(
    field.name,
    fields.map(({ name }) => name),
  );
  throw new GeneratorError(
    `${source} has no column for ${field.name}, so no row could load.${hint} For a field that the file lacks, add :null or a default.`,
  );
}

/** The answers with the fields that `--from` proposes, and what to say about them. With no file, they stay as they are. */
export async function withFileFields<A extends ModelAnswers>(
  tree: Tree,
  answers: A,
): Promise<{ answers: A } & Required<Pick<Outcome, "warnings" | "next">>> {
  const { from: source } = answers;
  if (!source) return { answers, warnings: [], next: [] };
  const { name, label } = newModel(tree, answers);
  const given = parseFields(answers.fields);
  const cwd = process.cwd();
  const survey = await runSurvey({
    path: resolve(cwd.startsWith(`${tree.root}/`) ? cwd : tree.root, source),
    source,
    reading: readingOf(answers),
    model: name,
    id: answers.id === "uuid" ? undefined : answers.id,
    given,
    groups: [...answers.unique, ...answers.uniqueAmongLive].map((group) => group.split(",")),
  });
  const added = given.filter((field) => !survey.fields.some((each) => each.name === field.name));
  for (const field of added) refuseUnfilled(field, survey, source);
  if (answers.id === "string" && !survey.id)
    throw new GeneratorError(
      `${source} has no id column that is filled and unique, which --id string needs.`,
    );

  const fields = [...(survey.fields as FieldSpec[]), ...added].map(formatField);
  const words = [label, source.startsWith("-") ? `./${source}` : source, ...survey.flags];
  return {
    answers: { ...answers, fields, id: survey.id ?? answers.id },
    warnings: [
      `Read ${survey.rows === 1 ? "1 row" : `${survey.rows} rows`} of ${source}. Each guess gives way to a FIELD of its name: ${fields.map(shellWord).join(" ")}`,
      ...survey.warnings,
    ],
    next: [`mindoff import ${words.map(shellWord).join(" ")}`],
  };
}
