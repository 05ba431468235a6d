import { dim, yellow } from "../style.ts";
import { complete } from "./names.ts";
import { CANCEL, LEAVE, Prompt } from "./prompt.ts";
import { printFailure, type Session, show } from "./session.ts";
import { carriesOn, isUnfinished } from "./syntax.ts";

const HELP = `em is the entity manager, and _ the last value. A model is PostModel, Post or models.blog.Post.
\`await em.flush()\` saves changes, and a * in the prompt means that some are unsaved.
Tab completes, Ctrl-C cancels, and Ctrl-D or .exit leaves.`;

async function readPiece(prompt: Prompt, opening: string): Promise<string | typeof CANCEL | typeof LEAVE> {
  const lines: string[] = [];
  while (true) {
    const line = await prompt.read(lines.length === 0 ? opening : "... ");
    if (line === LEAVE) console.log();
    if (typeof line !== "string") return line;
    if (line.trim() === ".exit") return LEAVE;
    const code = [...lines, line].join("\n");
    if (!isUnfinished(code) && !(typeof prompt.ahead === "string" && carriesOn(prompt.ahead))) return code;
    lines.push(line);
  }
}

/** False if it failed, or Ctrl-C ended the wait. */
async function runPiece(session: Session, code: string): Promise<boolean> {
  const interrupted = Promise.withResolvers<typeof CANCEL>();
  const interrupt = () => interrupted.resolve(CANCEL);
  process.on("SIGINT", interrupt);
  // With the terminal paused, a promise that never settles would end the process.
  const keepAlive = setInterval(() => {}, 60_000);
  try {
    const value = await Promise.race([session.run(code), interrupted.promise]);
    if (value === CANCEL) console.log(yellow("\nStopped waiting. What the code had begun may still finish."));
    else if (value !== undefined) console.log(show(value));
    return value !== CANCEL;
  } catch (error) {
    printFailure(error);
    return false;
  } finally {
    clearInterval(keepAlive);
    process.off("SIGINT", interrupt);
  }
}

/** Reads, runs and prints until the person leaves, and gives the exit code. */
export async function runRepl(session: Session, root: string): Promise<number> {
  const prompt = new Prompt(root, (line) => complete(session.names, line));
  function reportDropped(): void {
    const work = session.unsavedWork;
    if (work) console.log(yellow(`Dropped ${work.what} that was never saved.`));
  }
  process
    .on("exit", reportDropped)
    .on("unhandledRejection", printFailure)
    .on("uncaughtException", printFailure);
  console.log(dim(HELP));

  let wasWarned = false;
  while (true) {
    const code = await readPiece(prompt, session.unsavedWork ? "mindoff*> " : "mindoff> ");
    if (code === LEAVE) {
      const work = session.unsavedWork;
      if (!work || wasWarned) break;
      console.log(yellow(`There is ${work.what} that is not saved. ${work.remedy} Leave again to drop it.`));
    } else if (code === CANCEL) {
      console.log(dim("Ctrl-D or .exit leaves."));
    } else if (code.trim() === ".help") {
      console.log(dim(HELP));
    } else {
      prompt.suspend();
      // The rest of a paste may rely on the line that failed.
      if (!(await runPiece(session, code)) && prompt.ahead !== undefined) {
        prompt.dropAhead();
        console.log(yellow("The lines after it were not run."));
      }
    }
    wasWarned = code === LEAVE;
  }
  prompt.close();
  reportDropped();
  await session.dropWork();
  return 0;
}
