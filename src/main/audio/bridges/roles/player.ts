import { isDeepStrictEqual } from "node:util";
import type { StreamFormat } from "../../../../shared/formats";
import { nowUs } from "../../../base/clock";
import type { BridgeConfig, ServerRequest } from "../../../sendspin/contract";
import { AUDIO_HEADER_BYTES, wireFormatOf } from "../../../sendspin/wire/chunks";
import {
  readCommandName,
  readPlayerCommand,
  readStreamClear,
  readStreamEnd,
  readStreamFormat,
  type Message,
  type Send,
} from "../../../sendspin/wire/messages";
import { ProtocolError } from "../../../sendspin/wire/protocol-error";
import {
  extraLatencyMs,
  START_LEAD_MS,
  WRITE_AHEAD_MS,
  type StreamInput,
} from "../../contract/stream";
import type { ClockSync, Prober } from "../clock/clock-sync";
import { ArrivalDelay } from "./arrival-delay";
import { Backlog } from "./backlog";
import { formatsFor } from "./formats";

const SEND_AHEAD_SATURATED = 0xffff_ffff;
const FIXED_VOLUME_COMMANDS = ["mute", "set_output_delay"];
const COMMANDS = ["volume", ...FIXED_VOLUME_COMMANDS];
/** Covers decoding, and arrival delay too short to be reported. */
const BUFFER_MARGIN_MS = 50;
const MAX_BUFFER_MS = 5000;
/** A server drops a player that has reported nothing after 5 s. */
const FIRST_REPORT_WITHIN_MS = 4000;

/** What the player role needs of its room. */
export interface PlayerHost {
  readonly config: BridgeConfig;
  /** Null for a source. */
  readonly input: StreamInput | null;
  readonly clockSync: ClockSync;
  /** How long the output takes to play what it is given. */
  readonly outputLatencyMs: number;
  onRequest(request: ServerRequest): void;
}

interface PlayerDeps {
  host: PlayerHost;
  serverId: string;
  formats: StreamFormat[];
  send: Send;
  sendProbe(localUs: number): number | null;
  /** Their objects for `client/state`. */
  otherRoles(): object;
  onAvailable(): void;
}

function namesPlayer(roles: string[] | null | undefined): boolean {
  return roles?.includes("player") ?? true;
}

/** The player role, for as long as one server keeps it active. */
export class Player {
  /** Never goes back to false: a server would take that as leaving the group. */
  available = false;
  streamFormat: StreamFormat | null = null;
  readonly prober: Prober;
  private readonly host: PlayerHost;
  private readonly arrivalDelay = new ArrivalDelay();
  private readonly backlog = new Backlog();
  private readonly firstReportTimer: NodeJS.Timeout;
  private hasPreference = false;
  private reported: string | null = null;

  constructor(private readonly deps: PlayerDeps) {
    this.host = deps.host;
    this.prober = deps.host.clockSync.join(deps.serverId, {
      sendProbe: (localUs) => deps.sendProbe(localUs),
      onMeasured: () => this.checkClock(),
    });
    this.firstReportTimer = setTimeout(() => this.report(), FIRST_REPORT_WITHIN_MS);
  }

  get hasAudioInHand(): boolean {
    return this.isFeeding() && this.backlog.untilUs > this.prober.clock.toSourceUs(nowUs());
  }

  onConfigChanged(): void {
    if (this.reported !== null) this.report();
  }

  receive({ type, payload }: Message, arrivalUs: number): void {
    switch (type) {
      case "server/command":
        if (payload.player) this.obey(payload.player);
        break;
      case "stream/start":
        if (payload.player) this.startStream(payload.player, arrivalUs);
        break;
      case "stream/clear": {
        const { roles, from_timestamp: fromServerUs } = readStreamClear(payload);
        if (!namesPlayer(roles) || !this.isFeeding()) break;
        this.arrivalDelay.restart(arrivalUs);
        this.backlog.clear(fromServerUs ?? undefined);
        this.host.input?.clear(fromServerUs ?? undefined);
        break;
      }
      case "stream/end":
        if (namesPlayer(readStreamEnd(payload).roles)) this.endStream();
        break;
    }
  }

  receiveAudio(message: Buffer, arrivalUs: number): void {
    if (!this.isFeeding()) return;
    const serverUs = message.readInt32BE(1) * 2 ** 32 + message.readUInt32BE(5);
    const arrivalServerUs = this.prober.clock.toSourceUs(arrivalUs);
    this.backlog.add(serverUs, message.length, arrivalServerUs);
    this.host.input?.push(serverUs, message.subarray(AUDIO_HEADER_BYTES));

    const sendAheadUs = message.readUInt32BE(9);
    if (sendAheadUs === 0 || sendAheadUs === SEND_AHEAD_SATURATED) return;
    const delayUs = arrivalServerUs - (serverUs - sendAheadUs);
    if (this.arrivalDelay.add(delayUs, arrivalUs)) this.report();
  }

  stop(): void {
    clearTimeout(this.firstReportTimer);
    this.prober.stop();
    this.streamFormat = null;
    this.host.input?.end();
  }

  private get commands(): string[] {
    return this.host.config.fixedVolume ? FIXED_VOLUME_COMMANDS : COMMANDS;
  }

  private isFeeding(): boolean {
    return this.available && this.streamFormat !== null;
  }

  private checkClock(): void {
    if (this.available || !this.prober.hasMeasured || !this.prober.clock.isConverged) return;
    this.available = true;
    this.report();
    if (this.streamFormat) this.host.input?.start(this.streamFormat, this.prober.clock);
    this.deps.onAvailable();
  }

  private report(): void {
    clearTimeout(this.firstReportTimer);
    const { volume, muted, delayMs, fixedVolume } = this.host.config;
    const allowanceMs = this.arrivalDelay.allowanceMs + extraLatencyMs(this.host.outputLatencyMs);
    const state = {
      available: this.available,
      player: {
        volume: fixedVolume ? undefined : Math.round(volume),
        muted,
        output_delay_ms: delayMs,
        required_lead_time_ms: Math.min(START_LEAD_MS + allowanceMs, MAX_BUFFER_MS),
        min_buffer_ms: Math.min(WRITE_AHEAD_MS + BUFFER_MARGIN_MS + allowanceMs, MAX_BUFFER_MS),
        supported_commands: this.commands,
        format: this.preferredFormat(),
      },
      ...this.deps.otherRoles(),
    };
    const json = JSON.stringify(state);
    if (json === this.reported) return;
    this.reported = json;
    this.deps.send("client/state", state);
  }

  /**
   * The formats on offer are fixed for a connection, and a new one would stop the music. So when the
   * output changes, the best of them for it is asked for. Until then their order says it.
   */
  private preferredFormat(): object | undefined {
    const { formats } = this.deps;
    const best = formatsFor(this.host.config.outputFormat).find((wanted) =>
      formats.some((offered) => isDeepStrictEqual(offered, wanted)),
    );
    this.hasPreference ||= !isDeepStrictEqual(best, formats[0]);
    return best && this.hasPreference ? wireFormatOf(best) : undefined;
  }

  private obey(object: unknown): void {
    if (!this.commands.includes(readCommandName(object).command)) return;
    const command = readPlayerCommand(object);
    if (command.command === "volume") this.host.onRequest({ volume: command.volume });
    else if (command.command === "mute") this.host.onRequest({ muted: command.mute });
    else this.host.onRequest({ delayMs: command.output_delay_ms });
  }

  private startStream(object: unknown, arrivalUs: number): void {
    const wanted = readStreamFormat(object);
    const format = this.deps.formats.find(
      ({ codec, sampleRate, channels, bitDepth }) =>
        codec === wanted.codec &&
        sampleRate === wanted.sample_rate &&
        channels === wanted.channels &&
        (codec === "opus" || bitDepth === wanted.bit_depth),
    );
    if (!format) throw new ProtocolError("chose an audio format that was not offered");

    this.streamFormat = format;
    this.arrivalDelay.restart(arrivalUs);
    if (this.available) this.host.input?.start(format, this.prober.clock);
  }

  private endStream(): void {
    if (!this.streamFormat) return;
    this.backlog.clear();
    this.streamFormat = null;
    this.host.input?.end();
  }
}
