import type { StreamFormat } from "../../../../shared/formats";
import type { BridgeConfig } from "../../../sendspin/contract";
import { chunkOf, SOURCE_AUDIO_ID, wireFormatOf } from "../../../sendspin/wire/chunks";
import { readCommandName, type Message, type Send } from "../../../sendspin/wire/messages";
import type { StreamOutput } from "../../contract/stream";
import type { ClockSync, Prober } from "../clock/clock-sync";

/** Every server takes PCM. */
const FORMAT: StreamFormat = { codec: "pcm", sampleRate: 48_000, bitDepth: 24, channels: 2 };

/** What the source role needs of its bridge. */
export interface SourceHost {
  readonly config: BridgeConfig;
  /** Null for a room. */
  readonly output: StreamOutput | null;
  readonly clockSync: ClockSync;
}

interface SourceDeps {
  host: SourceHost;
  serverId: string;
  send: Send;
  /** Drops it if the server is not keeping up. */
  sendChunk(chunk: Buffer): void;
  sendProbe(localUs: number): number | null;
  onAvailable(): void;
}

/** The source role, for as long as one server keeps it active. */
export class Source {
  available = false;
  /** Null until the server asks. */
  streamFormat: StreamFormat | null = null;
  readonly prober: Prober;
  private reportedSignal: string | null = null;

  constructor(private readonly deps: SourceDeps) {
    this.prober = deps.host.clockSync.join(deps.serverId, {
      sendProbe: (localUs) => deps.sendProbe(localUs),
      onMeasured: () => this.checkClock(),
    });
  }

  onConfigChanged(): void {
    const signal = this.deps.host.config.source?.hasSignal ? "present" : "absent";
    if (!this.available || signal === this.reportedSignal) return;
    this.reportedSignal = signal;
    this.deps.send("client/state", { available: true, source: { signal } });
  }

  receive({ type, payload }: Message): void {
    if (type !== "server/command" || !payload.source) return;
    const { command } = readCommandName(payload.source);
    if (command === "start" && this.available) this.startStream();
    if (command === "stop") this.endStream();
  }

  stop(): void {
    this.prober.stop();
    this.endStream();
  }

  private checkClock(): void {
    if (this.available || !this.prober.hasMeasured || !this.prober.clock.isConverged) return;
    this.available = true;
    this.onConfigChanged();
    this.deps.onAvailable();
  }

  private startStream(): void {
    if (this.streamFormat) return;
    this.streamFormat = FORMAT;
    this.deps.send("client-stream/start", { source: wireFormatOf(FORMAT) });
    this.deps.host.output?.start(FORMAT, (localUs, payload) => {
      if (!this.streamFormat) return;
      this.deps.sendChunk(chunkOf(SOURCE_AUDIO_ID, this.prober.clock.toSourceUs(localUs), payload));
    });
  }

  private endStream(): void {
    if (!this.streamFormat) return;
    this.streamFormat = null;
    this.deps.host.output?.stop();
    this.deps.send("client-stream/end", {});
  }
}
