// Four differing cards with 16 rooms, a spare default sink, a Sendspin server and Roomtone.

import { setTimeout as delay } from "node:timers/promises";
import { auxMap, FIVE_ONE, QUAD, SEVEN_ONE, STEREO } from "../../e2e/support/channel-maps";
import {
  startReferenceServer,
  type ReferenceOptions,
  type ReferenceServer,
} from "../../e2e/support/reference-server";
import { startVictim, type Victim } from "../../e2e/support/saboteur";
import {
  startSoundServer,
  type AddedSink,
  type CardOptions,
  type SoundServer,
} from "../../e2e/support/sound-server";
import type { ServerKind } from "../../src/main/app/demo/private-server";
import { Ear, type Involvement, type Verdicts } from "./ear";

const SHAPES = {
  A: { channelMap: SEVEN_ONE },
  B: { channelMap: FIVE_ONE, format: "s16le" },
  C: { channelMap: QUAD, format: "s24le", rate: 44_100 },
  D: { channelMap: auxMap(14), format: "s32le" },
};
/** A1 is the first player of the server's group. */
export const GROUPS = { Near: ["A1", "C1"], Far: ["C1", "B2", "D4"] };
const SPARE = "spare";
const SETUP_MS = 60_000;

export interface Room {
  name: string;
  channels: readonly string[];
  /** Its own, by which its sound is known. */
  volume: number;
  /** Only if the pair is made by hand. */
  pair?: AddedSink;
}

export interface Card {
  name: string;
  shape: Omit<CardOptions, "name">;
  /** Otherwise Roomtone makes the pairs, and must make them again. */
  splitByHand: boolean;
  rooms: Room[];
  ear: Ear;
  sink?: AddedSink;
}

/** Gives whether it came true in time. */
export async function cameTrue(
  holds: () => boolean | Promise<boolean>,
  withinMs: number,
): Promise<boolean> {
  const deadlineMs = performance.now() + withinMs;
  while (!(await holds())) {
    if (performance.now() > deadlineMs) return false;
    await delay(100);
  }
  return true;
}

export class House {
  readonly cards: Card[];
  reference!: ReferenceServer;
  app!: Victim;
  /** Changes with every stream, so that old audio does not pass for new. */
  pitchHz = 1000;
  /** Null while any room may fall silent. Otherwise, the rooms that something is being done to. */
  involved: Map<string, Involvement> | null = null;
  private readonly spareEar: Ear;

  private constructor(
    readonly sound: SoundServer,
    private readonly musicAssistant: boolean,
    onWrongSound: (what: string) => void,
  ) {
    const verdicts: Verdicts = {
      involvementOf: (room) => this.involved?.get(room),
      onWrongSound,
      onSilence: (room) => this.involved && onWrongSound(`${room} lost its music`),
    };
    const silent = STEREO.map((position) => ({ position, room: "The default output", peak: 0 }));
    this.spareEar = new Ear(sound.env, SPARE, silent, verdicts);
    let count = 0;
    this.cards = Object.entries(SHAPES).map(([letter, shape], cardIndex) => {
      const rooms = Array.from({ length: shape.channelMap.length / 2 }, (_, index) => ({
        name: `${letter}${index + 1}`,
        channels: shape.channelMap.slice(2 * index, 2 * index + 2),
        volume: Math.round(50 * 1.046 ** count++),
      }));
      const heard = rooms.flatMap(({ name, channels, volume }) =>
        channels.map((position) => ({ position, room: name, peak: 0.5 * (volume / 100) ** 3 })),
      );
      const name = `card${letter}`;
      const ear = new Ear(sound.env, name, heard, verdicts);
      return { name, shape, splitByHand: cardIndex < 2, rooms, ear };
    });
  }

  static async create(
    kind: ServerKind,
    musicAssistant: boolean,
    onWrongSound: (what: string) => void,
  ): Promise<House> {
    return new House(await startSoundServer(kind), musicAssistant, onWrongSound);
  }

  get rooms(): Room[] {
    return this.cards.flatMap((card) => card.rooms);
  }

  get ears(): Ear[] {
    return [this.spareEar, ...this.cards.map((card) => card.ear)];
  }

  async start(): Promise<void> {
    await this.startServer({});
    await this.furnish();
    await this.startApp();
    const { client, run } = this.app;
    await client.send({ type: "room/enable", room: SPARE, enabled: false });
    for (const card of this.cards.filter(({ splitByHand }) => !splitByHand)) {
      for (const { name, channels } of card.rooms) {
        await run("pair", card.name, channels.join(","), "--name", name);
      }
    }
    for (const [name, rooms] of Object.entries(GROUPS)) {
      await client.send({ type: "group/create", name, rooms });
    }
    for (const { name, volume } of this.rooms) {
      await client.send({ type: "volume/set", target: name, volume });
    }
    await this.play();
  }

  async startServer(options: ReferenceOptions): Promise<void> {
    this.reference = await startReferenceServer({
      ...options,
      musicAssistant: this.musicAssistant,
    });
  }

  async startApp(): Promise<void> {
    this.app = await startVictim(this.sound.env, ["--server", this.reference.url]);
  }

  /** A new stream, once the server sees every room. */
  async play(): Promise<void> {
    const names = this.rooms.map(({ name }) => name);
    const ready = (name: string): boolean =>
      this.reference.players().some((player) => player.name === name && player.ready);
    if (!(await cameTrue(() => names.every(ready), SETUP_MS))) {
      throw new Error(`${names.filter((name) => !ready(name)).join(", ")} did not connect`);
    }
    this.pitchHz = 500 + ((this.pitchHz - 400) % 1000);
    await this.reference.command(`play sine ${this.pitchHz} ${names.join(" ")}`);
  }

  /** For a sound server that has just started. */
  async furnish(): Promise<void> {
    await this.sound.addCard({ name: SPARE, channelMap: STEREO });
    await this.sound.pactl("set-default-sink", SPARE);
    this.spareEar.start();
    for (const card of this.cards) await this.plug(card);
  }

  async plug(card: Card): Promise<void> {
    card.sink = await this.sound.addCard({ name: card.name, ...card.shape });
    card.ear.start();
    if (card.splitByHand) for (const room of card.rooms) await this.addPair(card, room);
  }

  async unplug(card: Card): Promise<void> {
    await card.ear.stop();
    await card.sink?.remove();
    // PulseAudio removes them with their card, and PipeWire does not.
    for (const { pair } of card.rooms) await pair?.remove().catch(() => {});
  }

  async addPair(card: Card, room: Room): Promise<void> {
    const { name, channels } = room;
    const properties = { "device.description": name };
    room.pair = await this.sound.addPair({ name, master: card.name, channels, properties });
  }

  async restartSoundServer(downMs: number): Promise<void> {
    await this.sound.kill();
    await Promise.all(this.ears.map((ear) => ear.stop()));
    await delay(downMs);
    await this.sound.restart();
    await this.furnish();
  }

  /** What Roomtone itself has noticed, card by card. It explains a verdict, and never is one. */
  async ownAccount(): Promise<string> {
    const parts = this.cards.map(async ({ name, rooms }) => {
      const room = rooms[0]?.name ?? "";
      const { playback: own } = await this.app.client.send({ type: "room/details/read", room });
      return `${name} ${own?.underruns} underruns, ${own?.resyncs} skips, ${own?.bufferMs} ms in hand`;
    });
    return `(${(await Promise.all(parts)).join("; ")})`;
  }

  /** The rooms that are not heard as they should be. */
  missing(): string[] {
    return this.ears.flatMap((ear) =>
      ear.listening ? ear.missing(this.pitchHz) : `the recording of ${ear.sink}`,
    );
  }

  /** At once, and whatever state they are in. */
  async stop(): Promise<void> {
    await Promise.all([
      this.app?.stop("SIGKILL"),
      this.reference?.kill(),
      ...this.ears.map((ear) => ear.stop()),
    ]);
    await this.sound.stop();
  }
}
