import { expect, test } from "bun:test";
import { describeModel } from "../../../runtime/db/models/description.ts";
import { KITS } from "../../../runtime/server/kits.ts";
import { onBothDialects, openWorkbench, structureFromModels } from "./workbench.ts";

const models = KITS.flatMap((kit) => kit.models ?? []);

// When this fails, add a migration to the kit. `bun scripts/builtin-migration.ts <kit>` prints one for a new model.
onBothDialects("mindoff's own migrations", (dialect) => {
  test("make the tables that its models describe", async () => {
    await using bench = await openWorkbench(dialect, { kits: KITS });
    await bench.migrate();
    const structure = await bench.structure();
    expect(structure).toEqual(await structureFromModels(dialect, models));
    for (const model of models) expect(structure.join("\n")).toContain(`${describeModel(model).table} id `);
    expect(bench.use(...models).plan().changes).toEqual([]);
  });
});
