// Cards of any shape under one running Roomtone, and each kind of source played on them.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import type { RoomState } from "../../src/shared/state";
import { alsaOn, type Alsa } from "../support/alsa";
import { auxMap, extendedMap, namedMap, SEVEN_ONE, STEREO } from "../support/channel-maps";
import { startRecording, type Recording } from "../support/recording";
import { startReferenceServer, type ReferenceServer } from "../support/reference-server";
import { startRoomtone, type Roomtone } from "../support/roomtone";
import { startSoundServer, type Signal, type SoundServer } from "../support/sound-server";
import { waveOf } from "../support/wave";

export interface Shape {
  backend: "pulseaudio" | "pipewire" | "portaudio";
  channels: number;
  rate: number;
  format: "s16le" | "s24le" | "s32le" | "float32le";
  map: "named" | "aux";
  layout: "whole" | "split";
  source: "server" | "group" | "line-in" | "announcement";
}

export interface PlacedRoom {
  room: RoomState;
  /** The indexes of its channels on the card: left and right, or one for mono. */
  channels: number[];
}

/** The pitch of the left side, and of the right. Each is a sine of -6 dBFS. */
export type Pitches = [leftHz: number, rightHz: number];

const SECONDS = 14;
const OTHER_INPUTS_HZ = 2300;
const ALSA_FORMATS = { s16le: "S16_LE", s24le: "S24_3LE", s32le: "S32_LE", float32le: "FLOAT_LE" };

function mapOf({ backend, map, channels }: Shape): string[] {
  if (backend !== "portaudio") return map === "aux" ? auxMap(channels) : namedMap(channels);
  // The one that ALSA's pulse plug-in gives its stream, so that nothing is remapped.
  if (channels === 1) return ["mono"];
  return extendedMap(SEVEN_ONE.slice(0, channels === 3 ? 2 : channels), channels);
}

/** The first pair, one in the middle, and the last. An odd channel at the end is mono. */
function pairsOf(channels: number): number[][] {
  const count = Math.ceil(channels / 2);
  const lefts = new Set([0, Math.floor(count / 2), count - 1].map((pair) => 2 * pair));
  return Array.from(lefts, (left) => (left + 1 < channels ? [left, left + 1] : [left]));
}

function sineAt(hertz: number, rate: number): Signal["sampleAt"] {
  return (frame) => 0.5 * Math.sin((2 * Math.PI * hertz * frame) / rate);
}

function signalOf([leftHz, rightHz]: Pitches, rate: number): Signal {
  return { seconds: SECONDS, rate, sampleAt: sineAt(leftHz, rate), rightAt: sineAt(rightHz, rate) };
}

export class ShapesRig {
  private cards = 0;

  private constructor(
    private readonly server: SoundServer,
    private readonly reference: ReferenceServer,
    private readonly alsa: Alsa | null,
    readonly app: Roomtone,
  ) {}

  static async start(backend: Shape["backend"]): Promise<ShapesRig> {
    const [server, reference] = await Promise.all([
      startSoundServer(backend === "pipewire" ? "pipewire" : "pulseaudio"),
      startReferenceServer({ ppm: 100 }),
    ]);
    // PulseAudio would move a recording along with the default source.
    await server.addCard({ name: "spare", channelMap: STEREO });
    await server.pactl("set-default-sink", "spare");
    if (backend !== "pipewire") await server.pactl("set-default-source", "spare.monitor");
    const alsa = backend === "portaudio" ? alsaOn(server, []) : null;
    const args = ["--server", reference.url, ...(alsa ? ["--backend", "portaudio"] : [])];
    const app = await startRoomtone(alsa?.env ?? server.env, { args });
    return new ShapesRig(server, reference, alsa, app);
  }

  async stop(): Promise<void> {
    await this.app.stop();
    await Promise.all([this.reference.stop(), this.server.stop()]);
  }

  /** Plugs in a card until the end of the test. Its rooms are at volume 100. */
  async plug(shape: Shape): Promise<{ rooms: PlacedRoom[]; recording: Recording }> {
    const { server, app, alsa } = this;
    const { channels, rate, format } = shape;
    const name = `card${++this.cards}`;
    // A null sink has no rate of its own there, as a card has.
    if (shape.backend === "pipewire")
      await server.run("pw-metadata", "-n", "settings", "0", "clock.force-rate", String(rate));
    const properties = { "device.description": name };
    const card = await server.addCard({ name, channelMap: mapOf(shape), rate, format, properties });
    onTestFinished(card.remove);
    alsa?.setDevices([{ name, sink: name, channels, rate, format: ALSA_FORMATS[format] }]);
    const recording = await startRecording(server, name);
    onTestFinished(recording.stop);
    await expect.poll(() => app.room(name)).toMatchObject({ outputFormat: { sampleRate: rate } });

    let places = [{ name, channels: pairsOf(channels)[0]! }];
    if (shape.layout === "split") {
      places = pairsOf(channels).map((pair) => ({ name: `${name}-${pair[0]}`, channels: pair }));
      const pairs = places.map((one) => ({
        ...one,
        channels: one.channels.map((at) => `${at + 1}`),
      }));
      await app.client.send({ type: "pair/apply", card: name, pairs });
      onTestFinished(() => app.client.send({ type: "pair/unsplit", card: name }).then(() => {}));
    }
    const rooms: PlacedRoom[] = [];
    for (const place of places) {
      await expect.poll(() => app.room(place.name)).toMatchObject({ present: true });
      await app.client.send({ type: "volume/set", target: place.name, volume: 100 });
      rooms.push({ room: (await app.room(place.name))!, channels: place.channels });
    }
    return { rooms, recording };
  }

  /** Plays until the end of the test. */
  async play(shape: Shape, rooms: PlacedRoom[], pitches: Pitches): Promise<void> {
    const { server, reference, app } = this;
    const names = rooms.map(({ room }) => room.name);
    if (shape.source === "server") {
      const ready = () => reference.players().flatMap((one) => (one.ready ? one.name : []));
      await expect.poll(ready).toEqual(expect.arrayContaining(names));
      const signal = pitches[0] === pitches[1] ? `sine ${pitches[0]}` : "stereo";
      await reference.command(`play ${signal} ${names.join(" ")}`);
      return onTestFinished(() => reference.command("stop"));
    }
    if (shape.source === "announcement") {
      const file = join(server.directory, "announcement.wav");
      writeFileSync(file, waveOf(signalOf(pitches, 44_100)));
      const played = app.client.send({ type: "announce/file", targets: names, file });
      return onTestFinished(async () => {
        await app.client.send({ type: "announce/stop", targets: [] });
        await played.catch(() => {});
      });
    }
    const group = `group${this.cards}`;
    await app.client.send({ type: "group/create", name: group, rooms: names });
    onTestFinished(() => app.client.send({ type: "group/delete", group }).then(() => {}));
    if (shape.source === "line-in") return this.playInput(shape, group, pitches);
    const { sink } = (await app.group(group))!;
    onTestFinished(server.paplay(sink, signalOf(pitches, 48_000)).stop);
  }

  /** An interface of the card's shape, with another tone on all but its first pair. */
  private async playInput(shape: Shape, target: string, pitches: Pitches): Promise<void> {
    const { server, app } = this;
    const { rate, format, channels } = shape;
    const input = await server.addInput({
      name: `input${this.cards}`,
      channelMap: mapOf(shape),
      rate,
      format,
    });
    onTestFinished(input.remove);
    const sines = Array.from({ length: channels }, (_, at) =>
      sineAt(pitches[at] ?? OTHER_INPUTS_HZ, rate),
    );
    onTestFinished(input.feed(sines).stop);
    const inputs = async () => (await app.status()).mixer.inputs.map(({ id }) => id);
    await expect.poll(inputs).toContain(input.name);
    await app.client.send({ type: "line-in/play", input: input.name, target, mode: "on" });
    onTestFinished(() => app.client.send({ type: "line-in/stop", input: input.name }));
  }
}
