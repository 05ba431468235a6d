// Writes dist/: the declarations, and the client as JavaScript. They are committed, because an install
// from a git URL runs no script. With --locate, it leaves dist/ alone and prints a folder that is current.
import { cpSync, rmSync } from "node:fs";
import { builtFolder, COMMITTED, currentFolder } from "./dist/current.ts";

if (process.argv.includes("--locate")) {
  console.log(await currentFolder());
} else {
  const built = await builtFolder();
  rmSync(COMMITTED, { recursive: true, force: true });
  cpSync(built, COMMITTED, { recursive: true });
  console.log("Wrote dist/.");
}
