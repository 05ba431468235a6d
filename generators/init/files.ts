import { readFileSync } from "node:fs";
import { join } from "node:path";
import { renderTemplate } from "../template.ts";

const FOLDER = join(import.meta.dir, "files");

export const WORKFLOW = ".github/workflows/ci.yml";

// Packers drop some dotfiles, so those templates have other names.
const TEMPLATES: Record<string, string> = {
  "package.json": "package.json",
  "tsconfig.json": "tsconfig.json",
  "bunfig.toml": "bunfig.toml",
  "biome.json": "biome.json",
  "plopfile.ts": "plopfile.ts",
  "plopfile.js": "plopfile.js",
  "README.md": "README.md",
  "AGENTS.md": "AGENTS.md",
  ".env": "env",
  ".env.example": "env",
  ".gitignore": "gitignore",
  Dockerfile: "Dockerfile",
  ".dockerignore": "dockerignore",
  "Dockerfile.dockerignore": "dockerignore",
  [WORKFLOW]: "ci.yml",
  "server.ts": "server.ts",
  "config/settings.ts": "config/settings.ts",
  "config/responses.csv": "config/responses.csv",
  "tests/server.test.ts": "tests/server.test.ts",
};

// These are EJS for the project's own server, so they are copied and not rendered.
const PAGES = ["templates/index.html", "templates/404.html"];

// Git keeps no empty folder.
const KEEPERS = ["apps", "commands", "migrations/sqlite", "migrations/postgresql"].map(
  (folder) => `${folder}/.gitkeep`,
);

/** Every file that `init` may write, apart from mindoff's tarball. */
export const PROJECT_FILES = [...Object.keys(TEMPLATES), ...PAGES, ...KEEPERS];

/** In a workspace, Docker builds from the top, and finds a project's list by the name of its Dockerfile. */
export const filesFor = (isInWorkspace: boolean) =>
  PROJECT_FILES.filter((path) => path !== (isInWorkspace ? ".dockerignore" : "Dockerfile.dockerignore"));

export function projectFile(path: string, data: Record<string, unknown>): string {
  const template = TEMPLATES[path];
  if (template) return renderTemplate(FOLDER, template, data);
  return PAGES.includes(path) ? readFileSync(join(FOLDER, `${path}.ejs`), "utf8") : "";
}
