import { defineEntity, MikroORM, p } from "@mikro-orm/core";
import { SqliteDriver } from "@mikro-orm/sql";
import { plainSqliteDialect } from "../../support/plain-sqlite.ts";
import { DATABASE_PATH, PAGE_SIZE, serveList } from "../list-by-hand.ts";

const User = defineEntity({
  name: "User",
  tableName: "tbl_auth_user",
  properties: { id: p.string().primary(), username: p.string(), is_active: p.boolean() },
});

const Token = defineEntity({
  name: "Token",
  tableName: "tbl_auth_token",
  properties: {
    id: p.string().primary(),
    digest: p.string(),
    expires_at: p.string(),
    user: () => p.manyToOne(User),
  },
});

const Post = defineEntity({
  name: "Post",
  tableName: "tbl_blog_post",
  properties: {
    id: p.string().primary(),
    title: p.string(),
    body: p.text(),
    author: () => p.manyToOne(User),
    created_at: p.string(),
    updated_at: p.string(),
  },
});

const orm = await MikroORM.init({
  entities: [User, Token, Post],
  driver: SqliteDriver,
  dbName: DATABASE_PATH,
  driverOptions: plainSqliteDialect(DATABASE_PATH),
});

serveList(async (digest) => {
  const em = orm.em.fork();
  const token = await em.findOne(Token, { digest }, { populate: ["user"] });
  if (!token?.user.is_active || new Date(token.expires_at) <= new Date()) return null;

  const options = { populate: ["author"], orderBy: { id: "asc" }, limit: PAGE_SIZE } as const;
  const [posts, total] = await em.findAndCount(Post, {}, options);
  const items = posts.map(({ id, title, body, author, created_at, updated_at }) => ({
    id,
    title,
    body,
    author: { id: author.id, username: author.username },
    created_at,
    updated_at,
  }));
  return { items, total };
});
