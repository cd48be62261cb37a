import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import type { Backend } from "../../outputs/backend";
import { surveySinks } from "../../outputs/outputs";
import { storedPairsSchema } from "../../settings/cards";
import { openStores } from "../../settings/stores";
import { Groups } from "../groups/groups";
import { Rooms } from "../rooms/rooms";
import { DeviceVolumes } from "../volumes/device-volumes";
import type { PairDeps } from "./deps";
import { FakeCardServer, STEREO, SURROUND_51, SURROUND_71 } from "./fake-card.test-support";
import { Pairs } from "./pairs";

async function start(profile: string) {
  const home = mkdtempSync(join(tmpdir(), "roomtone-"));
  const stores = await openStores(home, () => undefined);
  const settings = stores.settings.data;
  const onChange = (): void => void setImmediate(() => pairs.update());
  const rooms = new Rooms(stores, onChange);
  const server: FakeCardServer = new FakeCardServer(() => {
    if (server.snapshot) rooms.update(surveySinks(server.snapshot, server.session));
    deviceVolumes.update();
    onChange();
  });
  const groups = new Groups(settings, rooms, onChange);
  const backend = { portAudio: null, state: () => server.state() } as Backend;
  const deviceVolumes = new DeviceVolumes({ backend, server, rooms, groups, onChange });
  const pairs: Pairs = new Pairs({
    env: { HOME: home },
    settings,
    server,
    rooms,
    groups,
    deviceVolumes,
    onChange,
    backend,
    askForTone: () => expect.fail("A sound server plays its own tones"),
    refreshOutputs: () => expect.fail("A sound server tells of its own outputs"),
  } as unknown as PairDeps);
  onTestFinished(async () => {
    await pairs.close();
    deviceVolumes.close();
    rooms.close();
    await stores.keys.flush();
    rmSync(home, { recursive: true });
  });
  await server.plug("usb-1", profile);
  await pairs.start();
  return {
    server,
    pairs,
    settings,
    card: () => pairs.state().cards[0],
    playing: () =>
      pairs.state().cards[0]?.pairs.flatMap(({ present, room }) => (present ? room : [])),
    split: async () => pairs.handlers["pair/apply"]({ type: "pair/apply", card: "Acme" }),
    choose: async (name: string) =>
      pairs.handlers["pair/profile"]({ type: "pair/profile", card: "Acme", profile: name }),
  };
}

describe("a card with profiles", () => {
  it("is offered its connector's wider ones that keep the input, and keeps its id", async () => {
    const { card, choose, split } = await start(STEREO);
    const id = card()?.id;
    expect(card()?.widerProfiles).toMatchObject([
      { name: SURROUND_71, channelCount: 8 },
      { name: SURROUND_51, channelCount: 6 },
    ]);
    await expect(split()).rejects.toThrow(`Switch it to the profile ${SURROUND_71} first`);
    await expect(choose("off")).rejects.toThrow('cannot play in the profile "off"');
    await choose(SURROUND_71);
    expect(card()).toMatchObject({ id, widerProfiles: [], proposed: { length: 4 } });
  });

  it.each([STEREO, "off"])("gets profile and rooms back in a new port, from %s", async (found) => {
    const { server, card, choose, split, playing } = await start(STEREO);
    await choose(SURROUND_71);
    await split();
    const rooms = playing();
    expect(rooms).toHaveLength(4);
    await server.plug("usb-2", found);
    await expect.poll(playing).toEqual(rooms);
    expect(card()?.profile?.name).toBe(SURROUND_71);
  });

  it("stays in a profile that the user chooses elsewhere, with the pairs that fit", async () => {
    const { server, card, split, playing } = await start(SURROUND_71);
    await split();
    const rooms = playing();
    await server.setProfile(SURROUND_51);
    await expect.poll(playing).toEqual(rooms?.slice(0, 3));
    expect(card()?.profile?.name).toBe(SURROUND_51);
    await server.setProfile(SURROUND_71);
    await expect.poll(playing).toEqual(rooms);
  });
});

describe("a pair whose sides are swapped", () => {
  it("is given no volume without its balance, by its room either", async () => {
    const { server, pairs, settings, card } = await start(SURROUND_71);
    const pair = async (...channels: string[]) =>
      pairs.handlers["pair/apply"]({ type: "pair/apply", card: "Acme", pairs: [{ channels }] });
    await pair("rear-left", "rear-right");
    const { sink, room } = card()!.pairs[0]!;
    const stored = settings.rooms.find(({ id }) => id === room)!;
    Object.assign(stored, { volumeControl: "device", volume: 50 });
    await server.operations.setSinkVolume(sink, [0.5, 0]);
    server.volumeWrites.length = 0;

    await pair("rear-right", "rear-left");
    expect(server.volumeWrites).toEqual([
      [0, 0],
      [0.5, 0],
    ]);
    expect(stored.volume).toBe(50);
  });
});

describe("a server that refuses a pair", () => {
  it("is left with none of a split, and so are the settings", async () => {
    const { server, settings, split } = await start(SURROUND_71);
    server.refuses = "lfe";
    await expect(split()).rejects.toThrow(
      'did not make "Centre and sub" (No). Nothing was changed',
    );
    expect(server.snapshot?.modules).toEqual([]);
    expect(settings.cards.known).toEqual([]);
    expect(settings.rooms.map(({ name }) => name)).toEqual(["Acme"]);
  });

  it("still gets the others back at a replug, and the user is told", async () => {
    const { server, pairs, split, playing } = await start(SURROUND_71);
    await split();
    server.refuses = "lfe";
    await server.plug("usb-1", SURROUND_71);
    await expect.poll(playing).toHaveLength(3);
    expect(pairs.notices()).toEqual([
      "Centre and sub is missing. The sound server did not make it (No)",
    ]);
  });
});

it("opens the first stored format, and keeps fields that it does not know", () => {
  const pair = { sink: "roomtone_pair_lfe_0a1b2c3d", channels: ["lfe"], name: "Den", later: 1 };
  const profile = { name: SURROUND_51, device: { name: "card", serial: "Acme", port: "usb-1" } };
  const card = { id: "id", sink: "card", channels: ["lfe"], profile, pairs: [pair] };
  const stored = { known: [card], retiredRooms: ["room"] };
  expect(storedPairsSchema.parse(stored)).toEqual(stored);
  expect(storedPairsSchema.parse({})).toEqual({ known: [], retiredRooms: [] });
});
