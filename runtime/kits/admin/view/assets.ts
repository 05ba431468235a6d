import { readFileSync } from "node:fs";
import { runtimeFile } from "../../../rules/executable.ts";
import type { AdminRequest } from "../request.ts";

function load(name: string, type: string) {
  const text = readFileSync(runtimeFile(`kits/admin/assets/${name}`), "utf8");
  return { text, type, version: Bun.hash(text).toString(36) };
}

const ASSETS = {
  "admin.css": load("admin.css", "text/css; charset=utf-8"),
  "admin.js": load("admin.js", "text/javascript; charset=utf-8"),
  "picker.js": load("picker.js", "text/javascript; charset=utf-8"),
};

export const assetUrl = (request: AdminRequest, name: keyof typeof ASSETS): string =>
  request.url(name, { v: ASSETS[name].version });

export function assetOf({ path, query, isPost }: AdminRequest): Response | undefined {
  if (isPost || !Object.hasOwn(ASSETS, path)) return undefined;
  const { text, type, version } = ASSETS[path as keyof typeof ASSETS];
  // During a deploy, an old server may be asked for the new version.
  const caching = query.get("v") === version ? "public, max-age=31536000, immutable" : "no-cache";
  return new Response(text, { headers: { "content-type": type, "cache-control": caching } });
}
