import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import type { ServerKind } from "../../src/main/app/demo/private-server";
import { logFolder } from "../../src/main/base/folders";
import { furnish, isCleanTone, peakAt, playsAt, untilReady } from "../support/house";
import { peakDb, tone } from "../support/measure";
import { startRecording, type Audio, type Recording } from "../support/recording";
import { startReferenceServer, type ReferenceServer } from "../support/reference-server";
import { startVictim, type Victim } from "../support/saboteur";
import { startSoundServer, type SoundServer } from "../support/sound-server";
import { judgeSound } from "../support/stalls";

const RATE = 48_000;
const VOLUME = 50;
const ALL_PLAY = playsAt([VOLUME, VOLUME, VOLUME, VOLUME]);
const PLAYERS = 5;

/** Four rooms on one card and Den on another, all playing a sine. */
class Scene {
  sound!: SoundServer;
  reference!: ReferenceServer;
  app!: Victim;
  card!: Recording;
  den!: Recording;

  /** Roomtone is first, as it may be at boot. */
  async start(kind: ServerKind) {
    [this.sound, this.reference] = await Promise.all([
      startSoundServer(kind),
      startReferenceServer(),
    ]);
    await this.sound.kill();
    this.app = await startVictim(this.sound.env, ["--server", this.reference.url]);
    expect((await this.app.status()).soundServer.connected).toBe(false);
    await this.sound.restart();
    await furnish(this.sound, "10 named");
    const properties = { "device.description": "Den" };
    await this.sound.addCard({ name: "den", channelMap: ["left", "right"], properties });
    [this.card, this.den] = await Promise.all([
      startRecording(this.sound, "card"),
      startRecording(this.sound, "den"),
    ]);
    await untilReady(this.reference, PLAYERS);
    await this.reference.command("play sine Front Rear Centre Side Den");
  }

  async stop() {
    await Promise.all([this.card?.stop(), this.den?.stop()]);
    const code = await this.app?.stop();
    await Promise.all([this.reference?.stop(), this.sound?.stop()]);
    expect(code).toBe(0);
  }

  async allPlay() {
    await Promise.all([
      this.card.until((window) => ALL_PLAY(window) && isCleanTone(window[0]!)),
      this.den.until(playsAt([VOLUME])),
    ]);
  }

  problemIn = (room: string) => async () => (await this.app.room(room))?.problem;

  log() {
    return readFileSync(join(logFolder(this.sound.env), "roomtone.log"), "utf8");
  }

  /** What Roomtone holds, in its own process and in the sound server. */
  async holdings() {
    const count = async (list: string) =>
      (await this.sound.pactl("list", "short", list)).split("\n").length;
    return {
      clients: await count("clients"),
      streams: await count("sink-inputs"),
      descriptors: readdirSync(`/proc/${this.app.pid}/fd`).length,
    };
  }
}

function expectNoBurst(audio: Audio) {
  for (const channel of audio) expect(peakDb(channel)).toBeLessThan(peakAt(VOLUME) + 0.5);
}

/** The pitch of every stretch that is not silent. */
function pitchesIn(samples: Float32Array) {
  const pitches = new Set<number>();
  for (let at = 0; at + RATE / 20 <= samples.length; at += RATE / 20) {
    const window = samples.subarray(at, at + RATE / 20);
    const sounding = window.filter((sample) => sample !== 0).length;
    if (sounding > RATE / 200) pitches.add(Math.round(tone(window, RATE).frequencyHz / 500) * 500);
  }
  return [...pitches];
}

describe.concurrent("faults", () => {
  it("plays what is due now, and nothing older, after being frozen for 30 s", async () => {
    const scene = new Scene();
    try {
      await scene.start("pipewire");
      await scene.allPlay();
      await scene.card.stop();
      process.kill(scene.app.pid, "SIGSTOP");
      let from: number;
      try {
        // The length of the freeze is the fault itself.
        const thaw = delay(30_000);
        await scene.den.until(playsAt([0]));
        await scene.reference.command("play sine 2000 Front Rear Centre Side Den");
        from = scene.den.frames;
        await thaw;
        scene.card = await startRecording(scene.sound, "card");
      } finally {
        process.kill(scene.app.pid, "SIGCONT");
      }
      await scene.allPlay();
      const [left] = scene.den.all(from);
      expect(pitchesIn(left!)).toEqual([2000]);
      expect(pitchesIn(scene.card.all()[0]!)).toEqual([2000]);
      expectNoBurst([left!, ...scene.card.all()]);
      expect(scene.log()).not.toContain("hangs");
    } finally {
      await scene.stop();
    }
  }, 120_000);

  describe.each(["pulseaudio", "pipewire"] as const)("on %s", (kind) => {
    const scene = new Scene();
    beforeAll(() => scene.start(kind));
    afterAll(() => scene.stop());

    it.sequential("plays once a sound server has started after it", async () => {
      await scene.allPlay();
      expectNoBurst(scene.card.all());
      expect(scene.log()).toContain("No PulseAudio or PipeWire server was found");
    });

    it.sequential.for(["crash", "hang", "terminate"] as const)(
      "replaces the audio worker after a %s, and keeps nothing of the old one",
      async (fault, { expect }) => {
        const { app, card } = scene;
        await scene.allPlay();
        const before = await scene.holdings();
        const from = card.frames;
        await app.loseWorker(fault);
        await expect.poll(() => app.room("Front")).toMatchObject({ activity: "playing" });
        // What the old worker had queued must not pass for the new one's sound.
        await card.take(1);
        await scene.allPlay();
        expectNoBurst(card.all(from));
        const after = await scene.holdings();
        expect(after).toMatchObject({ clients: before.clients, streams: before.streams });
        // With no exit handler, only the descriptors that libpulse has us watch are known.
        const lost = fault === "terminate" ? 2 : 0;
        await expect
          .poll(async () => (await scene.holdings()).descriptors)
          .toBeLessThanOrEqual(before.descriptors + lost);
      },
    );

    // The rest is the same on both, or cannot be brought about on PipeWire.
    if (kind === "pipewire") return;

    it.sequential(
      "plays on in the other rooms of a card while one room throws",
      async ({ expect }) => {
        const { app, card } = scene;
        const start = card.frames;
        await judgeSound(card, async () => {
          const from = card.frames;
          app.sabotage({ kind: "break-room", roomId: (await app.room("Rear"))!.id });
          await card.until(playsAt([VOLUME, 0, VOLUME, VOLUME]));
          await expect.poll(scene.problemIn("Rear")).toContain("Sabotage");
          expect(await scene.problemIn("Front")()).toBeNull();
          app.sabotage({ kind: "mend" });
          await scene.allPlay();
          expect(tone(card.all(from)[0]!, RATE).glitches).toBe(0);
        });
        expectNoBurst(card.all(start));
      },
    );

    it.sequential(
      "plays on while another device throws, and reopens that one",
      async ({ expect }) => {
        const { app, card, den } = scene;
        await judgeSound(card, async () => {
          const from = card.frames;
          app.sabotage({ kind: "break-device", sink: "den" });
          await den.until(playsAt([0]));
          await expect.poll(scene.problemIn("Den")).toContain("is being reopened");
          app.sabotage({ kind: "mend" });
          await scene.allPlay();
          expect(tone(card.all(from)[0]!, RATE).glitches).toBe(0);
        });
        expect(scene.log()).toContain("Error: Sabotage");
      },
    );

    it.sequential(
      "says that an output has stopped, and reopens it with nothing stale",
      async ({ expect }) => {
        const { sound, den, reference } = scene;
        await expect.poll(scene.problemIn("Den")).toBeNull();
        await sound.pactl("suspend-sink", "den", "1");
        await reference.command("play sine 2000 Front Rear Centre Side Den");
        await expect.poll(scene.problemIn("Den")).toContain("It has stopped taking audio");
        const from = den.frames;
        await sound.pactl("suspend-sink", "den", "0");
        await scene.allPlay();
        // The monitor still holds a moment from before it was suspended.
        expect(pitchesIn(den.all(from + RATE / 10)[0]!)).toEqual([2000]);
        expectNoBurst(den.all(from));
        await expect.poll(scene.problemIn("Den")).toBeNull();
        expect(scene.log()).toContain("Den: The output cannot be played to");
      },
    );

    it.sequential("logs once what a decoder prints for every chunk", async ({ expect }) => {
      scene.app.sabotage({ kind: "chatter" });
      await expect.poll(scene.app.output).toContain("Bad chunk 1");
      await scene.allPlay();
      expect(scene.app.output().match(/Bad chunk/g)).toHaveLength(2);
    });
  });
});
