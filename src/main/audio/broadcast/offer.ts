import type { StreamFormat } from "../../../shared/formats";
import { USUAL_GROUP_LATENCY_MS } from "../contract/group-latency";
import type { StreamOutput } from "../contract/stream";
import type { LiveInput } from "../sources/live-input";
import type { Content, Listener } from "./broadcast";
import { CHUNK_MS } from "./encoders";

/** An input or a group's sink, on its way to a server that has asked for it. */
export class Offer implements StreamOutput {
  /** Null until a server asks. */
  listener: Listener | null = null;
  private content: Content = { inputs: [], gain: 0, announcement: null };

  constructor(private readonly onChange: () => void) {}

  arrange(input: LiveInput | undefined, gain: number): void {
    this.content = { inputs: input ? [input] : [], gain, announcement: null, isAsRecorded: true };
  }

  start(format: StreamFormat, receive: Listener["receive"]): void {
    const contentOf = (): Content => this.content;
    this.listener = {
      format,
      receive,
      get content() {
        return contentOf();
      },
      // By the time that rooms would play its last frame, a chunk has been recorded.
      get leadMs() {
        return -CHUNK_MS - (contentOf().inputs[0]?.latencyOf() ?? USUAL_GROUP_LATENCY_MS);
      },
    };
    this.onChange();
  }

  stop(): void {
    this.listener = null;
    this.onChange();
  }
}
