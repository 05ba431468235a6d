import { drizzle } from "drizzle-orm/bun-sqlite";
import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { serveWithDrizzle } from "./drizzle-posts.js";
import { DATABASE_URL } from "./serve-posts.ts";

const users = sqliteTable("tbl_auth_user", {
  id: text().primaryKey(),
  username: text(),
  is_active: integer({ mode: "boolean" }),
});
const tokens = sqliteTable("tbl_auth_token", { user_id: text(), digest: text(), expires_at: text() });
const posts = sqliteTable("tbl_blog_post", {
  id: text().primaryKey(),
  title: text(),
  body: text(),
  author: text("author_id"),
  created_at: text(),
  updated_at: text(),
});

const db = drizzle(DATABASE_URL.replace("sqlite://", ""));
db.$client.run("pragma foreign_keys = on");
serveWithDrizzle(db, { users, tokens, posts }, (time) => time.toISOString());
