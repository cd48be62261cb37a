import { MAX_NAME_BYTES, truncateUtf8 } from "../../../shared/fields";
import type { StreamFormat } from "../../../shared/formats";
import { wireFormatOf } from "../../sendspin/wire/chunks";
import {
  ARTWORK_ROLE,
  CONTROLLER_ROLE,
  METADATA_ROLE,
  PLAYER_ROLE,
  SOURCE_ROLE,
} from "../../sendspin/wire/messages";

/** About half a minute of CD-quality FLAC, and over 2 s of 32-bit PCM at 192 kHz. */
const BUFFER_CAPACITY_BYTES = 4_000_000;

/** What a room says of itself. It holds for a whole connection. */
export interface Hello {
  name: string;
  model: string;
  softwareVersion: string;
  formats: StreamFormat[];
  unpairedAccess: boolean;
  offersCode: boolean;
  /** Only older servers take this from the hello. */
  fixedVolume: boolean;
  isSource: boolean;
}

interface HelloPayload {
  name: string;
  device_info: object;
  supported_roles: string[];
  "player@v1_support"?: object;
  supported_pair_methods: object;
  unpaired_access: { enabled: boolean };
}

export function helloPayload(hello: Hello): HelloPayload {
  return {
    name: truncateUtf8(hello.name, MAX_NAME_BYTES),
    // No mac_address: Music Assistant would take the rooms of one computer for one player.
    device_info: {
      manufacturer: "Roomtone",
      product_name: truncateUtf8(hello.model, MAX_NAME_BYTES) || "Sound output",
      software_version: truncateUtf8(hello.softwareVersion, MAX_NAME_BYTES),
    },
    ...(hello.isSource
      ? { supported_roles: [SOURCE_ROLE] }
      : {
          supported_roles: [PLAYER_ROLE, CONTROLLER_ROLE, METADATA_ROLE, ARTWORK_ROLE],
          "player@v1_support": {
            supported_formats: hello.formats.map(wireFormatOf),
            buffer_capacity: BUFFER_CAPACITY_BYTES,
          },
        }),
    supported_pair_methods: {
      pairing_psk: { locations: ["device"] },
      ...(hello.offersCode && {
        dynamic_pairing_code: { out_channels: ["display"], formats: ["digits"] },
      }),
    },
    unpaired_access: { enabled: hello.unpairedAccess },
  };
}
