// What a speaker's hello and state come to.

import type { StreamFormat } from "../../../shared/formats";
import type { PairingMethod } from "../../../shared/speakers";
import type { ClientHello, PlayerState, WireFormat } from "../../sendspin/wire/client-messages";
import { PLAYER_ROLE } from "../../sendspin/wire/messages";
import { canEncode } from "../broadcast/encoders";
import type { SpeakerFacts, SpeakerIdentity } from "../contract/speakers";

export type CodeMethod = "dynamic_pairing_code" | "static_pairing_code";

export function codeMethodOf({ supported_pair_methods: methods }: ClientHello): CodeMethod | null {
  if (methods?.dynamic_pairing_code?.formats.includes("digits")) return "dynamic_pairing_code";
  return methods?.static_pairing_code ? "static_pairing_code" : null;
}

export function factsOf(hello: ClientHello, identity: SpeakerIdentity): SpeakerFacts {
  const { manufacturer, product_name: product } = hello.device_info ?? {};
  const pairsBy: PairingMethod[] = [];
  if (identity.encrypted && codeMethodOf(hello)) pairsBy.push("code");
  if (identity.encrypted && hello.supported_pair_methods?.pairing_psk) pairsBy.push("token");
  const model = [manufacturer, product].filter(Boolean).join(" ") || null;
  return { ...identity, name: hello.name, model, pairsBy };
}

function isSame(a: WireFormat, b: WireFormat): boolean {
  return (["codec", "channels", "sample_rate", "bit_depth"] as const).every(
    (key) => a[key] === b[key],
  );
}

/** The one that it prefers, or else the first that it lists, of those that can be made. */
export function formatFor(hello: ClientHello, preferred?: WireFormat | null): StreamFormat | null {
  const support = hello.supported_roles.includes(PLAYER_ROLE) ? hello["player@v1_support"] : null;
  const listed = support?.supported_formats ?? [];
  const ranked = [...listed.filter((one) => preferred && isSame(one, preferred)), ...listed];
  const formats = ranked.map(
    ({ codec, channels, sample_rate: sampleRate, bit_depth: bitDepth }) => ({
      codec,
      channels,
      sampleRate,
      bitDepth: bitDepth ?? 0,
    }),
  );
  return formats.find((format) => canEncode(format)) ?? null;
}

export function bufferMsOf(player: PlayerState): number {
  return player.min_buffer_ms + player.output_delay_ms;
}
