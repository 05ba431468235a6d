import { SQL } from "bun";
import { DATABASE_URL, PAGE_SIZE, servePosts } from "./serve-posts.ts";

// Bun's own client, which prepares each statement once for each connection.
const sql = new SQL(DATABASE_URL, { max: 10 });

servePosts({
  async findUser(digest) {
    const [user] = await sql`select u.id from tbl_auth_token t join tbl_auth_user u on u.id = t.user_id
      where t.digest = ${digest} and t.expires_at > now() and u.is_active`;
    return user;
  },
  async list() {
    const [rows, [{ total }]] = await Promise.all([
      sql`select p.*, u.username from tbl_blog_post p join tbl_auth_user u on u.id = p.author_id
        order by p.id limit ${PAGE_SIZE}`,
      sql`select count(*)::int as total from tbl_blog_post`,
    ]);
    const items = rows.map(({ author_id, username, ...post }: Record<string, unknown>) => ({
      ...post,
      author: { id: author_id, username },
    }));
    return { items, total };
  },
  async retrieve(id) {
    const [post] = await sql`select id, title, body, author_id as author, created_at, updated_at
      from tbl_blog_post where id = ${id}`;
    return post;
  },
  async create({ id, title, body, author }, now) {
    const [post] = await sql`insert into tbl_blog_post (id, title, body, author_id, created_at, updated_at)
      values (${id}, ${title}, ${body}, ${author}, ${now}, ${now})
      returning id, title, body, author_id as author, created_at, updated_at`;
    return post;
  },
  async update(id, { title = null, body = null, author = null }, now) {
    const [post] = await sql`update tbl_blog_post set title = coalesce(${title}, title),
      body = coalesce(${body}, body), author_id = coalesce(${author}, author_id), updated_at = ${now}
      where id = ${id} returning id, title, body, author_id as author, created_at, updated_at`;
    return post;
  },
});
