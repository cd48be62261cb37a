import { isDeepStrictEqual } from "node:util";
import { gainOf } from "../../../shared/loudness";
import { nowUs } from "../../base/clock";
import type { PlayerState } from "../../sendspin/wire/client-messages";
import type { Broadcasts } from "../broadcast/broadcasts";
import { CHUNK_MS } from "../broadcast/encoders";
import type { Loudness, SpeakerConfig, SpeakerEvent, SpeakerStatus } from "../contract/speakers";
import type { LiveInput } from "../sources/live-input";
import { ProbeFeed } from "../sources/probe-feed";
import type { Feed } from "../sources/timeline";
import type { Connection } from "./connection";
import { bufferMsOf, formatFor } from "./facts";
import { Knob } from "./knob";
import { Stream } from "./stream";

/** For a timer that is late, and for the way there. */
const SENDING_MS = 10;
/** A speaker that asks for more would make its whole group that late, and is left out. */
export const LONGEST_BUFFER_MS = 2500;
const ANNOUNCEMENT = { id: "announcement", name: "Announcement", track: null };
const MEASUREMENT = { id: "measurement", name: "Measurement", track: null };

export interface Sounds {
  /** Those that have the speaker, playing or not. */
  inputs: LiveInput[];
  announcement: Feed | undefined;
}

/** What a speaker is sent while it is ours: its volume, its stream and its display. */
export class Feeder {
  stream: Stream | null = null;
  problem: string | null = null;
  sources: SpeakerStatus["sources"] = [];
  private bufferMs: number;
  /** A change of `bufferMs` makes the whole group skip, so during a sound it waits for a quiet moment. */
  private isBufferFixed = false;
  private probe: ProbeFeed | null = null;
  private knob = new Knob();
  private heard: PlayerState | null = null;
  private turn: number;

  constructor(
    public config: SpeakerConfig,
    private readonly deps: {
      broadcasts: Broadcasts;
      emit(event: SpeakerEvent): void;
      onChange(): void;
    },
  ) {
    this.bufferMs = config.bufferMs;
    this.turn = config.turn;
  }

  /** From a frame being recorded to its being heard, at the least. */
  get latencyMs(): number {
    return this.leadMs + CHUNK_MS;
  }

  get freeFromUs(): number | null {
    const { stream } = this;
    const broadcast = stream && this.deps.broadcasts.of(stream);
    return broadcast ? Math.max(broadcast.nextUs, stream.warmUs) : null;
  }

  /** Call with each state. */
  hear(player: PlayerState, isOurs: boolean): void {
    if (player === this.heard) return;
    this.heard = player;
    const loudness = this.knob.hear(player, nowUs());
    if (!isOurs || Object.keys(loudness).length === 0) return;
    this.deps.emit({
      type: "speaker-turned",
      speakerId: this.config.id,
      turn: ++this.turn,
      loudness,
    });
  }

  get ownLoudness(): Partial<Loudness> {
    const { volume, muted } = this.heard ?? {};
    return {
      ...(this.knob.setsVolume && typeof volume === "number" && { volume }),
      ...(this.knob.setsMute && typeof muted === "boolean" && { muted }),
    };
  }

  /** Call before the latency of its groups is reckoned. */
  followBuffer(): void {
    if (!this.heard || !this.mayChangeBuffer) return;
    this.bufferMs = bufferMsOf(this.heard);
    this.deps.emit({ type: "speaker-buffer", speakerId: this.config.id, bufferMs: this.bufferMs });
  }

  /** It has asked for another `bufferMs`, and the moment for that has come. */
  private get mayChangeBuffer(): boolean {
    const wantedMs = this.heard ? bufferMsOf(this.heard) : this.bufferMs;
    if (wantedMs === this.bufferMs || wantedMs > LONGEST_BUFFER_MS) return false;
    return (
      !this.isBufferFixed || Boolean(this.stream && this.deps.broadcasts.of(this.stream)?.isQuiet)
    );
  }

  /** Until the core has heard of a turn of its knob, the core's volume would only undo that. */
  setLoudness(connection: Connection, volume = this.config.volume): void {
    if (this.config.turn !== this.turn) return;
    for (const player of this.knob.want({ volume, muted: this.config.muted }, nowUs()))
      connection.send("server/command", { player });
  }

  feed(connection: Connection, { inputs, announcement: feed }: Sounds): void {
    const { config, knob } = this;
    const { hello, player } = connection;
    const format = hello && formatFor(hello, player?.format);
    const isTooSlow = player !== null && bufferMsOf(player) > LONGEST_BUFFER_MS;
    this.problem = isTooSlow
      ? `It asks for its sound more than ${LONGEST_BUFFER_MS} ms ahead, and is left out`
      : connection.staysUnavailable
        ? "It says that it is not available. It may be playing something else, or be unable to set its clock"
        : null;
    if (!format || !player || !connection.available || isTooSlow) return this.stop();

    if (!isDeepStrictEqual(format, this.stream?.format) || config.delayMs !== this.stream?.delayMs)
      this.stop();
    const stream = (this.stream ??= new Stream(connection, format, config.delayMs, () => {
      if (this.mayChangeBuffer) this.deps.onChange();
    }));
    this.isBufferFixed = true;
    // What the speaker cannot do by itself is done to its samples.
    const isSilent = config.muted && !knob.setsMute;
    const own = isSilent ? 0 : knob.setsVolume ? 1 : gainOf(config.volume);
    const announcement = feed &&
      config.announcement && {
        id: config.announcement.id,
        gain: own * config.announcement.gain,
        feed,
      };
    const probe = (this.probe = ProbeFeed.following(config.probe, this.probe));
    stream.content = {
      inputs,
      gain: own * config.gain,
      announcement: announcement ?? null,
      eq: config.eq,
      probe,
    };
    stream.leadMs = this.leadMs;
    const playing = inputs.flatMap((one) => (one.activity.presence === "none" ? [] : one.config));
    this.sources = playing.map(({ kind, id, name }) => ({ kind, id, name }));
    stream.show(probe ? MEASUREMENT : (playing[0] ?? inputs[0]?.config ?? ANNOUNCEMENT));
  }

  stop(): void {
    this.stream?.end();
    this.stream = null;
    this.sources = [];
  }

  endSound(): void {
    this.isBufferFixed = false;
  }

  /** Its connection has ended, or is about to. */
  disconnect(): void {
    this.stop();
    this.followBuffer();
    this.knob = new Knob();
    this.heard = null;
  }

  private get leadMs(): number {
    return this.bufferMs + Math.ceil(this.config.delayMs) + SENDING_MS;
  }
}
