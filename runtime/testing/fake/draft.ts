import type { Faker } from "@faker-js/faker";
import type { ModelDescription } from "../../db/models/description.ts";

/** A row that is being made up. Its fields agree: one person, one period. */
export interface Draft {
  readonly random: Faker;
  /** The model's name, as `wordsOf` spells it. */
  readonly subject: string;
  readonly values: Record<string, unknown>;
  readonly person: { firstName: string; lastName: string };
  readonly start: Date;
}

/** `firstName` and `FirstName` as `first_name`. */
export const wordsOf = (name: string): string => name.replace(/([a-z\d])([A-Z])/g, "$1_$2").toLowerCase();

export function createDraft(random: Faker, model: ModelDescription, fixed: Record<string, unknown>): Draft {
  return {
    random,
    subject: wordsOf(model.name),
    values: { ...fixed },
    person: { firstName: random.person.firstName(), lastName: random.person.lastName() },
    start: random.date.recent({ days: 90 }),
  };
}
