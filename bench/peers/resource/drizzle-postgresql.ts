import { drizzle } from "drizzle-orm/bun-sql";
import { boolean, pgTable, text, timestamp, uuid } from "drizzle-orm/pg-core";
import { serveWithDrizzle } from "./drizzle-posts.js";
import { DATABASE_URL } from "./serve-posts.ts";

const instant = () => timestamp({ withTimezone: true });
const users = pgTable("tbl_auth_user", { id: uuid().primaryKey(), username: text(), is_active: boolean() });
const tokens = pgTable("tbl_auth_token", { user_id: uuid(), digest: text(), expires_at: instant() });
const posts = pgTable("tbl_blog_post", {
  id: uuid().primaryKey(),
  title: text(),
  body: text(),
  author: uuid("author_id"),
  created_at: instant(),
  updated_at: instant(),
});

serveWithDrizzle(drizzle(DATABASE_URL), { users, tokens, posts }, (time) => time);
