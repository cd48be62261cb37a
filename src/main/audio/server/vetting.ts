// Why whatever has answered as a speaker gets no sound. Each gives null if nothing speaks against it.

import type { SpeakerIdentity } from "../contract/speakers";
import type { Connection } from "./connection";
import { formatFor } from "./facts";

/** `holder` is the other speaker that has its key, or "own". The answer follows "The speaker". */
export function whyNotTrusted(
  { clientId, encrypted }: SpeakerIdentity,
  known: SpeakerIdentity | null,
  holder: string | null,
): string | null {
  if (holder === "own") return "is one of this computer's own rooms";
  if (!encrypted && (known?.encrypted || holder))
    return "has used encryption before, and may not go without";
  if (known && clientId !== known.clientId)
    return "at this address is not the one that was added. To use it, forget this one and add it";
  return null;
}

export function whyNotPlayable({ noise, hello }: Connection, wasPaired: boolean): string | null {
  if (hello && !formatFor(hello))
    return "It takes no format that Roomtone can send: FLAC or PCM, in 16 or 24 bits";
  if (noise === null || noise.psk.category === "lt") return null;
  if (wasPaired) return "It has lost its pairing. Pair it again";
  return hello?.unpaired_access?.enabled ? null : "Pair it, or allow this computer on it";
}
