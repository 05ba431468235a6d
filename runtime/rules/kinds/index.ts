/**
 * Every kind of field, in the order of menus and messages. Its module exports it under the name that it has in
 * `field.<name>()` and in a FIELD. A generator needs few, and loading all would add a twentieth to its run.
 */
export const KIND_MODULES = {
  string: (): typeof import("./string.ts") => require("./string.ts"),
  text: (): typeof import("./text.ts") => require("./text.ts"),
  int: (): typeof import("./int.ts") => require("./int.ts"),
  bigint: (): typeof import("./bigint.ts") => require("./bigint.ts"),
  float: (): typeof import("./float.ts") => require("./float.ts"),
  decimal: (): typeof import("./decimal.ts") => require("./decimal.ts"),
  boolean: (): typeof import("./boolean.ts") => require("./boolean.ts"),
  date: (): typeof import("./date.ts") => require("./date.ts"),
  datetime: (): typeof import("./datetime.ts") => require("./datetime.ts"),
  time: (): typeof import("./time.ts") => require("./time.ts"),
  uuid: (): typeof import("./uuid.ts") => require("./uuid.ts"),
  email: (): typeof import("./email.ts") => require("./email.ts"),
  url: (): typeof import("./url.ts") => require("./url.ts"),
  slug: (): typeof import("./slug.ts") => require("./slug.ts"),
  json: (): typeof import("./json.ts") => require("./json.ts"),
  bytes: (): typeof import("./bytes.ts") => require("./bytes.ts"),
  file: (): typeof import("./file.ts") => require("./file.ts"),
  image: (): typeof import("./file.ts") => require("./file.ts"),
  enum: (): typeof import("./enum.ts") => require("./enum.ts"),
  fk: (): typeof import("./fk.ts") => require("./fk.ts"),
  one: (): typeof import("./one.ts") => require("./one.ts"),
  m2m: (): typeof import("./m2m.ts") => require("./m2m.ts"),
};
