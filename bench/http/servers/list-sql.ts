import { Database } from "bun:sqlite";
import { DATABASE_PATH, PAGE_SIZE, serveList } from "../list-by-hand.ts";

const database = new Database(DATABASE_PATH);
const findUser = database.query(`select u.id from tbl_auth_token t join tbl_auth_user u on u.id = t.user_id
  where t.digest = ? and t.expires_at > ? and u.is_active`);
const findPosts = database.query<{ id: string; author_id: string; username: string }, []>(
  `select p.*, u.username from tbl_blog_post p join tbl_auth_user u on u.id = p.author_id
  order by p.id limit ${PAGE_SIZE}`,
);
const countPosts = database.query<{ total: number }, []>("select count(*) as total from tbl_blog_post");

serveList((digest) => {
  if (!findUser.get(digest, new Date().toISOString())) return null;
  const items = findPosts
    .all()
    .map(({ author_id, username, ...post }) => ({ ...post, author: { id: author_id, username } }));
  return { items, total: countPosts.get()?.total ?? 0 };
});
