import { beforeAll, expect, test } from "bun:test";
import {
  ApiError,
  defineModel,
  defineResource,
  defineSerializer,
  field,
  UserModel,
} from "../../../runtime/index.ts";
import { errorsOf, formOf, onBothApis } from "./support.ts";

const Folder = defineModel("shop/Folder", { id: "int", fields: {} });
const Scan = defineModel("shop/Scan", {
  id: "int",
  fields: {
    file: field.file({ maxSize: 1 }),
    cover: field.file({ null: true, maxSize: 1, types: ["image/*"] }),
    original: field.file({ null: true, maxSize: 1 }),
    note: field.string({ default: "" }),
    folder: field.fk(() => Folder, { null: true, onDelete: "cascade", related: "scans" }),
    owner: field.fk(() => UserModel),
  },
});

function refuseOnRequest({ row }) {
  if (row.note === "refuse") throw new ApiError("CONFLICT");
}

const routes = {
  folders: defineResource({ serializer: defineSerializer(Folder, { fields: ["id"] }), relations: ["scans"] }),
  scans: defineResource({
    serializer: defineSerializer(Scan, {
      fields: ["id", "file", "cover", "original", "note", "folder"],
      writeOnly: ["original"],
    }),
    owner: "owner",
    afterCreate: refuseOnRequest,
    afterUpdate: refuseOnRequest,
  }),
};

const MB = 1024 * 1024;
const fileOf = (content, name = "a.txt", type = "text/plain") => new File([content], name, { type });

onBothApis("uploads", { models: [Folder, Scan], routes }, (api) => {
  let origin;
  beforeAll(() => {
    origin = api.listen();
  });
  const upload = (route, fields, send = api.ann) => send(route, formOf(fields), { origin });
  const download = (url, send = api.ann, headers = {}) =>
    send(url.replace(origin, ""), undefined, { origin, headers });
  async function stored() {
    const { storage } = api.database;
    const read = async ({ key }) => (await storage.read(key)).text();
    return (await Array.fromAsync(storage.list(), read)).sort();
  }

  test("a file goes up in a form, and comes down from its URL", async () => {
    const { data } = await upload("POST scans/", { file: fileOf("héllo", "../../résumé 1.txt") });
    const url = `${origin}/v1/shop/scans/1/download/file/`;
    expect(data).toMatchObject({
      file: { url, name: "résumé 1.txt", size: 6, type: "text/plain" },
      cover: null,
    });
    const { text, headers } = await download(url);
    expect([text, headers.get("content-disposition")]).toEqual([
      "héllo",
      expect.stringContaining("attachment"),
    ]);
    expect(await download(url, api.ann, { range: "bytes=3-" })).toMatchObject({ status: 206, text: "llo" });
    expect(await api.ann("HEAD scans/1/download/file/", undefined, { origin })).toMatchObject({
      status: 200,
      text: "",
    });
  });

  test("uploads of one name never meet", async () => {
    await Promise.all([..."abc"].map((text) => upload("POST scans/", { file: fileOf(text) })));
    expect(await stored()).toEqual(["a", "b", "c"]);
  });

  test("a file has the type that was declared, whatever its name says", async () => {
    const { data } = await upload("POST scans/", {
      file: fileOf("x", "a.txt", "application/pdf"),
      cover: fileOf("x", "blob", "image/png"),
    });
    expect([data.file?.type, data.cover?.type]).toEqual(["application/pdf", "image/png"]);
  });

  test("a download is under the row's permissions, and only of a field that is shown", async () => {
    const { data } = await upload("POST scans/", { file: fileOf("x"), original: fileOf("y") });
    const { headers } = await download(data.file.url);
    const cached = { "if-none-match": headers.get("etag") };
    for (const [send, status] of [
      [api.anyone, 401],
      [api.bob, 404],
      [api.staff, 304],
    ])
      expect((await download(data.file.url, send, cached)).status).toBe(status);
    for (const name of ["cover", "original", "note", "missing"])
      expect((await api.ann(`scans/1/download/${name}/`)).status).toBe(404);
  });

  test("an expanded row links to its own resource's download", async () => {
    await api.make(Folder);
    const { data } = await upload("POST scans/", { file: fileOf("x"), folder: 1 });
    expect((await download("folders/1/?expand=scans")).data.scans).toEqual([data]);
  });

  test("HTML does not run in the API's origin, even when it calls itself an image", async () => {
    const page = "<script>alert(1)</script>";
    const { data } = await upload("POST scans/", {
      file: fileOf(page, "a.html", "text/html"),
      cover: fileOf(page, "a.png", "image/png"),
    });
    const [html, image] = [(await download(data.file.url)).headers, (await download(data.cover.url)).headers];
    expect(html.get("content-disposition")).toStartWith("attachment");
    expect(image.get("content-type")).toBe("image/png");
    for (const headers of [html, image]) {
      expect(headers.get("x-content-type-options")).toBe("nosniff");
      expect(headers.get("content-security-policy")).toContain("sandbox");
    }
  });

  test("sizes and types are limited, and a refusal stores nothing", async () => {
    const refused = await upload("POST scans/", {
      file: fileOf(new Uint8Array(MB + 1)),
      cover: fileOf("x"),
      original: "text",
    });
    expect(errorsOf(refused)).toEqual(["file: max_size", "cover: file_type", "original: type"]);
    expect(errorsOf(await upload("POST scans/", { file: [fileOf("x"), fileOf("y")] }))).toEqual([
      "file: duplicate",
    ]);
    expect(errorsOf(await api.ann("POST scans/", { file: { url: "x", key: "y" } }))).toEqual(["file: type"]);
    expect((await api.ann("POST scans/", formOf({ file: fileOf(new Uint8Array(13 * MB)) }))).status).toBe(
      413,
    );
    expect(await stored()).toEqual([]);
    expect((await upload("POST scans/", { file: fileOf(new Uint8Array(MB)) })).status).toBe(201);
  });

  test("a file stays when it is left out or sent back, and goes when it is replaced or cleared", async () => {
    const { data } = await upload("POST scans/", {
      file: fileOf("old"),
      cover: fileOf("cover", "a.png", "image/png"),
    });
    expect((await api.ann("PUT scans/1/", data)).status).toBe(200);
    expect((await upload("PUT scans/1/", { file: JSON.stringify(data.file) })).data).toEqual(data);
    expect(await stored()).toEqual(["cover", "old"]);
    expect(errorsOf(await api.ann("PATCH scans/1/", { file: null }))).toEqual(["file: null"]);
    await upload("PATCH scans/1/", { file: fileOf("new"), cover: "" });
    expect(await stored()).toEqual(["new"]);
  });

  test("a write that is rolled back or refused keeps the old file, and drops the new", async () => {
    await upload("POST scans/", { file: fileOf("old") });
    for (const route of ["POST scans/", "PATCH scans/1/"])
      expect((await upload(route, { file: fileOf("new"), note: "refuse" })).status).toBe(409);
    expect((await upload("PATCH scans/1/", { file: fileOf("new") }, api.bob)).status).toBe(404);
    expect(await stored()).toEqual(["old"]);
  });

  test("of replacements that race, only the last one's file stays", async () => {
    const { data } = await upload("POST scans/", { file: fileOf("old") });
    await Promise.all([..."abcd"].map((text) => upload("PATCH scans/1/", { file: fileOf(text) })));
    expect(await stored()).toEqual([(await download(data.file.url)).text]);
  });

  test("a delete, a batch and a cascade remove the files, and a preview does not", async () => {
    await api.make(Folder);
    for (const text of "abc") await upload("POST scans/", { file: fileOf(text), folder: 1 });
    await api.ann("folders/1/delete_preview/");
    await api.ann("DELETE scans/1/");
    expect(await stored()).toEqual(["b", "c"]);
    await api.ann("POST scans/-/delete/", { ids: [2] });
    expect(await stored()).toEqual(["c"]);
    await api.ann("DELETE folders/1/");
    expect(await stored()).toEqual([]);
  });
});
