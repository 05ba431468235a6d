-- A database as mindoff 0.1 wrote it. Never change this file: every later release must still open it.

create table if not exists mindoff_migrations (
  name text not null primary key,
  step integer not null,
  checksum text not null,
  applied_at text not null,
  source text
);
create table if not exists mindoff_builtin_migrations (
  name text not null primary key,
  applied_at text not null
);
create table "tbl_store_shelf" (
  "id" text not null constraint "tbl_store_shelf_id_e07f169d_check" check (length("id") <= 255),
  "created_at" text not null,
  "updated_at" text not null,
  primary key ("id")
);
create table "tbl_store_tag" (
  "id" integer not null primary key autoincrement,
  "created_at" text not null,
  "updated_at" text not null,
  "deleted_at" text
);
create table "tbl_store_item" (
  "id" text not null,
  "name" text not null constraint "tbl_store_item_name_60ca4be4_check" check (length("name") <= 20),
  "notes" text,
  "state" text not null constraint "tbl_store_item_state_f26af0fd_check" check ("state" in ('new', 'used')),
  "count" integer not null constraint "tbl_store_item_count_154995f4_check" check ("count" between -2147483648 and 2147483647),
  "serial" integer not null,
  "weight" real not null,
  "price" text not null,
  "is_sold" integer not null,
  "made_on" text not null,
  "seen_at" text not null,
  "extra" text not null,
  "manual" text,
  "shelf_id" text not null constraint "tbl_store_item_shelf_id_3c538fd2_fkey" references "tbl_store_shelf" ("id") on delete cascade deferrable initially immediate,
  "twin_id" text constraint "tbl_store_item_twin_id_f54cc4a9_fkey" references "tbl_store_item" ("id") on delete set null deferrable initially immediate,
  "created_at" text not null,
  "updated_at" text not null,
  primary key ("id")
);
create index "tbl_store_item_count_154995f4_idx" on "tbl_store_item" ("count");
create unique index "tbl_store_item_serial_33db5823_key" on "tbl_store_item" ("serial");
create index "tbl_store_item_manual_a4d28f52_idx" on "tbl_store_item" ("manual");
create index "tbl_store_item_shelf_id_3c538fd2_idx" on "tbl_store_item" ("shelf_id");
create unique index "tbl_store_item_twin_id_f54cc4a9_key" on "tbl_store_item" ("twin_id");
create unique index "tbl_store_item_shelf_id_name_81c13731_key" on "tbl_store_item" ("shelf_id", "name");
create table "tbl_store_item_tags" (
  "source_id" text not null constraint "tbl_store_item_tags_source_id_bc60b319_fkey" references "tbl_store_item" ("id") on delete cascade deferrable initially immediate,
  "target_id" integer not null constraint "tbl_store_item_tags_target_id_5b6dbf0a_fkey" references "tbl_store_tag" ("id") on delete cascade deferrable initially immediate,
  primary key ("source_id", "target_id")
);
create index "tbl_store_item_tags_target_id_5b6dbf0a_idx" on "tbl_store_item_tags" ("target_id");
insert into tbl_store_shelf values ('007', '2030-01-01T00:00:00.000Z', '2030-01-01T00:00:00.000Z');
insert into tbl_store_tag values (1, '2030-01-01T00:00:00.000Z', '2030-01-01T00:00:00.000Z', null);
insert into tbl_store_tag values (2, '2030-01-01T00:00:00.000Z', '2030-01-01T00:00:00.000Z', '2030-01-01T00:00:00.000Z');
insert into tbl_store_item values ('0190a000-0000-7000-8000-000000000001', 'it''s é 😀', null, 'used', -7, 9007199254740993, 0.30000000000000004, '12345678901234567890.50', 1, '2030-01-31', '2030-01-31T23:59:59.123Z', '{"a":[1,"b",null]}', '{"key":"0190a000-0000-7000-8000-000000000002","name":"a.pdf","size":3,"type":"application/pdf"}', '007', null, '2030-01-01T00:00:00.000Z', '2030-01-01T00:00:00.000Z');
insert into tbl_store_item_tags values ('0190a000-0000-7000-8000-000000000001', 1);
insert into tbl_store_item_tags values ('0190a000-0000-7000-8000-000000000001', 2);
insert into mindoff_migrations values ('20261220000000_initial', 1, '36c5f6b3aaee6d2fbcf65af64305cab016a32ec12d0dc0d12587310b01429bcf', '2026-12-20T21:20:27.046Z', null);
