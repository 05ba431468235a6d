export { defineConfig } from "../settings/define-config.ts";
export { defineCommand } from "./command.ts";
export { createServer } from "./create-server.ts";
export { log } from "./log.ts";
export { serve } from "./serve.ts";
