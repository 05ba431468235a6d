// Written by `bun run dist`. Do not edit.
const MAX_TEXT_LENGTH = 200;
const DECIMAL_TEXT = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i;
function readDigits(input) {
	const text = typeof input === "number" || typeof input === "bigint" ? String(input) : input;
	if (typeof text !== "string" || text.length > MAX_TEXT_LENGTH) return void 0;
	const [, sign, before = "", after = "", exponent = "0"] = DECIMAL_TEXT.exec(text) ?? [];
	if (before === "" && after === "") return void 0;
	const point = before.length + Number(exponent);
	const digits = "0".repeat(Math.max(0, -point)) + (before + after).padEnd(point, "0");
	const whole = digits.slice(0, Math.max(0, point)).replace(/^0+/, "");
	const fraction = digits.slice(Math.max(0, point)).replace(/0+$/, "");
	return {
		negative: sign === "-" && whole + fraction !== "",
		whole,
		fraction
	};
}
function _typeof(o) {
	"@babel/helpers - typeof";
	return _typeof = "function" == typeof Symbol && "symbol" == typeof Symbol.iterator ? function(o) {
		return typeof o;
	} : function(o) {
		return o && "function" == typeof Symbol && o.constructor === Symbol && o !== Symbol.prototype ? "symbol" : typeof o;
	}, _typeof(o);
}
function toPrimitive(t, e) {
	if ("object" != _typeof(t) || !t) return t;
	var r;
	if ("undefined" != typeof Symbol && void 0 !== (r = t[Symbol.toPrimitive])) {
		var i = r.call(t, e || "default");
		if ("object" != _typeof(i)) return i;
		throw new TypeError("@@toPrimitive must return a primitive value.");
	}
	return ("string" === e ? String : Number)(t);
}
function toPropertyKey(t) {
	var i = toPrimitive(t, "string");
	return "symbol" == _typeof(i) ? i : i + "";
}
function _defineProperty(e, r, t) {
	return (r = toPropertyKey(r)) in e ? Object.defineProperty(e, r, {
		value: t,
		enumerable: !0,
		configurable: !0,
		writable: !0
	}) : e[r] = t, e;
}
const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i;
var LongNumber = class {
	constructor(digits) {
		_defineProperty(this, "digits", void 0);
		if (!JSON_NUMBER.test(digits)) throw new TypeError(`${JSON.stringify(digits)} is not a JSON number.`);
		this.digits = digits;
	}
	toJSON() {
		return JSON.rawJSON(this.digits);
	}
	toString() {
		return this.digits;
	}
	valueOf() {
		return Number(this.digits);
	}
};
const LONG_NUMBER = /(?:^|[:,[])\s*(-?(?=[\d.]{16}|[\d.]+e[+-]?0*[1-9]\d\d)[\d.]+(?:e[+-]?\d+)?)/gi;
function isSameNumber(left, right) {
	const [a, b] = [readDigits(left), readDigits(right)];
	return a !== void 0 && a.whole === b?.whole && a.fraction === b.fraction;
}
function wouldRound(source) {
	const number = Number(source);
	if (String(number) === source) return false;
	if (!Number.isFinite(number)) return true;
	if (Math.abs(number) < 1e21 && !/[.e]/i.test(source)) return true;
	if (isSameNumber(source, String(number))) return false;
	return !(source.includes(".") && isSameNumber(source, number.toPrecision(17)));
}
const [QUOTE, BACKSLASH] = [34, 92];
function markLongNumbers(text, mark) {
	let marked = "";
	let [copied, at, inString] = [
		0,
		0,
		false
	];
	for (const { 0: whole, 1: source = "", index } of text.matchAll(LONG_NUMBER)) {
		if (!wouldRound(source)) continue;
		const start = index + whole.length - source.length;
		for (; at < start; at++) {
			const code = text.charCodeAt(at);
			if (code === QUOTE) inString = !inString;
			else if (code === BACKSLASH) at++;
		}
		if (inString) continue;
		marked += `${text.slice(copied, start)}"${mark}${source}"`;
		copied = at = start + source.length;
	}
	return copied === 0 ? void 0 : marked + text.slice(copied);
}
function reviveLongNumbers(root, mark) {
	const top = [root];
	const holders = [top];
	for (let holder = holders.pop(); holder; holder = holders.pop()) {
		const values = holder;
		for (const key of Array.isArray(holder) ? holder.keys() : Object.keys(holder)) {
			const value = values[key];
			if (typeof value === "object" && value !== null) holders.push(value);
			else if (typeof value === "string" && value.startsWith(mark)) values[key] = new LongNumber(value.slice(mark.length));
		}
	}
	return top[0];
}
function parseExactJson(text) {
	const plain = JSON.parse(text);
	if (text.search(LONG_NUMBER) < 0) return plain;
	const mark = crypto.getRandomValues(new Uint32Array(3)).join("");
	const marked = markLongNumbers(text, mark);
	return marked === void 0 ? plain : reviveLongNumbers(JSON.parse(marked), mark);
}
const PARAMETER = /<\w+:(\w+)>/g;
function addressIn(routes, name, version) {
	const rows = routes.filter((route) => route.name === name && route.version === version);
	return rows[0] && {
		method: rows[0].method,
		urls: rows.map(({ url }) => url)
	};
}
function pathPart(name, value) {
	const text = String(value);
	if (/^\.{0,2}$/.test(text)) throw new TypeError(`The parameter ${name} cannot be "${text}".`);
	return encodeURIComponent(text);
}
function fillPath({ urls }, params = {}) {
	const given = Object.keys(params).filter((name) => params[name] !== void 0 && params[name] !== null);
	const url = urls.find((each) => {
		const names = [...each.matchAll(PARAMETER)].map(([, name]) => name);
		return names.length === given.length && given.every((name) => names.includes(name));
	});
	if (url) return url.replace(PARAMETER, (_whole, name) => pathPart(name, params[name]));
	throw new TypeError(`The params { ${given.join(", ")} } do not fit ${urls.join(" or ")}.`);
}
const DEFAULT_CATEGORIES = {
	ok: "success",
	fail: "warning",
	exception: "danger"
};
function envelopeStatus(httpStatus) {
	if (httpStatus >= 500) return "exception";
	return httpStatus >= 400 ? "fail" : "ok";
}
function defaultCategory(httpStatus) {
	return DEFAULT_CATEGORIES[envelopeStatus(httpStatus)];
}
function toWireJson(data) {
	try {
		return JSON.stringify(data) ?? "{}";
	} catch (error) {
		if (!(error instanceof TypeError)) throw error;
		return JSON.stringify(data, (_key, value) => typeof value === "bigint" ? `${value}` : value);
	}
}
function isRecord(value) {
	return typeof value === "object" && value !== null && !Array.isArray(value);
}
var ClientError = class extends Error {
	constructor(message, result) {
		super(message);
		_defineProperty(this, "name", "ClientError");
		_defineProperty(this, "result", void 0);
		this.result = result;
	}
};
function isEnvelope(body) {
	return isRecord(body) && "status" in body && "data" in body && isRecord(body["message"]) && "code" in body["message"];
}
function tryParse(text) {
	try {
		return parseExactJson(text);
	} catch {
		return;
	}
}
async function readResult(response) {
	const { headers, status, statusText } = response;
	const text = /^application\/(problem\+)?json/i.test(headers.get("content-type") ?? "") && !headers.has("content-disposition") ? await response.text() : "";
	const body = tryParse(text);
	if (body === void 0 && text !== "" && status < 400) throw new SyntaxError("The response is not valid JSON.");
	if (isEnvelope(body)) return {
		...body,
		response
	};
	const problem = /problem/i.test(headers.get("content-type") ?? "") && isRecord(body) ? body : {};
	const message = {
		code: `${problem["code"] ?? `HTTP_${status}`}`,
		title: `${problem["title"] ?? statusText}`,
		description: `${problem["detail"] ?? `The server answered ${status}, without an envelope.`}`,
		category: defaultCategory(status)
	};
	const data = status < 400 && body !== void 0 || isRecord(body) ? body : {};
	return {
		status: envelopeStatus(status),
		message,
		data,
		response
	};
}
const JSON_FIELD = "$json";
function fieldText(value) {
	if (value === null) return "";
	if (value instanceof Date) return value.toISOString();
	return typeof value === "object" ? JSON.stringify(value) : String(value);
}
function listTexts(name, list) {
	const texts = list.filter((item) => item !== void 0).map(fieldText);
	const [only] = texts;
	if (only === void 0) return [""];
	const isMisread = /^$|^\s*\[/.test(only) || name.endsWith("__in") && only.includes(",");
	return texts.length === 1 && isMisread ? [JSON.stringify(list)] : texts;
}
function queryString(query = {}) {
	const pairs = Object.entries(query).flatMap(([name, value]) => {
		if (value === void 0) return [];
		const pair = (text) => `${new URLSearchParams([[name, text]])}`;
		if (Array.isArray(value)) return listTexts(name, value).map(pair);
		return name.endsWith("__in") ? pair(fieldText(value)).replaceAll("%2C", ",") : pair(fieldText(value));
	});
	return pairs.length === 0 ? "" : `?${pairs.join("&")}`;
}
function holdsFile(value) {
	if (value instanceof Blob) return true;
	return (Array.isArray(value) || isRecord(value) && !("toJSON" in value)) && Object.values(value).some(holdsFile);
}
function toForm(fields) {
	const form = new FormData();
	const values = Object.entries(fields).filter(([, value]) => value !== void 0 && !holdsFile(value));
	if (values.length > 0) form.append(JSON_FIELD, toWireJson(Object.fromEntries(values)));
	for (const [name, value] of Object.entries(fields).filter(([, each]) => holdsFile(each))) for (const file of [value].flat()) {
		if (!(file instanceof Blob)) throw new TypeError(`"${name}" has a file inside it. A file, or a list of files, must be a top-level key.`);
		form.append(name, file, file.name?.split(/[\\/]/).pop() || "blob");
	}
	return form;
}
function encodeBody(payload, files, headers) {
	if (payload instanceof Blob && !holdsFile(files)) return payload;
	if (holdsFile(files) || holdsFile(payload)) {
		if (payload !== void 0 && (!isRecord(payload) || payload instanceof Blob)) throw new TypeError("A payload that goes with files must be an object, as in { title, cover: file }.");
		headers.delete("content-type");
		return toForm({
			...payload,
			...files
		});
	}
	if (payload === void 0) return null;
	if (!headers.has("content-type")) headers.set("content-type", "application/json");
	return toWireJson(payload);
}
function _checkPrivateRedeclaration(e, t) {
	if (t.has(e)) throw new TypeError("Cannot initialize the same private elements twice on an object");
}
function _classPrivateMethodInitSpec(e, a) {
	_checkPrivateRedeclaration(e, a), a.add(e);
}
function _classPrivateFieldInitSpec(e, t, a) {
	_checkPrivateRedeclaration(e, t), t.set(e, a);
}
function _assertClassBrand(e, t, n) {
	if ("function" == typeof e ? e === t : e.has(t)) return arguments.length < 3 ? t : n;
	throw new TypeError("Private element is not present on this object");
}
function _classPrivateFieldSet2(s, a, r) {
	return s.set(_assertClassBrand(s, a), r), r;
}
function _classPrivateFieldGet2(s, a) {
	return s.get(_assertClassBrand(s, a));
}
var _options = new WeakMap();
var _addresses = new WeakMap();
var _Transport_brand = new WeakSet();
var Transport = class {
	constructor(options) {
		_classPrivateMethodInitSpec(this, _Transport_brand);
		_classPrivateFieldInitSpec(this, _options, void 0);
		_classPrivateFieldInitSpec(this, _addresses, new Map());
		_classPrivateFieldSet2(_options, this, options);
	}
	async send(method, path, { payload, files, signal, ...own }) {
		const { baseUrl = "", token: source, fetch: send = fetch } = _classPrivateFieldGet2(_options, this);
		const token = typeof source === "function" ? await source() : source;
		const headers = new Headers(token ? { authorization: `Bearer ${token}` } : {});
		for (const [name, value] of Object.entries({
			..._classPrivateFieldGet2(_options, this).headers,
			...own.headers
		})) headers.set(name, value);
		const body = encodeBody(payload, files, headers);
		return send(baseUrl.replace(/\/+$/, "") + path, {
			method: method.toUpperCase(),
			headers,
			body,
			signal: signal ?? null,
			..._classPrivateFieldGet2(_options, this).credentials && { credentials: _classPrivateFieldGet2(_options, this).credentials }
		});
	}
	async call(name, options = {}) {
		const { version = 1, params, query, signal } = options;
		const address = addressIn(_classPrivateFieldGet2(_options, this).routes ?? [], name, version) ?? await abortable(_assertClassBrand(_Transport_brand, this, _lookUp).call(this, name, version), signal);
		if ("status" in address) return address;
		return readResult(await this.send(address.method, fillPath(address, params) + queryString(query), options));
	}
};
function _lookUp(name, version) {
	const path = `/mindoff/route/${pathPart("name", name)}/${pathPart("version", version)}/`;
	let address = _classPrivateFieldGet2(_addresses, this).get(path);
	if (!address) {
		address = _assertClassBrand(_Transport_brand, this, _fetchAddress).call(this, name, path);
		_classPrivateFieldGet2(_addresses, this).set(path, address);
		const forget = () => _classPrivateFieldGet2(_addresses, this).delete(path);
		address.then((found) => "status" in found && forget(), forget);
	}
	return address;
}
async function _fetchAddress(name, path) {
	const result = await readResult(await this.send("get", path, {}));
	if (result.message.code === "SUCCESS") return result.data;
	if (result.status !== "ok" && result.response.status !== 404) return result;
	throw new ClientError(`Cannot find ${name} at ${_classPrivateFieldGet2(_options, this).baseUrl ?? "this origin"}. ${result.message.description} Check the name, the version and baseUrl; if the server has routeLookup: false, pass \`routes\` to createClient.`, result);
}
function abortable(work, signal) {
	if (!signal) return work;
	return new Promise((resolve, reject) => {
		const abort = () => reject(signal.reason);
		if (signal.aborted) abort();
		signal.addEventListener("abort", abort, { once: true });
		work.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
	});
}
const POLL_MS = 2500;
const FIRST_RETRY_MS = 250;
const UNFINISHED = /^QUEUE_TASK_(PENDING|RUNNING)$/;
const TEMPORARY = /^(RATE_LIMITED|(QUEUE_)?SERVICE_UNAVAILABLE|HTTP_(429|50[234]))$/;
function jobPath({ queue_id }) {
	return `/mindoff/queue/${pathPart("queue_id", queue_id)}/`;
}
async function pause(ms, signal) {
	let timer;
	await abortable(new Promise((resolve) => {
		timer = setTimeout(resolve, ms);
	}), signal).finally(() => clearTimeout(timer));
}
async function* statusesOf(opening) {
	const response = await opening.catch(() => void 0);
	const reader = response?.body?.getReader();
	if (!reader) return;
	const decoder = new TextDecoder();
	let rest = "";
	try {
		while (response?.headers.get("content-type")?.startsWith("text/event-stream")) {
			const chunk = await reader.read().catch(() => void 0);
			if (!chunk || chunk.done) return;
			const events = (rest + decoder.decode(chunk.value, { stream: true })).split(/\r?\n\r?\n/);
			rest = events.pop() ?? "";
			for (const event of events) {
				const data = /(?:^|\n)data: ?([^\r\n]*)/.exec(event)?.[1];
				if (data && /(?:^|\n)event: ?status\b/.test(event)) yield JSON.parse(data);
			}
		}
	} finally {
		reader.cancel().catch(() => {});
	}
}
async function followJob(transport, path, { onProgress, ...sending }) {
	let last;
	function report({ state, step, label, percent }) {
		const status = {
			state,
			step,
			label,
			percent
		};
		if (JSON.stringify(status) !== JSON.stringify(last)) onProgress?.(status);
		last = status;
	}
	for (let failures = 0;;) {
		for await (const status of statusesOf(transport.send("get", `${path}stream/`, sending))) report(status);
		const isLastTry = failures === 8;
		const result = await transport.send("get", path, sending).then(readResult).catch((error) => isLastTry || sending.signal?.aborted ? Promise.reject(error) : void 0);
		if (result && UNFINISHED.test(result.message.code)) {
			report(result.data);
			failures = 0;
			await pause(POLL_MS, sending.signal);
			continue;
		}
		if (result && (!TEMPORARY.test(result.message.code) || last?.state === "failed" || isLastTry)) return result;
		const asked = Math.min(Number(result?.response.headers.get("retry-after")) || 0, 60) * 1e3;
		await pause(Math.max(asked, FIRST_RETRY_MS * 2 ** failures++), sending.signal);
	}
}
function createClient(options = {}) {
	const transport = new Transport(options);
	async function* pages(name, first = {}) {
		for (let query = first.query ?? {};;) {
			const result = await transport.call(name, {
				...first,
				query
			});
			if (result.status !== "ok") throw new ClientError(`${name}: ${result.message.description}`, result);
			const page = result.data;
			if (!Array.isArray(page?.items)) throw new ClientError(`${name} gave no \`items\`, so its pages cannot be followed. Use \`call\` for a list that has no pages, or a shape of its own.`, result);
			const cursor = page.next_cursor;
			if (cursor && "cursor" in query && query.cursor === cursor) throw new ClientError(`${name} gave the same cursor twice. Its query must take \`cursor\`.`, result);
			yield page;
			const offset = (page.offset ?? NaN) + page.items.length;
			if (cursor) query = {
				...query,
				page: void 0,
				cursor
			};
			else if (page.items.length > 0 && offset < (page.total ?? 0)) query = {
				...query,
				offset
			};
			else return;
		}
	}
	const act = (action) => async (job, sending = {}) => readResult(await transport.send("post", `${jobPath(job)}${action}/`, sending));
	return {
		call: (name, given) => transport.call(name, given),
		pages,
		async *items(name, given) {
			for await (const page of pages(name, given)) yield* page.items;
		},
		follow: async (job, given = {}) => followJob(transport, jobPath(job), given),
		cancel: act("cancel"),
		retry: act("retry")
	};
}
export { ClientError, LongNumber, createClient };
