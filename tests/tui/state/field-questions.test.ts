import { expect, test } from "bun:test";
import { parseField } from "../../../generators/field-syntax/parse.ts";
import { KIND_NAMES } from "../../../runtime/rules/fields.ts";
import { entriesOfField, fieldQuestions } from "../../../tui/state/field-questions.ts";

const model = { isPayload: false, takenNames: [], targets: [{ key: "blog/Tag", label: "blog/Tag" }] };
const choicesOf = (name, context) =>
  fieldQuestions({}, context)
    .questions.find((question) => question.name === name)
    .choices.map(({ key }) => key);

test.each([
  "title:string:unique:index:min=1:max=200",
  'greeting:text:default="a: b"',
  "price:decimal:null:precision=10:scale=3:default=1.5",
  "live:boolean:default=true",
  "seen:datetime:default=now",
  "scan:file:max=5",
  "state:enum=draft,in_review:default=draft",
  'visit:enum=booked,"no show":default="no show"',
  "tag:fk=blog/Tag:null:related=posts:on_delete=set_null",
  "tags:m2m=blog/Tag",
])("%s survives being opened and kept", (text) => {
  const { questions, field } = fieldQuestions(entriesOfField(parseField(text)), model);
  expect(questions.filter(({ problem }) => problem)).toEqual([]);
  expect(field).toEqual(parseField(text));
});

test("an option that the new type lacks is dropped with the old type", () => {
  const entries = { ...entriesOfField(parseField("a:string:null:max=5")), type: "boolean" };
  expect(fieldQuestions(entries, model).field).toEqual({ name: "a", type: "boolean", null: true });
});

test("a model is offered every type, and a payload nothing that needs a table", () => {
  const payload = { ...model, isPayload: true };
  expect(choicesOf("type", model)).toEqual(KIND_NAMES);
  expect(choicesOf("type", payload)).not.toContain("fk");
  expect(choicesOf("options", payload)).toEqual([
    "null",
    "default",
    "min",
    "max",
    "blank",
    "list",
    "min_items",
    "max_items",
    "label",
    "description",
  ]);
});

test.each(["items:object:null:list:min_items=1", 'items.sku:slug:label="Stock code"'])(
  "a payload's %s is built",
  (text) => {
    const { questions, field } = fieldQuestions(entriesOfField(parseField(text)), {
      ...model,
      isPayload: true,
    });
    expect(questions.filter(({ problem }) => problem)).toEqual([]);
    expect(field).toEqual(parseField(text));
  },
);

test("through is chosen among the other models", () => {
  const targets = ["auth/User", "blog/Tag", "blog/Tagging", "self"].map((key) => ({ key, label: key }));
  const entries = { name: "tags", type: "m2m", target: "blog/Tag", options: ["through"] };
  const { questions, field } = fieldQuestions(entries, { ...model, targets });
  expect(questions.at(-1).choices.map(({ key }) => key)).toEqual(["blog/Tagging"]);
  expect(field).toEqual(parseField("tags:m2m=blog/Tag:through=blog/Tagging"));
});
