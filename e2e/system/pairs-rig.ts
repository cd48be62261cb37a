// A sound server with a 7.1 card and a stereo default output, and Roomtone running on it.

import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "vitest";
import type { ServerKind } from "../../src/main/app/demo/private-server";
import { PulseConnection } from "../../src/native/pulse/connection";
import { readSnapshot, type ServerSnapshot } from "../../src/native/pulse/introspect";
import { peakDb } from "../support/measure";
import { startRecording, type Audio } from "../support/recording";
import { startRoomtone, type Roomtone } from "../support/roomtone";
import { sine, startSoundServer, type AddedSink, type SoundServer } from "../support/sound-server";

export const STEREO = ["front-left", "front-right"];

/** The channels in which any sample is not silence. */
export function sounding(audio: Audio): number[] {
  return audio.flatMap((samples, channel) => (peakDb(samples) > -120 ? [channel] : []));
}

export function writeConfig({ env }: SoundServer, name: string, text: string): string {
  const path = join(env.XDG_CONFIG_HOME, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
  return path;
}

export class Rig {
  app!: Roomtone;
  card!: AddedSink;

  private constructor(readonly server: SoundServer) {}

  /** `prepare` may write config, which the server then starts with. */
  static async start(kind: ServerKind, prepare?: (server: SoundServer) => void): Promise<Rig> {
    const rig = new Rig(await startSoundServer(kind, { userConfig: true }));
    if (prepare) {
      prepare(rig.server);
      await rig.server.restart();
    } else {
      await rig.addOther();
      await rig.plug();
    }
    await rig.launch();
    return rig;
  }

  async addOther(): Promise<void> {
    await this.server.addCard({ name: "other", channelMap: STEREO });
    await this.server.pactl("set-default-sink", "other");
  }

  /** Its serial number makes it the same card under any name. */
  async plug(name = "card", channelMap?: string[]): Promise<void> {
    const properties = { "device.serial": "Acme_71", "device.description": "Card" };
    this.card = await this.server.addCard({ name, channelMap, properties });
  }

  async launch(): Promise<void> {
    this.app = await startRoomtone(this.server.env);
  }

  async stop(): Promise<void> {
    await this.app.stop();
    await this.server.stop();
  }

  async snapshot(): Promise<ServerSnapshot> {
    const connection = await PulseConnection.open(this.server.address);
    return readSnapshot(connection).finally(() => connection.close());
  }

  /** The descriptions of Roomtone's sinks, sorted. */
  async descriptions(): Promise<string[]> {
    const sinks = (await this.snapshot()).sinks.filter(({ name }) => name.startsWith("roomtone_"));
    return sinks.map(({ description }) => description).sort();
  }

  /** The indexes of the modules that Roomtone's pairs are made of. */
  async modules(): Promise<number[]> {
    const { modules } = await this.snapshot();
    return modules.filter(({ argument }) => argument.includes("roomtone_")).map((own) => own.index);
  }

  /** The ids of the rooms that are pairs of Roomtone's and can play, by name. */
  async rooms(): Promise<Record<string, string>> {
    const { rooms } = await this.app.status();
    const pairs = rooms.filter(({ present, sink }) => present && sink.startsWith("roomtone_"));
    return Object.fromEntries(pairs.map(({ name, id }) => [name, id]));
  }

  async sinkOf(room: string): Promise<string> {
    const sink = (await this.app.room(room))?.sink;
    if (!sink) throw new Error(`There is no room ${room}.`);
    return sink;
  }

  /** Plays to a sink as an app would, and expects it on these channels of the card and no other. */
  async expectOn(sink: string, channels: number[], master = this.card.name): Promise<void> {
    const recording = await startRecording(this.server, master);
    await recording.until((window) => sounding(window).length === 0);
    const from = recording.frames;
    const playback = this.server.paplay(sink, sine({ seconds: 20 }));
    await recording.until((window) => sounding(window).length >= channels.length);
    await Promise.all([playback.stop(), recording.stop()]);
    expect(sounding(recording.all(from))).toEqual(channels);
  }
}
