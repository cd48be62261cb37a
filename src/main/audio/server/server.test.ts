import { setImmediate as nextTurn } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { peakDb, tone } from "../../../../e2e/support/measure";
import { clientIdOf, decodeToken, pairingTokenOf } from "../../sendspin/crypto/credentials";
import { TestRooms } from "../bridges/testing/test-rooms";
import { MAX_CALLERS_PER_ADDRESS } from "./callers";
import { CleartextSpeaker, PCM_16 } from "./testing/cleartext-speaker";
import { TestServer, toneInput } from "./testing/test-server";

async function playingTo(...speakers: CleartextSpeaker[]) {
  const house = new TestServer();
  for (const [index, speaker] of speakers.entries()) house.add(`s${index}`, await speaker.listen());
  house.play();
  for (const speaker of speakers) await moreChunks(speaker);
  return house;
}

async function moreChunks(speaker: CleartextSpeaker, count = 5) {
  const wanted = speaker.chunks.length + count;
  await expect.poll(() => speaker.chunks.length).toBeGreaterThanOrEqual(wanted);
}

/** Another computer's room, as a speaker. */
async function withRoom() {
  const rooms = new TestRooms();
  const room = rooms.add("Den");
  await rooms.bridges.setReach({ mode: "listen", port: 0 });
  const house = new TestServer();
  house.add("den", rooms.urlOf("Den"));
  return { rooms, room, house };
}

describe("a speaker", () => {
  it("is asked first, gets its volume before any sound, and is let go afterwards", async () => {
    const speaker = new CleartextSpeaker();
    const house = await playingTo(speaker);
    expect(speaker.reasons).toEqual(["discovery", "playback"]);
    const types = speaker.messages.map(({ type }) => type);
    expect(types.indexOf("server/command")).toBeLessThan(types.indexOf("stream/start"));
    expect(speaker.payloadsOf("server/command")).toEqual([
      { player: { command: "volume", volume: 40 } },
    ]);
    expect(speaker.payloadsOf("server/state").at(-1)).toMatchObject({
      metadata: { title: "Song", artist: "App" },
    });

    house.play(null);
    await expect.poll(() => speaker.isConnected).toBe(false);
    expect(speaker.payloadsOf("stream/end")).toHaveLength(1);
    expect(house.activityOf("s0")).toBe("idle");
  });

  it("is not dialled for a sound that has not lasted", async () => {
    const speaker = new CleartextSpeaker();
    const house = new TestServer();
    house.add("s0", await speaker.listen());
    house.play(Object.assign(toneInput(), { takesSpeakers: false }));
    await house.ask.checkSpeaker("s0");
    await expect.poll(() => speaker.isConnected).toBe(false);
    expect(speaker.reasons).toEqual(["discovery"]);
    expect(speaker.payloadsOf("server/command")).toEqual([]);
    expect(speaker.chunks).toEqual([]);
  });

  it("that another server holds is left there until it is taken, and again once taken back", async () => {
    const speaker = Object.assign(new CleartextSpeaker(), { isHeld: true });
    const witness = new CleartextSpeaker();
    const house = await playingTo(witness);
    house.add("held", await speaker.listen());
    await expect.poll(() => house.activityOf("held")).toBe("held");
    await moreChunks(witness, 25);
    expect([speaker.reasons, speaker.chunks, speaker.payloadsOf("server/command")]).toEqual([
      ["discovery"],
      [],
      [],
    ]);

    await house.ask.takeSpeaker("held");
    await moreChunks(speaker);
    speaker.send("client/goodbye", { reason: "another_server" });
    await expect.poll(() => house.activityOf("held")).toBe("taken-back");
    await moreChunks(witness, 25);
    expect(speaker.reasons).toEqual(["discovery", "playback"]);
  });

  it("rejoins after its connection is lost", async () => {
    const speaker = new CleartextSpeaker();
    await playingTo(speaker);
    speaker.socket?.terminate();
    await expect.poll(() => speaker.reasons).toEqual(["discovery", "playback", "playback"]);
    await moreChunks(speaker);
  });

  it("has its knob heard, and not echoed, however fast it turns", async () => {
    const speaker = new CleartextSpeaker();
    const house = await playingTo(speaker);
    for (let volume = 41; volume <= 55; volume++) speaker.report({ volume });
    await expect.poll(() => house.configs.get("s0")?.volume).toBe(55);
    await moreChunks(speaker);
    expect(speaker.payloadsOf("server/command")).toHaveLength(1);

    for (const volume of [30, 20, 10]) house.change("s0", { volume });
    await expect.poll(() => speaker.options.state.volume).toBe(10);
    await moreChunks(speaker);
    expect(house.configs.get("s0")).toMatchObject({ volume: 10, turn: 15 });
  });

  it("with no volume or mute of its own gets them in its samples, and the others do not", async () => {
    const [plain, other] = [new CleartextSpeaker({ commands: [] }), new CleartextSpeaker()];
    const house = await playingTo(plain, other);
    expect(peakDb(plain.samples)).toBeCloseTo(20 * Math.log10(0.5 * 0.4 ** 1.5), 1);
    house.change("s0", { muted: true });
    await expect.poll(() => peakDb(plain.samples.subarray(-960))).toBeLessThan(-100);
    expect(peakDb(other.samples.subarray(-960))).toBeCloseTo(-6, 1);
    expect(plain.payloadsOf("server/command")).toEqual([]);
  });

  it("gets the first format that it lists and that can be made", async () => {
    const opus = { ...PCM_16, codec: "opus" };
    const mono = { codec: "flac", sample_rate: 44100, channels: 1, bit_depth: 24 };
    const speaker = new CleartextSpeaker({
      formats: [opus, { ...PCM_16, sample_rate: 1e9 }, mono, PCM_16],
    });
    const house = await playingTo(speaker);
    expect(speaker.payloadsOf("stream/start")).toMatchObject([{ player: mono }]);

    house.add("odd", await new CleartextSpeaker({ formats: [opus] }).listen());
    await expect.poll(() => house.statuses.get("odd")?.problem).toMatch(/takes no format/);
  });

  it("never has more in hand than its buffer holds", async () => {
    const speaker = new CleartextSpeaker({ capacity: 5 * (7680 + 13) });
    await playingTo(speaker);
    await moreChunks(speaker, 30);
    for (const [at, { arrivalUs }] of speaker.chunks.entries()) {
      const inHand = speaker.chunks
        .slice(0, at + 1)
        .filter(({ localUs }) => localUs + 40_000 > arrivalUs);
      expect(inHand.length).toBeLessThanOrEqual(5);
    }
  });

  it.each<[string, (speaker: CleartextSpeaker) => unknown, RegExp]>([
    ["asks for five seconds", (one) => one.report({ min_buffer_ms: 5000 }), /left out/],
    ["reports nonsense", (one) => one.report({ volume: 900 }), /malformed client\/state/],
    [
      "floods",
      // In batches, since it shares this thread with the server, and must not be what holds that up.
      async (one) => {
        for (let batch = 0; batch < 60 && one.isConnected; batch++) {
          for (let sent = 0; sent < 50; sent++) one.send("client/time", { client_transmitted: 1 });
          await nextTurn();
        }
      },
      /too many/,
    ],
  ])("that %s costs the others nothing", async (_, misbehave, problem) => {
    const [bad, good] = [new CleartextSpeaker(), new CleartextSpeaker()];
    const house = await playingTo(bad, good);
    await misbehave(bad);
    const problems = () =>
      house.events.flatMap((event) =>
        event.type === "speaker-status" ? event.status.problem : [],
      );
    await expect.poll(() => problems().join()).toMatch(problem);
    await moreChunks(good, 12);
    expect(good.payloadsOf("stream/start")).toHaveLength(1);
    expect(tone(good.samples.subarray(960), 48_000).glitches).toBe(0);
    expect(house.events.filter(({ type }) => type === "speaker-buffer")).toEqual([]);
  });

  it("that asks for more in the middle of a sound has it from the next quiet moment", async () => {
    const speaker = new CleartextSpeaker();
    const house = await playingTo(speaker);
    const asked = () => house.events.filter(({ type }) => type === "speaker-buffer");
    speaker.report({ min_buffer_ms: 900 });
    await moreChunks(speaker, 12);
    expect(asked()).toEqual([]);
    house.play(Object.assign(toneInput(), { sounds: { all: [] } }));
    await expect.poll(asked, { timeout: 4000 }).toMatchObject([{ bufferMs: 900 }]);
  });
});

describe("nobody but the one that was added gets sound", () => {
  it.each([
    [{ clientId: "another", encrypted: false }, /not the one that was added/],
    [{ clientId: "old", encrypted: true }, /may not go without/],
  ])("at the address of %j", async (identity, problem) => {
    const speaker = new CleartextSpeaker();
    const house = new TestServer();
    house.add("s0", await speaker.listen(), { identity });
    house.play();
    await expect.poll(() => house.statuses.get("s0")?.problem).toMatch(problem);
    expect([speaker.messages, speaker.chunks]).toEqual([[], []]);
  });

  it("on the port for those that dial", async () => {
    const dialled = new CleartextSpeaker({ id: "guessable" });
    const house = await playingTo(dialled);
    const url = await house.listen();
    const [page, impostor] = [
      new CleartextSpeaker({ id: "page" }),
      new CleartextSpeaker({ id: "guessable" }),
    ];
    await page.dial(url, { origin: "https://example.org" });
    await impostor.dial(url);
    await expect.poll(() => house.listening?.callers).toHaveLength(2);
    await moreChunks(dialled, 12);
    expect([page.chunks, impostor.chunks]).toEqual([[], []]);
    expect(JSON.stringify(page.messages)).not.toMatch(/Song|House/);

    house.add("page", null, { identity: { clientId: "page", encrypted: false } });
    await moreChunks(page);
    expect(impostor.chunks).toEqual([]);
    await house.listen(null);
    await expect.poll(() => [page.isConnected, impostor.isConnected]).toEqual([false, false]);
    await expect(new CleartextSpeaker().dial(url)).rejects.toThrow("ECONNREFUSED");
  });

  it("and one address cannot fill that port", async () => {
    const url = await new TestServer().listen();
    for (let index = 0; index < MAX_CALLERS_PER_ADDRESS; index++)
      await new CleartextSpeaker({ id: `c${index}` }).dial(url);
    await expect(new CleartextSpeaker().dial(url)).rejects.toThrow("503");
  });
});

describe("with encryption", () => {
  it("a room of another computer plays, and says its own volume first", async () => {
    const { room, house } = await withRoom();
    expect(await house.ask.checkSpeaker("den")).toEqual({
      name: "Den",
      loudness: { volume: 25, muted: false },
      sameAs: null,
    });
    house.play();
    await expect.poll(() => room.input.chunks.length).toBeGreaterThan(10);
    expect(room.input.calls).toEqual(["start flac 48000 16"]);
    expect(room.config.volume).toBe(40);
    expect(room.programme?.metadata?.track?.title).toBe("Song");
    expect(room.status?.group).toMatchObject({ name: "House", playing: true });
  });

  it("one of our own rooms, or one that is known, is recognised", async () => {
    const { rooms, room, house } = await withRoom();
    await house.ask.checkSpeaker("den");
    house.add("again", `${rooms.urlOf("Den")}/2`);
    expect((await house.ask.checkSpeaker("again")).sameAs).toBe("den");
    house.ownClientIds = [clientIdOf(room.config.credentials)];
    expect((await house.ask.checkSpeaker("den")).sameAs).toBe("own");
  });

  it("a room that wants pairing plays once it has its token", async () => {
    const { rooms, room, house } = await withRoom();
    rooms.trust({ mode: "paired" });
    house.play();
    await expect.poll(() => house.activityOf("den")).toBe("unapproved");
    const token = decodeToken(pairingTokenOf(room.config.credentials));
    const wrong = { ...token, psk: "A".repeat(43) };
    await expect(house.ask.pairSpeaker({ speakerId: "den", token: wrong })).rejects.toThrow(
      "does not know that token",
    );
    expect(room.input.chunks).toEqual([]);
    expect(await house.ask.pairSpeaker({ speakerId: "den", token })).toBeNull();
    await expect.poll(() => room.input.chunks.length).toBeGreaterThan(0);
    expect(room.status?.server?.paired).toBe(true);
  });

  it("pairing by code survives a wrong one", async () => {
    const { room, house } = await withRoom();
    expect(await house.ask.pairSpeaker({ speakerId: "den", token: null })).toEqual({
      digits: 6,
      message: null,
    });
    await expect.poll(() => room.prompt?.code).toBeTruthy();
    const code = room.prompt!.code!;
    const enter = (typed: string) => house.ask.enterCode({ speakerId: "den", code: typed });
    await expect(enter("12345")).rejects.toThrow("6 digits");
    await expect(enter(code === "000000" ? "111111" : "000000")).rejects.toThrow(
      "not the speaker's code",
    );
    await enter(` ${code.slice(0, 3)}–${code.slice(3)} `);
    const [{ psk }] = room.config.credentials.pairings as [{ serverId: string; psk: string }];
    expect(house.events).toContainEqual({ type: "speaker-paired", speakerId: "den", psk });
  });

  it("a room that has lost its pairing gets no sound", async () => {
    const { rooms, room, house } = await withRoom();
    house.configs.clear();
    house.add("lost", rooms.urlOf("Den"), { psk: "A".repeat(43) });
    house.play();
    await expect.poll(() => house.statuses.get("lost")?.problem).toMatch(/lost its pairing/);
    expect(room.input.calls).toEqual([]);
  });

  it("a room that dials us is paired on its own connection", async () => {
    const rooms = new TestRooms();
    const room = rooms.add("Den");
    const house = new TestServer();
    await rooms.bridges.setReach({ mode: "dial", url: await house.listen() });
    await expect
      .poll(() => house.listening?.callers)
      .toMatchObject([{ name: "Den", encrypted: true }]);
    house.add("den", null, {
      identity: { clientId: clientIdOf(room.config.credentials), encrypted: true },
    });
    house.play();
    await expect.poll(() => room.input.chunks.length).toBeGreaterThan(0);
    await house.ask.pairSpeaker({
      speakerId: "den",
      token: decodeToken(pairingTokenOf(room.config.credentials)),
    });
    await expect
      .poll(() => [room.status?.server?.paired, room.status?.streamFormat?.codec])
      .toEqual([true, "flac"]);
    expect([...house.log, ...rooms.log]).toEqual([]);
  });
});
