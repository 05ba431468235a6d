import { completeAnswers } from "../../generators/answers.ts";
import api from "../../generators/api/index.ts";
import { commitPlan } from "../../generators/edit/commit.ts";
import { planOf } from "../../generators/edit/plan.ts";
import { Tree } from "../../generators/edit/tree.ts";
import { createProject } from "../../tests/support/project.ts";

/** A generated project whose APIs are all in the app `shop`: the worst case for editing and loading an app. */
export async function projectWithApis(count: number) {
  const project = await createProject("app shop");
  // One plan for all of them, so that the formatter starts once.
  const tree = new Tree(project.root);
  for (let index = 0; index < count; index++) {
    const answers = { name: `shop/action_${index}`, payload: [`name_${index}:string`, "qty:int"] };
    await api.stage(tree, completeAnswers(api, answers));
  }
  await commitPlan(planOf(tree, `${count} APIs`));
  return project;
}
