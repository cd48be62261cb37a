// The libraries that decode sound files. Each is loaded when it is first needed.

export interface Decoded {
  channelData: Float32Array[];
  sampleRate: number;
  errors?: unknown[];
}

/** Takes a file in slices. */
export interface FileDecoder {
  readonly ready?: Promise<void>;
  decode(bytes: Uint8Array): Decoded | Promise<Decoded>;
  flush?(): Decoded | Promise<Decoded>;
  free(): void;
}

export interface Codec {
  name: string;
  /** How its files begin, read as Latin-1. */
  signature: RegExp;
  /** Its files commonly hold tags and padding, which the decoder reports and then skips. */
  hasJunk?: boolean;
  open(): Promise<FileDecoder>;
}

export const CODECS: Codec[] = [
  {
    name: "WAV",
    signature: /^RIFF.{4}WAVE/s,
    open: async () => (await import("@audio/decode-wav")).decoder(),
  },
  {
    name: "FLAC",
    signature: /^(fLaC|OggS.{25}FLAC)/s,
    open: async () => new (await import("@wasm-audio-decoders/flac")).FLACDecoder(),
  },
  {
    name: "Ogg Vorbis",
    signature: /^OggS.{25}vorbis/s,
    open: async () => new (await import("@wasm-audio-decoders/ogg-vorbis")).OggVorbisDecoder(),
  },
  {
    name: "Ogg Opus",
    signature: /^OggS.{24}OpusHead/s,
    open: async () => new (await import("ogg-opus-decoder")).OggOpusDecoder(),
  },
  {
    name: "MP3",
    // A frame of layer 2 or 3. UTF-16 text begins like one of layer 1.
    signature: /^\0*\xff[\xe2-\xe5\xf2-\xf5\xfa-\xfd]/,
    hasJunk: true,
    open: async () => new (await import("mpg123-decoder")).MPEGDecoder(),
  },
];
