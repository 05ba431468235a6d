import { expect, test } from "bun:test";
import {
  allowAny,
  defineModel,
  defineResource,
  defineSerializer,
  field,
  UserModel,
} from "../../../runtime/index.ts";
import { errorsOf, onBothApis, valuesOf } from "./support.ts";

const Room = defineModel("shop/Room", { id: "int", fields: { name: field.string() } });
const Booking = defineModel("shop/Booking", {
  id: "int",
  fields: {
    purpose: field.string(),
    price: field.int({ default: 5 }),
    room: field.one(() => Room, { related: "booking" }),
    guest: field.fk(() => UserModel),
  },
});

const Summary = defineSerializer(Booking, { fields: ["purpose"] });
const routes = {
  rooms: defineResource({
    serializer: defineSerializer(Room, {
      fields: ["id", "name", "booking"],
      nested: { booking: () => Summary },
      computed: { shout: (room) => room.name.toUpperCase() },
    }),
    permissions: [allowAny],
    relations: ["booking"],
  }),
  bookings: defineResource({
    serializer: defineSerializer(Booking, { fields: ["id", "purpose", "price", "room"] }),
    owner: "guest",
    relations: ["room"],
  }),
};

onBothApis("nested and computed fields", { models: [Room, Booking], routes }, (api) => {
  test("a nested row is hidden as an expanded one is, and only its nested fields can be asked about", async () => {
    await api.make(Booking, { purpose: "party", guest: api.ann.id, room: { name: "attic" } });
    expect(valuesOf(await api.ann("rooms/?booking__purpose=party"), "booking")).toEqual([
      { purpose: "party" },
    ]);
    expect(valuesOf(await api.bob("rooms/?booking__isnull=true&expand=booking"), "booking")).toEqual([null]);
    expect(valuesOf(await api.bob("rooms/?booking__purpose=party"), "id")).toEqual([]);
    expect(errorsOf(await api.ann("rooms/?booking__price=5"))).toEqual(["booking__price: unknown_field"]);
  });

  test("a computed field is in writes, lists and expansions, and cannot be sorted by", async () => {
    expect((await api.ann("POST rooms/", { name: "attic", shout: "x" })).data.shout).toBe("ATTIC");
    expect((await api.ann("PATCH rooms/1/", { name: "den" })).data.shout).toBe("DEN");
    const { data } = await api.ann("POST bookings/?expand=room", { purpose: "party", room: 1 });
    expect(data.room).toEqual({ id: 1, name: "den", shout: "DEN", booking: { purpose: "party" } });
    expect(valuesOf(await api.anyone("rooms/"), "shout")).toEqual(["DEN"]);
    expect(errorsOf(await api.anyone("rooms/?ordering=shout"))).toEqual(["ordering: unknown_field"]);
  });
});
