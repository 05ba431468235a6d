import type { EntityManager } from "../db/handle.ts";

export interface CommandOption {
  type: "string" | "number" | "boolean";
  description?: string;
  /** One letter. */
  short?: string;
  default?: string | number | boolean;
}

interface Values {
  string: string;
  number: number;
  boolean: boolean;
}

type OptionValues<Options extends Record<string, CommandOption>> = {
  [Name in keyof Options]:
    | Values[Options[Name]["type"]]
    | (Options[Name] extends { default: unknown } | { type: "boolean" } ? never : undefined);
};

export interface UserCommand<Options extends Record<string, CommandOption> = Record<string, CommandOption>> {
  description: string;
  options?: Options;
  run(context: { em: EntityManager; args: string[]; options: OptionValues<Options> }): unknown;
}

/**
 * Declares a command. The default export of commands/seed.ts runs as `mindoff seed`.
 *
 * @example
 * export default defineCommand({
 *   description: "Add sample posts.",
 *   options: { count: { type: "number", default: 10 } },
 *   async run({ em, options }) { … },
 * });
 */
export function defineCommand<const Options extends Record<string, CommandOption> = Record<never, never>>(
  command: UserCommand<Options>,
): UserCommand<Options> {
  return command;
}
