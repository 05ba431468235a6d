#!/usr/bin/env sh
":" //; command -v bun >/dev/null && exec bun "$0" "$@"
":" /*
# The shell reads down to `exit`, and to Bun it is all a comment. Node could say this too, but starts slowly.
use() { [ -x "$1" ] && PATH="$PATH:${1%/bun}" && export PATH && exec "$@"; }
use "${0%/mindoff}/bun" "$0" "$@"
folder=$PWD
while [ -n "$folder" ]; do
  use "$folder/node_modules/.bin/bun" "$0" "$@"
  folder=${folder%/*}
done
use "${BUN_INSTALL:-$HOME/.bun}/bin/bun" "$0" "$@"
echo 'mindoff runs on Bun, which was not found. Do one of these, and try again:
  npm install --global --allow-scripts=bun bun   for the whole machine; https://bun.sh has other ways
  npm pkg set allowScripts.bun=true --json && npm install bun   for this folder only' >&2
exit 127
*/
import { main } from "./cli/main.ts";

const code = await main(process.argv.slice(2), async (options) =>
  (await import("./app.tsx")).openTui(options),
);
if (code !== 0) process.exitCode = code;
