// Keeps a speaker's volume and mute equal to the core's, in both directions, with no echo.

import type { PlayerState } from "../../sendspin/wire/client-messages";
import type { Loudness } from "../contract/speakers";

/** A speaker has answered a command within this time, if it does at all. */
const ANSWER_WITHIN_US = 2_000_000;
/** A speaker with coarse steps answers with the nearest that it has. */
const COARSEST_STEP = 4;

/** One value. Mute is 0 or 1. */
class Control {
  private reported: number | undefined;
  /** What it has, or is about to have. */
  private held: number | undefined;
  private unanswered: { value: number; localUs: number }[] = [];

  constructor(private readonly slack: number) {}

  /** Returns whether it has to be told. */
  want(value: number, localUs: number): boolean {
    if (value === this.held) return false;
    this.held = value;
    this.unanswered.push({ value, localUs });
    this.expire(localUs);
    return true;
  }

  /** Returns whether somebody has set it at the speaker. */
  hear(value: number, localUs: number): boolean {
    const before = this.reported;
    this.reported = value;
    this.held ??= value;
    this.expire(localUs);
    const exact = this.unanswered.findIndex((sent) => sent.value === value);
    const isNews = before !== undefined && value !== before;
    const near = this.unanswered.findIndex(
      (sent) => isNews && Math.abs(sent.value - value) <= this.slack,
    );
    const answered = exact >= 0 ? exact : near;
    this.unanswered.splice(0, answered + 1);
    if (answered >= 0 || !isNews) return false;
    // A command that is still on its way would undo the turn, and is then heard as one itself.
    this.unanswered = [];
    this.held = value;
    return true;
  }

  private expire(localUs: number): void {
    this.unanswered = this.unanswered.filter((sent) => localUs - sent.localUs < ANSWER_WITHIN_US);
  }
}

/** Lasts as long as one connection. */
export class Knob {
  private readonly volume = new Control(COARSEST_STEP);
  private readonly mute = new Control(0);
  private commands: string[] = [];

  get setsVolume(): boolean {
    return this.commands.includes("volume");
  }

  get setsMute(): boolean {
    return this.commands.includes("mute");
  }

  /** Gives what has been changed at the speaker. Its first state is no change. */
  hear(
    { volume, muted, supported_commands: commands }: PlayerState,
    localUs: number,
  ): Partial<Loudness> {
    this.commands = commands;
    const turned: Partial<Loudness> = {};
    if (this.setsVolume && typeof volume === "number" && this.volume.hear(volume, localUs))
      turned.volume = volume;
    if (this.setsMute && typeof muted === "boolean" && this.mute.hear(Number(muted), localUs))
      turned.muted = muted;
    return turned;
  }

  /** Gives the player commands that bring it there. It is never unmuted at its old volume. */
  want({ volume, muted }: Loudness, localUs: number): object[] {
    const ofVolume =
      this.setsVolume && this.volume.want(volume, localUs) ? [{ command: "volume", volume }] : [];
    const ofMute =
      this.setsMute && this.mute.want(Number(muted), localUs)
        ? [{ command: "mute", mute: muted }]
        : [];
    return muted ? [...ofMute, ...ofVolume] : [...ofVolume, ...ofMute];
  }
}
