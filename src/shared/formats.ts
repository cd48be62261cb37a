/** How an output takes its samples. */
export interface OutputFormat {
  sampleRate: number;
  bitDepth: 16 | 24 | 32;
  channels: number;
}

export type Codec = "flac" | "pcm" | "opus";

/** How audio arrives from a server. */
export interface StreamFormat {
  codec: Codec;
  sampleRate: number;
  bitDepth: number;
  channels: number;
}
