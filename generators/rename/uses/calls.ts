import type { CallExpression, Node } from "oxc-parser";
import { asObject, identifierOf, stringOf } from "../../edit/literals.ts";
import { readDefinition, routeShape } from "./definitions.ts";
import {
  callback,
  each,
  type Fields,
  itemOf,
  jsonOf,
  listOf,
  type Meaning,
  nameIn,
  PLAIN,
  record,
  rowOf,
} from "./meanings.ts";
import type { Reader } from "./reader.ts";
import { resultsOf } from "./scopes.ts";

/** What a call makes of its arguments, and what it gives. */
type Signature = { takes: (Meaning | undefined)[]; gives?: Meaning | undefined };

const findOptions = (row: Meaning) =>
  record({
    ...each(
      "populate fields exclude onConflictFields onConflictMergeFields onConflictExcludeFields",
      nameIn(row),
    ),
    ...each("where orderBy populateWhere populateFilter populateOrderBy", row),
  });

/** The methods of `em` and the test kit that take a model first, from their second argument on. */
function onModel(method: string, row: Fields): Signature | undefined {
  const [rows, options] = [listOf(row), findOptions(row)];
  if (/^(?:findOne|findOneOrFail|create|upsert|make|getReference)$/.test(method))
    return { takes: [row, options], gives: row };
  if (/^(?:find|upsertMany)$/.test(method)) return { takes: [row, options], gives: rows };
  if (/^(?:count|insert|insertMany|nativeDelete)$/.test(method)) return { takes: [row, options] };
  if (/^assert(?:Field|Unique)$/.test(method)) return { takes: [nameIn(row), PLAIN] };
  if (method === "findAll") return { takes: [options], gives: rows };
  if (method === "findAndCount") return { takes: [row, options], gives: record({ 0: rows }) };
  if (method === "nativeUpdate") return { takes: [row, row] };
  if (method === "makeMany") return { takes: [PLAIN, row], gives: rows };
  return method === "assertSaved" ? { takes: [PLAIN, row] } : undefined;
}

function ofSerializer(method: string, json: Fields, first: Meaning | undefined): Signature | undefined {
  const row = rowOf(json.model);
  const options = record({ set: row, omit: nameIn(row), row });
  if (method === "create" || method === "validate") return { takes: [undefined, json, options], gives: row };
  if (method === "update") return { takes: [undefined, row, json, options], gives: row };
  if (method === "apply") return { takes: [undefined, row], gives: row };
  if (method !== "load" && method !== "serialize") return undefined;
  return { takes: [], gives: first?.kind === "list" ? listOf(json) : first && json };
}

/** The methods of an array, and of a relation's collection. */
function ofList(
  reader: Reader,
  method: string,
  list: Meaning,
  mapper: Node | undefined,
): Signature | undefined {
  const item = itemOf(list);
  const visit = callback([item]);
  if (/^(?:filter|slice|toReversed|getItems|load|loadItems)$/.test(method))
    return { takes: [visit], gives: list };
  if (/^(?:sort|toSorted)$/.test(method)) return { takes: [callback([item, item])], gives: list };
  if (/^(?:find|findLast|at|pop|shift)$/.test(method)) return { takes: [visit], gives: item };
  if (/^(?:forEach|some|every|findIndex|flatMap)$/.test(method)) return { takes: [visit] };
  if (method === "reduce") return { takes: [callback([undefined, item])] };
  if (method === "includes") return { takes: [item] };
  if (method !== "map" || !mapper) return undefined;
  reader.expect(mapper, visit);
  return { takes: [], gives: listOf(reader.common(resultsOf(mapper))) };
}

/** The payload that some values are, or spread. */
export function payloadIn(reader: Reader, values: Node | undefined): Fields | undefined {
  const meaning = reader.meaningOf(
    asObject(values)?.properties.find(({ type }) => type === "SpreadElement") ?? values,
  );
  return meaning?.kind === "fields" && meaning.serializer ? meaning : undefined;
}

/** The `x` of `expect(x).not`. */
function subjectOfMatcher(node: Node): Node | undefined {
  if (node.type === "MemberExpression") return subjectOfMatcher(node.object);
  return node.type === "CallExpression" && identifierOf(node.callee) === "expect"
    ? node.arguments[0]
    : undefined;
}

function ofRoute(reader: Reader, method: string, name: string): Signature | undefined {
  const shape = routeShape(reader, name);
  if (!shape) return undefined;
  const { payload, query, params, data, item } = shape;
  const errors = listOf(record({ path: nameIn(payload) }));
  return {
    takes: [PLAIN, record({ ...each("payload body files", payload), query, params })],
    gives: method === "items" ? listOf(item) : record({ data, errors, body: record({ data }) }),
  };
}

function signatureOf(
  reader: Reader,
  call: CallExpression,
  object: Node,
  method: string,
): Signature | undefined {
  const [first] = call.arguments;
  const subject = subjectOfMatcher(object);
  if (subject) {
    const meaning = reader.meaningOf(subject);
    return { takes: [method === "toHaveProperty" ? nameIn(meaning) : meaning] };
  }
  const owner = reader.meaningOf(object);
  if (owner?.kind === "list") return ofList(reader, method, owner, first);
  if (owner?.kind === "record" && method.startsWith("assert")) {
    const error = itemOf(owner.members["errors"]);
    return {
      takes: [method === "assertError" && error?.kind === "record" ? error.members["path"] : PLAIN],
      gives: owner,
    };
  }
  const given = reader.meaningOf(first);
  if (owner?.kind === "serializer") return ofSerializer(method, jsonOf(owner.serializer), given);
  if (/^(?:call|items)$/.test(method)) return ofRoute(reader, method, stringOf(first) ?? "");
  if (identifierOf(object) === "kit" && method === "request") return { takes: [], gives: record({}) };
  if (identifierOf(object) === "kit" && method === "routes") return { takes: [], gives: listOf(PLAIN) };
  if (method === "mockUser") return { takes: [PLAIN], gives: PLAIN };
  const payload = method === "assertSaved" && payloadIn(reader, call.arguments[2]);
  if (payload) return { takes: [undefined, PLAIN, payload] };
  if (given?.kind === "model") {
    const signature = onModel(method, rowOf(given.model));
    return signature && { ...signature, takes: [undefined, ...signature.takes] };
  }
  if (given?.kind === "serializer") {
    const json = jsonOf(given.serializer);
    if (method === "payload") return { takes: [undefined, json], gives: json };
    return method === "assertSaved" ? { takes: [undefined, PLAIN, json] } : undefined;
  }
  if (itemOf(given)?.kind !== "fields") return undefined;
  if (method === "keys" && identifierOf(object) === "Object")
    return { takes: [], gives: listOf(nameIn(given)) };
  if (method === "assign") return { takes: [undefined, given], gives: given };
  if (method === "populate") return { takes: [undefined, nameIn(given)], gives: given };
  return /^(?:reload|refresh)$/.test(method) ? { takes: [], gives: given } : undefined;
}

/** Reads the arguments of a call that is one of mindoff's, MikroORM's or the project's, and gives its result. */
export function readCall(reader: Reader, call: CallExpression): Meaning | undefined {
  const { callee } = call;
  if (callee.type === "MemberExpression") {
    const signature = signatureOf(reader, call, callee.object, identifierOf(callee.property) ?? "");
    for (const [position, argument] of call.arguments.entries())
      reader.expect(argument, signature?.takes[position]);
    return signature?.gives;
  }
  if (identifierOf(callee) === "urlFor")
    reader.expect(call.arguments[1], routeShape(reader, stringOf(call.arguments[0]) ?? "")?.["params"]);
  const own = reader.meaningOf(callee);
  const faked =
    own?.kind !== "source" && identifierOf(callee) === "fake" && reader.meaningOf(call.arguments[1]);
  if (faked && faked.kind === "model") {
    reader.expect(call.arguments[3], record({ values: rowOf(faked.model), seed: PLAIN }));
    return listOf(rowOf(faked.model));
  }
  return own?.kind === "source" ? reader.common(resultsOf(own.node)) : readDefinition(reader, call);
}
