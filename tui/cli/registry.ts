import { GENERATOR_NAMES, loadGenerator } from "../../generators/catalog.ts";
import type { Command } from "./command.ts";

export interface Listing {
  name: string;
  summary: string;
  alias?: string;
  /** It loads the project's code, so it must run on the project's own mindoff, in the project's folder. */
  runtime?: true;
}

/** Every built-in command, as `mindoff --help` lists it. Nothing is loaded until one is run. */
export const COMMAND_GROUPS: Record<string, Listing[]> = {
  Generate: [
    { name: "init", summary: "Start a project, with its dependencies and a first commit" },
    { name: "app", alias: "createapp", summary: "Add an app" },
    { name: "api", alias: "createapi", summary: "Add an API, with its route and tests" },
    { name: "api-version", summary: "Add the next version of an API" },
    { name: "model", alias: "createmodel", summary: "Add a model and its serializer" },
    { name: "field", alias: "create_model_field", summary: "Add fields to a model" },
    { name: "resource", summary: "Add REST routes for a model, with tests" },
    { name: "adopt", summary: "Add models and routes for the tables of an existing database" },
    { name: "permission", summary: "Add a custom permission and its test" },
    { name: "job", summary: "Add a background job and its test" },
    { name: "mail", summary: "Add a mail's text and HTML templates, and its test" },
    { name: "eject", summary: "Copy a generator's templates into the project, to edit" },
    { name: "create", summary: "Open the TUI at its create menu" },
  ],
  "Rename and change": [
    { name: "rename", summary: "Rename a field, model, API or app, and keep its data" },
    { name: "change", summary: "Restate fields of a model, with their migration" },
  ],
  "Remove and repair": [
    {
      name: "remove",
      alias: "deleteapp",
      summary: "Delete and unwire an app, API, resource, model or field",
    },
    { name: "delete", summary: "Open the TUI at its delete menu" },
    { name: "undo", summary: "Revert the last generator run" },
    { name: "doctor", summary: "Find, and with --fix repair, what is out of place", runtime: true },
    { name: "nuke", summary: "Delete the generated project" },
    { name: "upgrade", summary: "Move the project to the mindoff that runs this command" },
  ],
  Run: [
    { name: "dev", summary: "Serve the project, and reload on changes", runtime: true },
    { name: "start", summary: "Serve the project in production", runtime: true },
    { name: "worker", summary: "Run queued jobs", runtime: true },
    { name: "build", summary: "Write the project as one executable, dist/server", runtime: true },
    { name: "shell", summary: "Open a REPL with em and every model", runtime: true },
    { name: "jobs", summary: "List, run, retry or cancel jobs", runtime: true },
    { name: "routes", summary: "List the routes", runtime: true },
    { name: "check", summary: "Check the settings and every definition", runtime: true },
    { name: "openapi", summary: "Print the OpenAPI document", runtime: true },
  ],
  Data: [
    { name: "makemigrations", summary: "Write migrations for the changes to the models", runtime: true },
    { name: "migrate", summary: "Apply, list or revert migrations", runtime: true },
    { name: "createuser", summary: "Create a user", runtime: true },
    { name: "changepassword", summary: "Set a user's password, and revoke their tokens", runtime: true },
    { name: "group", summary: "List groups, or change their members and permissions", runtime: true },
    { name: "fake", summary: "Fill a development database with made-up rows", runtime: true },
    { name: "import", summary: "Load a file's rows into a model", runtime: true },
    { name: "export", summary: "Write a model's rows to standard output", runtime: true },
    { name: "dumpdata", summary: "Write the whole database to a file", runtime: true },
    { name: "loaddata", summary: "Fill an empty database from such a file", runtime: true },
    { name: "sweep-files", summary: "List and remove stored files that no row uses", runtime: true },
  ],
};

export const COMMANDS = Object.values(COMMAND_GROUPS).flat();

export function findCommand(typed: string): Listing | undefined {
  return COMMANDS.find(({ name, alias }) => typed === name || typed === alias);
}

export async function loadCommand({ name }: Listing): Promise<Command> {
  const generator = GENERATOR_NAMES.find((known) => known === name);
  // Doctor reports before it repairs, so it has a command of its own.
  if (!generator || generator === "doctor") return (await import(`./commands/${name}.ts`)).default;
  const [{ generatorCommand }, definition] = await Promise.all([
    import("./generator-command.ts"),
    loadGenerator(generator),
  ]);
  return generatorCommand(definition);
}
