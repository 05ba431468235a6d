import type { Call } from "../../core/call.ts";
import { ApiError } from "../../rules/errors.ts";
import { packageFile, runtimeFile } from "../../rules/executable.ts";

const SWAGGER_FILES = new Map<string, Parameters<typeof packageFile>[0]>([
  ["swagger-ui.js", "swagger-ui-dist/swagger-ui-bundle.js"],
  ["swagger-ui.css", "swagger-ui-dist/swagger-ui.css"],
]);
const OWN_FILES = ["docs.js", "tailor.js", "docs.css"];

// The browser itself refuses any request to another origin, even one that a description asks for.
const POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; " +
  "connect-src 'self'; base-uri 'none'; form-action 'none'";

export function docsPage({ runtime, request }: Call): Response {
  const name = Bun.escapeHTML(runtime.settings.name);
  // Relative, so that the page works behind a proxy that adds a prefix.
  const here = new URL(request.url).pathname.endsWith("/") ? "./" : "./docs/";
  const html = `<!doctype html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <title>${name} API</title>
  <link rel="icon" href="data:,">
  <link rel="stylesheet" href="${here}swagger-ui.css">
  <link rel="stylesheet" href="${here}docs.css">
  <script defer src="${here}swagger-ui.js"></script>
  <script type="module" src="${here}docs.js"></script>
</head>
<body>
  <header>
    <strong>${name}</strong>
    <a href="${here}../openapi.json">openapi.json</a>
    <span id="notice" role="status"></span>
    <form id="login" hidden>
      <input name="username" aria-label="Username" placeholder="Username" autocomplete="username" required>
      <input name="password" aria-label="Password" placeholder="Password" type="password" autocomplete="current-password" required>
      <button>Log in</button>
    </form>
    <button id="logout" hidden>Log out</button>
  </header>
  <main id="docs"></main>
</body>
</html>
`;
  return new Response(html, {
    headers: { "content-type": "text/html; charset=utf-8", "content-security-policy": POLICY },
  });
}

export function docsFile({ params }: Call): Response {
  const name = String(params["file"]);
  const swagger = SWAGGER_FILES.get(name);
  if (!swagger && !OWN_FILES.includes(name)) throw new ApiError("NOT_FOUND");
  const file = Bun.file(swagger ? packageFile(swagger) : runtimeFile(`kits/openapi/page/${name}`));
  const caching = swagger ? "max-age=3600" : "no-cache";
  return new Response(file, { headers: { "content-type": file.type, "cache-control": caching } });
}
