import {
  ApiError,
  afterCommit,
  allowAny,
  defineModel,
  definePermission,
  defineResource,
  defineSerializer,
  ensure,
  field,
  isAdmin,
  isAuthenticated,
  perMethod,
  UserModel,
} from "../../../../runtime/index.ts";

export const Shelf = defineModel("shop/Shelf", {
  id: "int",
  fields: { name: field.string(), owner: field.fk(() => UserModel) },
});
export const Label = defineModel("shop/Label", { id: "string", fields: {} });
export const Book = defineModel("shop/Book", {
  id: "int",
  softDelete: true,
  unique: [["owner", "isbn"]],
  fields: {
    isbn: field.string({ max: 13 }),
    title: field.string({ max: 20 }),
    price: field.decimal({ null: true }),
    released: field.date({ null: true }),
    is_featured: field.boolean({ default: false }),
    details: field.json({ null: true }),
    shelf: field.fk(() => Shelf, { null: true }),
    labels: field.m2m(() => Label),
    cover: field.file({ null: true }),
    cost: field.int({ default: 0 }),
    rank: field.int({ default: 0 }),
    barcode: field.string({ null: true, unique: true }),
    owner: field.fk(() => UserModel),
    editor: field.fk(() => UserModel, { null: true }),
  },
});

const LabelSerializer = defineSerializer(Label, { fields: ["id"] });
const ShelfSerializer = defineSerializer(Shelf, { fields: ["id", "name"] });
const BookSerializer = defineSerializer(Book, {
  fields: "id isbn title price released is_featured details shelf labels cover cost rank owner".split(" "),
  writeOnly: ["cost"],
  readOnly: ["rank"],
  computed: { shout: (book) => `=${book.title}!` },
});

const staffFeature = definePermission({
  message: "Only staff may feature a book.",
  payload: ({ user, payload }) => !payload.is_featured || user.is_staff,
});

/** The titles whose creation was committed. */
export const announced = [];

const shared = { bulk: ["import", "export"], rateLimit: null };
const books = { ...shared, serializer: BookSerializer, owner: "owner" };

export const store = {
  models: [Shelf, Label, Book],
  routes: {
    shelves: defineResource({ serializer: ShelfSerializer, owner: "owner" }),
    labels: defineResource({
      ...shared,
      serializer: LabelSerializer,
      permissions: [perMethod({ get: [allowAny], default: [isAdmin] })],
      actions: ["list", "create"],
      maxPayloadSize: 0.1,
    }),
    books: defineResource({
      ...books,
      permissions: [isAuthenticated, staffFeature],
      scope: () => ({ title: { $ne: "Banned" } }),
      beforeCreate({ row, user }) {
        ensure.truthy(row.title !== "Untitled", { path: "title", message: "needs a real title" });
        row.editor = user;
      },
      async afterCreate({ row, em }) {
        await afterCommit(em, () => announced.push(row.title));
        if (row.title === "Sold out") throw new ApiError("CONFLICT", { message: "It is sold out." });
        if (row.title === "Crash") throw new Error("The hook has a bug.");
      },
    }),
    library: defineResource({
      ...books,
      visibleTo: "all",
      permissions: [perMethod({ post: [isAdmin], default: [isAuthenticated] })],
    }),
    nested: defineResource({
      ...books,
      serializer: defineSerializer(Book, {
        fields: ["id", "isbn", "title", "shelf", "labels"],
        nested: { shelf: () => ShelfSerializer, labels: () => LabelSerializer },
      }),
    }),
  },
};
