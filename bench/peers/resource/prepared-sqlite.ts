import { Database } from "bun:sqlite";
import { DATABASE_URL, PAGE_SIZE, servePosts } from "./serve-posts.ts";

const POST = "id, title, body, author_id as author, created_at, updated_at";

const database = new Database(DATABASE_URL.replace("sqlite://", ""));
database.run("pragma foreign_keys = on");
const findUser = database.query(`select u.id from tbl_auth_token t join tbl_auth_user u on u.id = t.user_id
  where t.digest = ? and t.expires_at > ? and u.is_active`);
const findPage = database.query<{ id: string; author_id: string; username: string }, []>(
  `select p.*, u.username from tbl_blog_post p join tbl_auth_user u on u.id = p.author_id
  order by p.id limit ${PAGE_SIZE}`,
);
const count = database.query<{ total: number }, []>("select count(*) as total from tbl_blog_post");
const findOne = database.query(`select ${POST} from tbl_blog_post where id = ?`);
const insert = database.query(`insert into tbl_blog_post (id, title, body, author_id, created_at, updated_at)
  values (?1, ?2, ?3, ?4, ?5, ?5) returning ${POST}`);
const update = database.query(`update tbl_blog_post set title = coalesce(?, title), body = coalesce(?, body),
  author_id = coalesce(?, author_id), updated_at = ? where id = ? returning ${POST}`);

servePosts({
  findUser: (digest) => findUser.get(digest, new Date().toISOString()),
  list: () => ({
    items: findPage
      .all()
      .map(({ author_id, username, ...post }) => ({ ...post, author: { id: author_id, username } })),
    total: count.get()?.total ?? 0,
  }),
  retrieve: (id) => findOne.get(id),
  create: ({ id, title, body, author }, now) => insert.all(id, title, body, author, now.toISOString())[0],
  update: (id, { title = null, body = null, author = null }, now) =>
    update.all(title, body, author, now.toISOString(), id)[0],
});
