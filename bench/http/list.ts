import { BIN, createProject } from "../../tests/support/project.ts";
import { compare } from "../support/compare.ts";
import { httpContender, onBun } from "./contender.ts";

const SEED = `import { bulk, createUser, defineCommand, issueToken } from "mindoff";
import { PostModel } from "../apps/blog/models/post.ts";

export default defineCommand({
  async run({ em }) {
    const users = [];
    for (let index = 0; index < 10; index++) users.push(await createUser(em, { username: \`user\${index}\` }));
    const posts = Array.from({ length: 1000 }, (_, index) => ({
      title: \`Post \${index}\`,
      body: "Some text. ".repeat(20),
      author: users[index % 10].id,
    }));
    await bulk.create(em, PostModel, posts);
    console.log((await issueToken(em, users[0])).token);
  },
});
`;

await using project = await createProject(
  "app blog",
  "resource blog/Post title:string body:text author:fk=auth/User",
);
project.replace("apps/blog/resources/posts.ts", "permissions:", 'rateLimit: "1000000000/m",\n  permissions:');
project.replace("config/settings.ts", "apps:", "logging: { requests: false },\n  apps:");
project.write("commands/seed.ts", SEED);
await project.mindoff("makemigrations");
await project.mindoff("migrate");
const token = (await project.mindoff("seed")).stdout.trim();

const request = (credentials: string) => ({
  method: "GET",
  path: "/v1/blog/posts/?expand=author",
  headers: { authorization: `Bearer ${credentials}` },
});
const trial = {
  good: request(token),
  bad: request(`${token.slice(0, -4)}xxxx`),
  env: { DATABASE_URL: `sqlite:${project.path("data/db.sqlite")}` },
  cwd: project.root,
};

await compare({
  title: "Token-authenticated list of 20 rows with their authors, SQLite",
  unit: "requests/s",
  higherIsBetter: true,
  contenders: [
    httpContender("mindoff", [process.execPath, BIN, "start"], trial),
    httpContender("Elysia + MikroORM", onBun("list-orm"), trial),
    httpContender("Elysia + raw SQL", onBun("list-sql"), trial),
  ],
  targets: { "Elysia + MikroORM": 1 },
});
