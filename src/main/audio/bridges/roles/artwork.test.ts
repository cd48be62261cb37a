import { expect, it, onTestFinished, vi } from "vitest";
import { ProtocolError } from "../../../sendspin/wire/protocol-error";
import { Artwork } from "./artwork";
import { announce, part, pngHeader } from "./artwork-messages.test-support";

const CANCEL = Buffer.of(8, 1);

function streaming() {
  vi.useFakeTimers({ now: 0 });
  onTestFinished(() => void vi.useRealTimers());
  const shown: (Uint8Array | null)[] = [];
  const artwork = new Artwork(
    () => Date.now() * 1000,
    (picture) => shown.push(picture?.bytes ?? null),
  );
  artwork.startStream();
  const send = (atMs: number, image: Buffer) => {
    artwork.receive(announce(atMs * 1000, image.length));
    for (const data of [image.subarray(0, 5), image.subarray(5)]) artwork.receive(part(data));
  };
  return { artwork, shown, send };
}

it("shows an image at its time, unless it is replaced or cancelled first", () => {
  const { artwork, shown, send } = streaming();
  send(100, pngHeader(1));
  send(20_000, pngHeader(2));
  vi.advanceTimersByTime(19_999);
  expect(shown).toEqual([]);
  vi.advanceTimersByTime(1);
  send(21_000, pngHeader(3));
  artwork.receive(CANCEL);
  vi.advanceTimersByTime(5000);
  expect(shown).toEqual([pngHeader(2)]);
});

it.each([
  ["markup", Buffer.from("<svg onload='alert(1)'></svg>")],
  ["a picture of a billion pixels", pngHeader(32_000)],
  ["a JPEG with no frame", Buffer.from("ffd8ffe00004aaaaffd9", "hex")],
])("shows %s as no image", (_what, bytes) => {
  const { shown, send } = streaming();
  send(0, bytes);
  expect(shown).toEqual([null]);
});

it.each<[string, Buffer[], Buffer]>([
  ["a message with no flags", [], Buffer.of(8)],
  ["a reserved flag", [], Buffer.of(8, 4)],
  ["a long cancel", [], Buffer.of(8, 1, 0)],
  ["a short announcement", [], announce(0, 1).subarray(0, 13)],
  ["a second announcement", [announce(0, 1)], announce(0, 1)],
  ["a part after a cancel", [announce(0, 1), CANCEL], part(Buffer.of(1))],
  ["a part on another channel", [announce(0, 1)], Buffer.of(9, 0, 1)],
  ["more than was announced", [announce(0, 1)], part(Buffer.of(1, 2))],
])("refuses %s", (_what, accepted, refused) => {
  const { artwork } = streaming();
  for (const message of accepted) artwork.receive(message);
  expect(() => artwork.receive(refused)).toThrow(ProtocolError);
});
