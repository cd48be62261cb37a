import type { Sink } from "../../native/pulse/introspect";
import type { OutputFormat } from "../../shared/formats";
import type { Route } from "../audio/contract/route";
import type { Identity } from "./identity";

/** How a remap sink lies on its master. */
export interface Layout {
  master: string;
  /** For each of the sink's channels, the master's channel that it plays on. */
  masterChannels: string[];
  /** It takes some of the master's channels for itself, as a pair does, and does not just lie on top. */
  splits: boolean;
}

/** A place to play that can be a room. */
export interface Output {
  sink: Sink;
  identity: Identity;
  /** For a new room, the best first. */
  names: string[];
  format: OutputFormat;
  route: Route;
  /** Null unless it lies on some channels of another sink. */
  link: Layout | null;
  /** The indexes of the sinks that its sound goes straight on to. */
  next?: number[];
  /** How many of its channels the sound server silences, for every program. */
  dropped: "none" | "some" | "all";
  hasPairs: boolean;
  /** Its card senses no plug in any of its jacks. */
  jackEmpty: boolean;
  /** Some program made it, and may remove it for good at any time. */
  isVirtual: boolean;
}

/** A sink, or a PCM of ALSA's, that is no room. */
export interface LeftOut {
  name: string;
  description: string;
  /** A sentence, with no full stop. */
  why: string;
  /** Nobody would expect a room of it, so it is explained only to someone who asks about it. */
  expected: boolean;
}
