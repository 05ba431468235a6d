import { and, count, eq, gt } from "drizzle-orm";
import { PAGE_SIZE, servePosts } from "./serve-posts.ts";

/** In JavaScript, because the queries read alike in both of Drizzle's dialects but have no type in common. */
export function serveWithDrizzle(db, { users, tokens, posts }, stored) {
  const first = ([row]) => row;
  servePosts({
    findUser: (digest) =>
      db
        .select({ id: users.id })
        .from(tokens)
        .innerJoin(users, eq(users.id, tokens.user_id))
        .where(
          and(
            eq(tokens.digest, digest),
            gt(tokens.expires_at, stored(new Date())),
            eq(users.is_active, true),
          ),
        )
        .then(first),
    async list() {
      const { id, title, body, created_at, updated_at } = posts;
      const [items, [{ total }]] = await Promise.all([
        db
          .select({
            id,
            title,
            body,
            author: { id: users.id, username: users.username },
            created_at,
            updated_at,
          })
          .from(posts)
          .innerJoin(users, eq(users.id, posts.author))
          .orderBy(id)
          .limit(PAGE_SIZE),
        db.select({ total: count() }).from(posts),
      ]);
      return { items, total };
    },
    retrieve: (id) => db.select().from(posts).where(eq(posts.id, id)).then(first),
    create: (post, now) =>
      db
        .insert(posts)
        .values({ ...post, created_at: stored(now), updated_at: stored(now) })
        .returning()
        .then(first),
    update: (id, changes, now) =>
      db
        .update(posts)
        .set({ ...changes, updated_at: stored(now) })
        .where(eq(posts.id, id))
        .returning()
        .then(first),
  });
}
