import { defineCliCommand } from "../command.ts";
import { hasTerminal } from "../confirm.ts";
import { yellow } from "../style.ts";

function warnOfSchema(reason: string): void {
  const advice = 'Until then a model may not fit its table. SQL works: `await em.execute("update …")`.';
  process.stderr.write(`${yellow(`Warning: ${reason}\n${advice}`)}\n`);
}

export default defineCliCommand({
  details:
    "It takes TypeScript, with top-level await. `em`, every model and all that mindoff exports are at hand. " +
    "Piped input runs as a script. Changes are saved by `await em.flush()`.",
  options: {
    eval: {
      type: "string",
      short: "e",
      placeholder: "CODE",
      description: "Run this, print its value and exit.",
    },
  },
  examples: ["mindoff shell", "mindoff shell -e 'await em.count(UserModel)'", "mindoff shell < repair.ts"],
  async run({ root, options }) {
    const [{ withProject }, { prepareSchema }, { Session }, { readPipedCode, runScript }] = await Promise.all(
      [
        import("../project/load.ts"),
        import("../../../runtime/db/migrations/prepare.ts"),
        import("../shell/session.ts"),
        import("../shell/script.ts"),
      ],
    );
    const pieces =
      options.eval !== undefined ? [options.eval] : hasTerminal() ? undefined : await readPipedCode();
    const code = await withProject(
      root,
      async (runtime) => {
        // Rows that a migration fails on are repaired here.
        await prepareSchema(runtime, warnOfSchema);
        const session = new Session(runtime);
        return pieces
          ? runScript(session, pieces)
          : (await import("../shell/repl.ts")).runRepl(session, root);
      },
      { format: "pretty" },
    );
    // A timer or a socket that the code left open must not keep the shell from ending.
    setTimeout(() => process.exit(code), 1000).unref();
    return code;
  },
});
