import type { OutputFormat, StreamFormat } from "../../../../shared/formats";

const LOSSLESS = [
  { codec: "flac", bitDepth: 24 },
  { codec: "flac", bitDepth: 16 },
  { codec: "pcm", bitDepth: 32 },
  { codec: "pcm", bitDepth: 24 },
  { codec: "pcm", bitDepth: 16 },
] as const;

/** Best first. Always stereo: a mono output gets its mix from playback. */
export function formatsFor(output: OutputFormat): StreamFormat[] {
  const encodings = [
    ...LOSSLESS.filter(({ bitDepth }) => bitDepth === output.bitDepth),
    ...LOSSLESS.filter(({ bitDepth }) => bitDepth !== output.bitDepth),
  ];
  const lossless = [...new Set([output.sampleRate, 48000, 44100])].flatMap((sampleRate) =>
    encodings.map((encoding) => ({ ...encoding, sampleRate, channels: 2 })),
  );
  return [...lossless, { codec: "opus", bitDepth: 16, sampleRate: 48000, channels: 2 }];
}
