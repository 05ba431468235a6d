import { expect, test } from "bun:test";
import { CHINOOK_COMMANDS, CHINOOK_TABLES } from "../support/chinook.ts";
import { newPostgresUrl } from "../support/databases.ts";
import { createProject } from "../support/project.ts";
import { hasPostgres } from "../support/servers.ts";

const SLOW = 180_000;

async function tablesOf(url, statement) {
  await using sql = new Bun.SQL(url);
  return (await sql.unsafe(statement))
    .map(({ name }) => name)
    .filter((name) => /^tbl_(?:music|sales)_/.test(name))
    .sort();
}

test(
  "Chinook is modelled by generators alone, migrates on both databases, and passes its checks",
  async () => {
    await using project = await createProject(...CHINOOK_COMMANDS);
    const tables = CHINOOK_TABLES.map(({ table }) => table).sort();
    expect(tables).toHaveLength(11);

    expect(await project.mindoff("makemigrations")).toMatchObject({ code: 0 });
    expect(await project.mindoff("migrate")).toMatchObject({ code: 0 });
    expect(
      await tablesOf(
        `sqlite://${project.path("data/db.sqlite")}`,
        "select name from sqlite_master where type = 'table'",
      ),
    ).toEqual(tables);
    if (hasPostgres) {
      const url = await newPostgresUrl();
      expect(await project.mindoff("migrate", { env: { DATABASE_URL: url } })).toMatchObject({ code: 0 });
      expect(await tablesOf(url, "select tablename as name from pg_tables")).toEqual(tables);
    }

    const { output } = await project.verify();
    expect(output.match(/\(pass\) \S+ stores a row and reads it back/g)).toHaveLength(10);
  },
  SLOW,
);

test(
  "every type, modifier and shape of relation gives a project that passes its checks",
  async () => {
    await using project = await createProject(
      "app shop people",
      "model people/User account:one=auth/User:on_delete=cascade:related=person --id string",
      "model people/Item",
      "model people/Model name:slug:unique --id int",
      "model shop/Required a:string b:text c:int d:bigint e:float f:decimal g:boolean h:date i:datetime j:uuid k:email l:url m:slug n:json o:file p:enum=x,y",
      "model shop/Bounded a:string:min=3:max=3 b:text:min=500 c:int:min=-5:max=-4 d:bigint:min=9007199254740993 e:float:max=-0.5 f:decimal:precision=3:scale=3:min=0.998 k:email:max=12 l:url:min=60 m:slug:max=1 o:file:max=0.01",
      [
        "model",
        "shop/Defaulted",
        'a:string:default="it\'s \\"${a}\\": \\n"',
        ...'c:int:default=007 d:bigint:default=-9007199254740993 e:float:default=0.5 f:decimal:default=10.5 g:boolean:default=false h:date:default=now i:datetime:default=2030-01-31T12:00:00+02:00 j:uuid:default=random k:email:default=a@b.example l:url:default=https://b.example/ n:json:default={"a":[]} p:enum=1,é:default=1 m:fk=people/Model:default=7:on_delete=set_default'.split(
          " ",
        ),
      ],
      "model shop/Item class:string:index select:int:null:unique rowid:int length:int name:string init:boolean label:text type:slug where:date Mixed:boolean:null twin:fk=people/Item:on_delete=restrict owner:fk=people/User:related=items account:fk=auth/User:on_delete=do_nothing parent:fk=self:null:related=children likes:m2m=self:related=liked_by --unique class,owner --soft-delete",
      "field people/User favourite:fk=shop/Item:null:on_delete=set_null:related=fans boss:one=User:null:related=deputy",
      "field people/Item others:m2m=shop/Item:related=others",
    );
    project.write(
      "apps/shop/typed.ts",
      `import type { Row, UserModel as AccountModel } from "mindoff";
import type { ItemModel } from "./models/item.ts";

export const classOfFirstItem = (account: Row<typeof AccountModel>): string | undefined =>
  account.person?.items.getItems()[0]?.class;

// @ts-expect-error a fan's id is a string
export const firstFan = (item: Row<typeof ItemModel>): number | undefined => item.fans[0]?.id;
`,
    );
    expect(await project.mindoff("makemigrations")).toMatchObject({ code: 0 });
    expect(await project.mindoff("migrate")).toMatchObject({ code: 0 });
    const { passed } = await project.verify();
    if (hasPostgres) {
      const env = { TEST_DATABASE_URL: await newPostgresUrl() };
      expect((await project.test([], { env })).passed).toBe(passed);
    }
  },
  SLOW,
);
