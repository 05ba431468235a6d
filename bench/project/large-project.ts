import { createProject } from "../../tests/support/project.ts";

/** A generated project whose APIs are all in the app `shop`: the worst case for editing and loading an app. */
export async function projectWithApis(count: number) {
  const project = await createProject("app shop");
  for (let index = 0; index < count; index++) {
    await project.generate(`api shop/action_${index} --payload name_${index}:string qty:int`);
  }
  return project;
}
