-- mindoff:up

-- Create store/Shelf
create table "tbl_store_shelf" (
  "id" text not null constraint "tbl_store_shelf_id_e07f169d_check" check (length("id") <= 255),
  "created_at" text not null,
  "updated_at" text not null,
  primary key ("id")
);

-- Create store/Tag
create table "tbl_store_tag" (
  "id" integer not null primary key autoincrement,
  "created_at" text not null,
  "updated_at" text not null,
  "deleted_at" text
);

-- Create store/Item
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

-- Add store/Item.tags
create table "tbl_store_item_tags" (
  "source_id" text not null constraint "tbl_store_item_tags_source_id_bc60b319_fkey" references "tbl_store_item" ("id") on delete cascade deferrable initially immediate,
  "target_id" integer not null constraint "tbl_store_item_tags_target_id_5b6dbf0a_fkey" references "tbl_store_tag" ("id") on delete cascade deferrable initially immediate,
  primary key ("source_id", "target_id")
);
create index "tbl_store_item_tags_target_id_5b6dbf0a_idx" on "tbl_store_item_tags" ("target_id");

-- mindoff:down

-- Drop store/Shelf
-- Warning: Deletes every row of store/Shelf.
drop table "tbl_store_shelf";

-- Drop store/Tag
-- Warning: Deletes every row of store/Tag.
drop table "tbl_store_tag";

-- Drop store/Item
-- Warning: Deletes every row of store/Item.
drop table "tbl_store_item";

-- Drop store/Item.tags
-- Warning: Deletes every link of store/Item.tags.
drop table "tbl_store_item_tags";
