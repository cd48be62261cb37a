// MPRIS wants what a player cannot do to have no effect, so refusals are dropped.

import { isDeepStrictEqual } from "node:util";
import { DBusError, type PropertyOptions } from "@jellybrick/dbus-next";
import type { Command } from "../../../shared/commands";
import { REPEAT_MODES, type NowPlayingState } from "../../../shared/now-playing";
import type { Roomtone } from "../../../shared/roomtone";
import { BusInterface } from "./bus-interface";
import {
  hasJumped,
  LOOP_STATUS,
  microseconds,
  positionMsOf,
  trackIdOf,
  volumeTargetOf,
  type PlayerProperties,
} from "./properties";

export class PlayerInterface extends BusInterface {
  readonly MinimumRate = 1;
  readonly MaximumRate = 1;
  readonly CanControl = true;

  constructor(
    private readonly app: Roomtone,
    private subject: NowPlayingState,
    private shown: PlayerProperties,
  ) {
    super("org.mpris.MediaPlayer2.Player");
    for (const name of Object.keys(shown) as (keyof PlayerProperties)[]) {
      Object.defineProperty(this, name, {
        get: () => this.shown[name],
        set: (value: unknown) => {
          this.write(name, value);
        },
      });
    }
  }

  /** All that differs goes into one signal. */
  show(subject: NowPlayingState, properties: PlayerProperties): void {
    const changes = Object.entries(properties).filter(
      ([name, value]) => !isDeepStrictEqual(value, this.shown[name as keyof PlayerProperties]),
    );
    const jumped = hasJumped(this.subject, subject, Date.now());
    this.subject = subject;
    this.shown = properties;
    if (changes.length > 0) BusInterface.emitPropertiesChanged(this, Object.fromEntries(changes));
    if (jumped) this.Seeked();
  }

  get Position(): bigint {
    return microseconds(positionMsOf(this.subject, Date.now()));
  }

  get Rate(): number {
    return 1;
  }

  set Rate(rate: number) {
    if (rate === 0) this.Pause();
  }

  Seeked(): bigint {
    return this.Position;
  }

  Play(): void {
    if (!this.subject.playing) this.steer("play");
  }

  /** A toggle stops a stream that cannot be paused. */
  Pause(): void {
    if (this.subject.playing) this.steer("toggle");
  }

  PlayPause(): void {
    this.steer("toggle");
  }

  Stop(): void {
    this.steer("stop");
  }

  Next(): void {
    this.steer("next");
  }

  Previous(): void {
    this.steer("previous");
  }

  Seek(offsetUs: bigint): void {
    if (!this.shown.CanSeek) return;
    const offsetMs = Number(offsetUs / 1000n);
    const endMs = this.subject.progress?.durationMs ?? Infinity;
    if (positionMsOf(this.subject, Date.now()) + offsetMs > endMs) this.Next();
    else this.send({ type: "transport/seek-by", target: this.subject.id, offsetMs });
  }

  SetPosition(trackId: string, positionUs: bigint): void {
    if (trackId !== trackIdOf(this.subject) || positionUs < 0n) return;
    const positionMs = Number(positionUs / 1000n);
    this.send({ type: "transport/seek", target: this.subject.id, positionMs });
  }

  OpenUri(): void {
    throw new DBusError("org.freedesktop.DBus.Error.NotSupported", "The server chooses what plays");
  }

  private write(name: keyof PlayerProperties, value: unknown): void {
    const target = this.subject.id;
    if (name === "Volume" && typeof value === "number") {
      const volume = Math.round(Math.max(0, Math.min(1, value)) * 100);
      this.send({ type: "volume/set", target: volumeTargetOf(this.subject), volume });
    } else if (name === "Shuffle") {
      this.send({ type: "transport/shuffle", target, enabled: value === true });
    } else if (name === "LoopStatus") {
      const mode = REPEAT_MODES.find((candidate) => LOOP_STATUS[candidate] === value);
      if (mode) this.send({ type: "transport/repeat", target, mode });
    }
  }

  private steer(control: "play" | "toggle" | "stop" | "next" | "previous"): void {
    this.send({ type: `transport/${control}`, target: this.subject.id });
  }

  private send(command: Command): void {
    void this.app.execute(command);
  }
}

const readOnly = (signature: string): PropertyOptions => ({ signature, access: "read" });

PlayerInterface.configureMembers({
  properties: {
    PlaybackStatus: readOnly("s"),
    LoopStatus: { signature: "s" },
    Shuffle: { signature: "b" },
    Metadata: readOnly("a{sv}"),
    Volume: { signature: "d" },
    Position: readOnly("x"),
    Rate: { signature: "d" },
    MinimumRate: readOnly("d"),
    MaximumRate: readOnly("d"),
    CanGoNext: readOnly("b"),
    CanGoPrevious: readOnly("b"),
    CanPlay: readOnly("b"),
    CanPause: readOnly("b"),
    CanSeek: readOnly("b"),
    CanControl: readOnly("b"),
  },
  methods: {
    Play: {},
    Pause: {},
    PlayPause: {},
    Stop: {},
    Next: {},
    Previous: {},
    Seek: { inSignature: "x" },
    SetPosition: { inSignature: "ox" },
    OpenUri: { inSignature: "s" },
  },
  signals: { Seeked: { signature: "x" } },
});
