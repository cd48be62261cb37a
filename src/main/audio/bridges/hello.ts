import { MAX_NAME_BYTES, truncateUtf8 } from "../../../shared/fields";
import type { OutputFormat, StreamFormat } from "../../../shared/formats";
import {
  ARTWORK_ROLE,
  CONTROLLER_ROLE,
  METADATA_ROLE,
  PLAYER_ROLE,
} from "../../sendspin/wire/messages";

/** About half a minute of CD-quality FLAC, and over 2 s of 32-bit PCM at 192 kHz. */
const BUFFER_CAPACITY_BYTES = 4_000_000;

const LOSSLESS = [
  { codec: "flac", bitDepth: 24 },
  { codec: "flac", bitDepth: 16 },
  { codec: "pcm", bitDepth: 32 },
  { codec: "pcm", bitDepth: 24 },
  { codec: "pcm", bitDepth: 16 },
] as const;

/** What a room says of itself. It holds for a whole connection. */
export interface Hello {
  name: string;
  softwareVersion: string;
  formats: StreamFormat[];
  unpairedAccess: boolean;
  offersCode: boolean;
  /** Only older servers take this from the hello. */
  fixedVolume: boolean;
}

interface HelloPayload {
  name: string;
  device_info: object;
  supported_roles: string[];
  "player@v1_support": object;
  supported_pair_methods: object;
  unpaired_access: { enabled: boolean };
}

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

export function helloPayload(hello: Hello): HelloPayload {
  return {
    name: truncateUtf8(hello.name, MAX_NAME_BYTES),
    // No mac_address: Music Assistant would take the rooms of one computer for one player.
    device_info: {
      product_name: "Roomtone",
      software_version: truncateUtf8(hello.softwareVersion, MAX_NAME_BYTES),
    },
    supported_roles: [PLAYER_ROLE, CONTROLLER_ROLE, METADATA_ROLE, ARTWORK_ROLE],
    "player@v1_support": {
      supported_formats: hello.formats.map((format) => ({
        codec: format.codec,
        channels: format.channels,
        sample_rate: format.sampleRate,
        bit_depth: format.bitDepth,
      })),
      buffer_capacity: BUFFER_CAPACITY_BYTES,
    },
    supported_pair_methods: {
      pairing_psk: { locations: ["device"] },
      ...(hello.offersCode && {
        dynamic_pairing_code: { out_channels: ["display"], formats: ["digits"] },
      }),
    },
    unpaired_access: { enabled: hello.unpairedAccess },
  };
}
