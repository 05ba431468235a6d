import type { User } from "../../../../runtime/core/permissions/user.ts";
import type { Values } from "../../../../runtime/kits/admin/data/rows.ts";
import { paramSchema, queryInputs } from "../../../../runtime/kits/openapi/inputs.ts";
import { branchesOf, propertiesOf, requiredOf, typesOf } from "../../../../runtime/kits/openapi/shapes.ts";
import { isUpload } from "../../../../runtime/kits/openapi/text-inputs.ts";
import type { Parent } from "../../../../runtime/kits/resources/nesting.ts";
import { queryString } from "../../../../runtime/rules/query-string.ts";
import type { JsonSchema } from "../../../../runtime/rules/types.ts";
import { textOfValue } from "../input-text.ts";
import type { Input, InputChoice } from "../protocol.ts";
import { takesToken } from "./callers.ts";
import { KnownRows } from "./known-rows.ts";
import { hasKeys, itemSchema, mainBranch, sampleKeys, sampleOf } from "./payload-sample.ts";
import type { Subject, Target } from "./subject.ts";
import { valueSample } from "./value-sample.ts";

const AS_TEXT = { takes: "text", isNullable: false } as const;

type Reading = Pick<Input, "takes" | "isNullable">;

const sentences = (...parts: unknown[]) => parts.filter(Boolean).join(" ");

function lackOf({ model }: Target, isDeleted = false): string {
  return `${model.label} has no ${isDeleted ? "deleted rows" : "row to point to"}, so this is made up.`;
}

async function rowChoices(
  rows: KnownRows,
  target: Target,
  reading: Reading,
  isText = false,
): Promise<InputChoice[]> {
  const offered = await rows.offered(target);
  const names = await rows.names(target.model, offered);
  return offered.map(({ [target.key.name]: key }, at) => ({
    text: textOfValue(reading, isText ? `${key}` : key),
    name: names[at] ?? "",
  }));
}

function listedChoices(schema: JsonSchema, reading: Reading): InputChoice[] | undefined {
  const lists = branchesOf(schema).map((branch) => {
    if (typesOf(branch).every((type) => type === "boolean" || type === "null") && branch["type"])
      return typesOf(branch).flatMap((type): unknown[] => (type === "null" ? [null] : [true, false]));
    return "const" in branch ? [branch["const"]] : branch["enum"];
  });
  if (!lists.every(Array.isArray)) return undefined;
  return lists.flat().map((value) => ({ text: textOfValue(reading, value), name: `${value}` }));
}

/** The parameters that follow from a row of a nested resource, or from its innermost parent. */
async function parentTexts(rows: KnownRows, from: Parent | undefined, row: Values) {
  const { resource } = rows.subject;
  const found = new Map<Parent | undefined, Values | undefined>([[from, row]]);
  const texts: Record<string, string> = {};
  for (const parent of resource?.parents.toReversed() ?? []) {
    const { target } = parent.field.relation;
    const above = await rows.find(target, target.id, found.get(parent.holder)?.[parent.field.name]);
    if (!above || !resource) continue;
    found.set(parent, above);
    texts[`param ${parent.field.name}`] = textOfValue(
      AS_TEXT,
      `${above[resource.lookupOfParent(parent).name]}`,
    );
  }
  return texts;
}

/** Innermost first, since a row decides its parents. */
async function paramInputs(rows: KnownRows): Promise<Input[]> {
  const { subject } = rows;
  const { resource, pattern, described } = subject;
  const isNested = (resource?.parents.length ?? 0) > 0;
  const inputs: Input[] = [];
  for (const param of isNested ? pattern.params.toReversed() : pattern.params) {
    const [id, schema] = [`param ${param.name}`, paramSchema(param, described)];
    const target = subject.targetOfParam(param);
    const follows = inputs.map(({ choices }) => choices?.[0]?.sets?.[id]).find(Boolean);
    const choices = follows
      ? undefined
      : target
        ? await rowChoices(rows, target, AS_TEXT, true)
        : listedChoices(schema, AS_TEXT);
    const parent = resource?.parents.find(({ field }) => field.name === param.name);
    for (const [at, row] of (target && choices && isNested ? await rows.offered(target) : []).entries())
      Object.assign(choices?.[at] ?? {}, { sets: await parentTexts(rows, parent, row) });
    const sample = follows ?? choices?.[0]?.text;
    const help =
      target &&
      (sample
        ? `The ${target.key.name} of a ${target.model.label}.`
        : lackOf(target, subject.wantsDeletedRow && !parent));
    inputs.push({
      ...AS_TEXT,
      id,
      name: param.name,
      place: "param",
      sample: sample ?? `${valueSample(mainBranch(schema))}`,
      help: help ?? "",
      choices: choices?.length ? choices : undefined,
    });
  }
  return inputs;
}

function readingOf(schema: JsonSchema, root: JsonSchema): Reading {
  const branches = branchesOf(schema, root);
  const typeOfValue = (value: unknown) => (value === null ? "null" : typeof value);
  const types = branches.flatMap((branch) =>
    branch["type"] ? typesOf(branch) : [branch["enum"] ?? branch["const"]].flat().map(typeOfValue),
  );
  const isText = types.every((type) => type === "string" || type === "null");
  return { takes: isUpload(schema) ? "file" : isText ? "text" : "json", isNullable: types.includes("null") };
}

async function keyInputs(rows: KnownRows, schema: JsonSchema, root: JsonSchema): Promise<Input[]> {
  const { subject } = rows;
  const samples = await sampleKeys(rows, schema, root);
  const keys = Object.entries(propertiesOf(schema));
  // A payload that needs nothing, as a partial update's, still gets one key to show.
  const isPlain = ([name, property]: [string, JsonSchema]) =>
    !isUpload(property) &&
    !itemSchema(mainBranch(property, root)) &&
    !subject.targetOfKey(name, property, true);
  const sent = requiredOf(schema).length > 0 ? requiredOf(schema) : [keys.find(isPlain)?.[0]];
  const inputs: Input[] = [];
  for (const [name, property] of keys) {
    const reading = readingOf(property, root);
    const main = mainBranch(property, root);
    const items = itemSchema(main);
    const target = subject.targetOfKey(name, items ?? main, true);
    const offered = target && (await rowChoices(rows, target, reading, reading.takes === "text"));
    const value = samples.get(name);
    const text = textOfValue(reading, reading.takes === "file" ? [value].flat()[0] : value);
    const isSent = sent.includes(name);
    const choices = items ? undefined : (offered ?? listedChoices(property, reading));
    inputs.push({
      ...reading,
      id: `key ${name}`,
      name,
      place: "key",
      sample: isSent ? text : "",
      help: sentences(
        target && offered?.length === 0
          ? lackOf(target)
          : (property["description"] ?? items?.["description"]),
        reading.takes === "file" && "A file's path.",
        !requiredOf(schema).includes(name) && "Optional.",
        !isSent && !choices?.length && `Such as ${text}`,
      ),
      choices: choices?.length ? choices : undefined,
    });
  }
  return inputs;
}

async function bodyInputs(rows: KnownRows): Promise<Input[]> {
  const { body, isImport, resource } = rows.subject;
  if (!body) return [];
  const isOneShape = branchesOf(body).length === 1;
  if (isOneShape && hasKeys(mainBranch(body))) return keyInputs(rows, mainBranch(body), body);
  const row = isImport && itemSchema(body);
  const needed = resource?.writable
    .filter(({ required }) => required)
    .map(({ name }) => resource.serializer.keyOf(name));
  const value = row
    ? [Object.fromEntries([...(await sampleKeys(rows, row, body))].filter(([key]) => needed?.includes(key)))]
    : await sampleOf(rows, body, { name: "", depth: 0, turn: 0, root: body });
  const reading = { takes: "json", isNullable: true } as const;
  const sample = textOfValue(reading, value);
  return [
    { ...reading, id: "body", name: "Body", place: "body", sample, help: "The whole payload, as JSON." },
  ];
}

async function queryInput(rows: KnownRows): Promise<Input> {
  const { endpoint, described } = rows.subject;
  const declared = queryInputs(endpoint, described);
  const values: Record<string, unknown> = {};
  for (const { name, schema } of declared.filter(({ required }) => required))
    values[name] = await sampleOf(rows, schema, { name, depth: 2, turn: 0, root: schema });
  const names = declared.map(({ name }) => name).filter((name) => !name.includes("__"));
  const help = sentences("As in a=1&b=2.", names.length > 0 && `It takes ${names.join(", ")}.`);
  return {
    ...AS_TEXT,
    id: "query",
    name: "Query",
    place: "query",
    sample: queryString(values).slice(1),
    help,
  };
}

/** All that a request to the route is made of, each with a sample that fits this caller. */
export async function inputsOf(subject: Subject, user: User | null): Promise<Input[]> {
  const rows = new KnownRows(subject, user);
  const inputs = [...(await paramInputs(rows)), ...(await bodyInputs(rows)), await queryInput(rows)];
  const [own] = takesToken(subject) ? [] : subject.endpoint.authentication;
  if (!own) return inputs;
  const help = `This route takes no tokens, so its credentials go here, as in ${own.header}: ${own.schemes[0] ?? ""} …`;
  return [...inputs, { ...AS_TEXT, id: "header", name: "Header", place: "header", sample: "", help }];
}
