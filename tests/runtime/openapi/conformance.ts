import Ajv from "ajv/dist/2020.js";
import addFormats from "ajv-formats";

export function resolve(document, part) {
  if (!part?.$ref) return part;
  const target = part.$ref
    .split("/")
    .slice(1)
    .reduce((holder, key) => holder[key], document);
  return resolve(document, target);
}

export function operationsOf(document) {
  return Object.entries(document.paths).flatMap(([path, item]) =>
    Object.entries(item).map(([method, operation]) => ({ path, method, ...operation })),
  );
}

/** Gives `(schema, value) => problem`, for the schemas of one document. */
export function schemaChecker(document) {
  const ajv = addFormats(
    new Ajv({ strict: false, logger: false, validateSchema: false, code: { optimize: false } }),
  );
  ajv.addSchema({ components: document.components }, "document");
  const compiled = new Map();
  return (schema, value) => {
    const text = JSON.stringify(schema).replaceAll('"#/components', '"document#/components');
    if (!compiled.has(text)) compiled.set(text, ajv.compile(JSON.parse(text)));
    const validate = compiled.get(text);
    return validate(value) ? undefined : ajv.errorsText(validate.errors);
  };
}

/** Gives `(operation, response) => problem`. A refusal must be listed by its status and code, not by a range. */
export function responseChecker(document) {
  const check = schemaChecker(document);
  return ({ responses }, { status, headers, body, code }) => {
    const described = resolve(document, responses[status] ?? (status < 300 ? responses["2XX"] : undefined));
    if (!described) return `the status ${status} (${code}) is not documented`;
    if (status >= 400 && !described.description.includes(`\`${code}\``))
      return `the code ${code} is not documented`;
    const type = headers.get("content-type")?.split(";")[0];
    const media = described.content?.[type] ?? described.content?.["*/*"];
    if (!media) return `the type ${type} is not documented`;
    const missing = Object.keys(described.headers ?? {}).find((name) => !headers.has(name));
    if (missing) return `the header ${missing} is missing`;
    return media.schema && !headers.has("content-disposition") ? check(media.schema, body) : undefined;
  };
}
