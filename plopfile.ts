import { type NodePlopAPI, registerMindoff } from "./generators/plop.ts";

export default async function (plop: NodePlopAPI) {
  await registerMindoff(plop);
}
