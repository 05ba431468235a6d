import { BIN, createProject } from "../../tests/support/project.ts";

const SEED = `import { bulk, createUser, defineCommand, issueToken } from "mindoff";
import { PostModel } from "../apps/blog/models/post.ts";

export default defineCommand({
  async run({ em }) {
    const users = [];
    const tokens = [];
    for (let index = 0; index < 100; index++) users.push(await createUser(em, { username: \`user\${index}\` }));
    for (const user of users) tokens.push((await issueToken(em, user)).token);
    const posts = Array.from({ length: 1000 }, (_, index) => ({
      title: \`Post \${index}\`,
      body: "Some text. ".repeat(20),
      author: users[index % users.length].id,
    }));
    await bulk.create(em, PostModel, posts);
    const ids = (await em.findAll(PostModel)).map(({ id }) => id);
    console.log(JSON.stringify({ tokens, ids, author: users[0].id }));
  },
});
`;

export interface Seeded {
  tokens: string[];
  ids: string[];
  author: string;
}

export const START = [process.execPath, BIN, "start"];

/** A generated resource, with its rate limit and request logs off. */
export async function createBlog() {
  const project = await createProject(
    "app blog",
    "resource blog/Post title:string body:text author:fk=auth/User",
  );
  project.replace("apps/blog/resources/posts.ts", "permissions:", "rateLimit: null,\n  permissions:");
  project.replace("config/settings.ts", "apps:", "logging: { requests: false },\n  apps:");
  project.write("commands/seed.ts", SEED);
  await project.mindoff("makemigrations");
  return project;
}

/** 100 users with a token each, and 1,000 posts. */
export async function seed(project: Awaited<ReturnType<typeof createBlog>>, url: string): Promise<Seeded> {
  const env = { DATABASE_URL: url };
  await project.mindoff("migrate", { env });
  const { code, stdout, output } = await project.mindoff("seed", { env });
  if (code !== 0) throw new Error(output);
  return JSON.parse(stdout);
}
