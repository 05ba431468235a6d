import type { EventSubscriber } from "@mikro-orm/core";
import type { MikroORM } from "@mikro-orm/sql";
import type { ModelDescription } from "./models/description.ts";

/** What a project has added through MikroORM itself, which plain SQL would pass by. */
export class OrmAdditions {
  /** Some entity manager has been given a filter. */
  hasFilters = false;
  readonly #subscribers: ReadonlySet<EventSubscriber>;
  readonly #ownSubscribers: number;

  constructor(orm: MikroORM) {
    this.#subscribers = orm.em.getEventManager().getSubscribers();
    this.#ownSubscribers = this.#subscribers.size;
  }

  mayAffect({ model }: ModelDescription): boolean {
    const hasHooks = Object.values(model.meta.hooks).some((hooks) => hooks?.length);
    return hasHooks || this.hasFilters || this.#subscribers.size > this.#ownSubscribers;
  }
}
