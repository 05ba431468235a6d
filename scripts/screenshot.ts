// Makes docs/tui.png from the real TUI, on a generated blog project: `bun scripts/screenshot.ts`.
import { join } from "node:path";
import { BIN, CHECKOUT, createProject } from "../tests/support/project.ts";
import { openTerminal } from "../tests/support/terminal.ts";
import { savePicture, screenHtml } from "./screenshot-picture.ts";

const PICTURE = join("docs", "tui.png");

await using project = await createProject(
  "app blog newsletter",
  "resource blog/Tag name:slug:unique --access read",
  "resource blog/Post title:string:max=200 body:text status:enum=draft,published:default=draft " +
    "author:fk=auth/User:on_delete=cascade tags:m2m=blog/Tag --access read --owner author",
  "resource blog/Comment text:text post:fk=blog/Post:on_delete=cascade author:fk=auth/User --owner author",
  "api blog/feed",
  "api blog/publish --method post --url publish/<uuid:id>/ --access authenticated",
  "api newsletter/subscribe --payload email:email",
  "api-version newsletter/subscribe",
  "api newsletter/send_issue --payload subject:string --queue --access admin",
);
project.replace("package.json", '"shop"', '"my-blog"');
await project.mindoff("makemigrations");
await project.mindoff("migrate");

await using terminal = openTerminal([process.execPath, BIN], { cwd: project.root, cols: 104, rows: 28 });
await terminal.waitFor("Nothing is pending");
const address = /● (http:\S+)/;
const [, url] = address.exec(await terminal.type("s").waitFor(address)) ?? [];
for (const path of ["/v1/blog/posts/?ordering=-created_at", "/v1/blog/feed/", "/v1/blog/comments/"]) {
  await fetch(url + path);
}
await terminal.waitFor("GET /v1/blog/comments/");
await terminal.type("/posts").waitFor("Resource blog/posts");
await terminal.press("escape").waitFor("newsletter");

await savePicture(screenHtml(terminal.emulator), join(CHECKOUT, PICTURE), 1.5);
console.log(`Wrote ${PICTURE}.`);
