import { decode } from "../../../runtime/formats/decode.ts";
import { MindoffError } from "../../../runtime/rules/errors.ts";
import { red } from "../style.ts";
import { printFailure, type Session, show } from "./session.ts";
import { compile, statementsOf } from "./syntax.ts";

const MAX_SCRIPT_BYTES = 1024 * 1024;

async function readInput(): Promise<string> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of Bun.stdin.stream()) {
    size += chunk.length;
    if (size > MAX_SCRIPT_BYTES)
      throw new MindoffError(
        "The input is over 1 MB. Save it in commands/, or import it from a shorter one.",
      );
    chunks.push(chunk);
  }
  const bytes = Buffer.concat(chunks);
  return [...decode(() => [bytes], "The input", undefined, { save: "Save it as UTF-8" }).text()].join("");
}

/** Standard input, cut so that each expression's value is printed, as it would be at the prompt. */
export async function readPipedCode(): Promise<string[]> {
  const code = (await readInput()).replace(/^#!.*/, "").replace(/^\.exit\s*$[\s\S]*/m, "");
  const isHoisted = (piece: string) => Number(/^(?:import [\w{*"']|(?:async )?function\b)/.test(piece));
  return statementsOf(code).toSorted((one, other) => isHoisted(other) - isHoisted(one));
}

/** Runs the pieces in turn, and gives the exit code. An error, or a change left unsaved, makes it 1. */
export async function runScript(session: Session, pieces: readonly string[]): Promise<number> {
  function reportUnsaved(): boolean {
    const work = session.unsavedWork;
    if (work)
      process.stderr.write(
        `${red(`The code ended with ${work.what} that was never saved. ${work.remedy}`)}\n`,
      );
    return work !== undefined;
  }
  const onEarlyExit = () => {
    if (reportUnsaved()) process.exitCode ||= 1;
  };
  process.on("exit", onEarlyExit);
  try {
    for (const piece of pieces) compile(piece);
    for (const piece of pieces) {
      const value = await session.run(piece);
      if (value !== undefined) console.log(typeof value === "string" ? value : show(value));
    }
    return reportUnsaved() ? 1 : Number(process.exitCode ?? 0);
  } catch (error) {
    printFailure(error);
    return 1;
  } finally {
    process.off("exit", onEarlyExit);
    await session.dropWork();
  }
}
