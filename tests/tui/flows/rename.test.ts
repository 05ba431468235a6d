import { expect, test } from "bun:test";
import { createProject } from "../../support/project.ts";
import { Desk } from "../desk.ts";
import { BLOG } from "./support.ts";

test.concurrent("the selection is renamed and changed, down to a field", async () => {
  await using project = await createProject(...BLOG);
  await using tui = new Desk(project.root);
  await tui.see("", "Overview");

  await tui.see("/Post\r\r/Rename a field\r", "Which field?");
  await tui.select("model Post");
  await tui.see("lj", "Field blog/Post.title", /Rules +max=200/, "R rename  C change");
  await tui.see("Rheadline\ry", "Go ahead? y/n");
  await tui.see("y", "Done", "Renamed the field blog/Post.title");
  expect(project.read("apps/blog/models/post.ts")).toContain('keys: { title: "headline" }');

  await tui.select("model Post");
  await tui.see("C", "Change a field of blog/Post");
  await tui.select("post.head");
  await tui.see("C", "headline:string");
  await tui.see(":index\r\r\r", "Go ahead? y/n");
  await tui.see("y", "Done", "Changed headline");
  expect(project.read("apps/blog/models/post.ts")).toMatch(/headline: field.string\(.*index: true/);

  await tui.see("\rd", "The field blog/Post.headline is still in use");
  expect(await tui.see("\rh", "Model blog/Post")).not.toContain("· headline");
  await tui.see("/orders\rRsales\r", "Go ahead? y/n");
  await tui.see("y", "Renamed the app orders to sales");
  expect(["orders", "sales"].map((app) => project.exists(`apps/${app}`))).toEqual([false, true]);
});
