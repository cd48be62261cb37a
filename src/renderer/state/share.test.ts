import fc from "fast-check";
import { expect, it } from "vitest";
import { share } from "./share";

const kitchen = { id: "k", volume: 25, format: { rate: 48000 } };
const study = { id: "s", volume: 40, format: { rate: 44100 } };

it("replaces only the room that changed", () => {
  const previous = { rooms: [kitchen, study], notices: ["full disk"] };
  const next = share(
    previous,
    structuredClone({ ...previous, rooms: [kitchen, { ...study, volume: 41 }] }),
  );
  expect(next.rooms[0]).toBe(kitchen);
  expect(next.rooms[1]?.volume).toBe(41);
  expect(next.rooms[1]?.format).toBe(study.format);
  expect(next.notices).toBe(previous.notices);
});

it("keeps a room when another is put before it", () => {
  expect(share([study], structuredClone([kitchen, study]))[1]).toBe(study);
});

it("always gives the new value, and the old object when nothing changed", () => {
  const json = fc.json().map((text): unknown => JSON.parse(text));
  fc.assert(
    fc.property(json, json, (previous, next) => {
      expect(JSON.stringify(share(previous, next))).toBe(JSON.stringify(next));
      expect(share(previous, structuredClone(previous))).toBe(previous);
    }),
    { seed: 1 },
  );
});
