import { eqOf, FLAT } from "../../../shared/eq";
import { describeSpeaker, waitsToBeTaken, type SpeakerState } from "../../../shared/speakers";
import { USUAL_BUFFER_MS, type SpeakerStatus } from "../../audio/contract/speakers";
import { shellQuote } from "../../base/shell-quote";
import type { StoredSpeaker } from "../../settings/speakers";
import { ANNOUNCEMENT, speakerHearingOf, TEST_SOUND } from "../hearing/hearing";
import { volumeOf } from "../rooms/loudness";
import { quietHoursOf } from "../rooms/quiet-state";
import type { Candidate } from "../speakers/candidates";
import { FIRST_VOLUME } from "../speakers/speakers";

const UNHEARD_OF: SpeakerStatus = {
  activity: "idle",
  connected: false,
  sources: [],
  announcing: false,
  probing: false,
  streamFormat: null,
  codeWanted: null,
  problem: null,
};

type Reported = Omit<SpeakerStatus, "sources" | "probing"> &
  Pick<SpeakerState, "source" | "hearing">;

function reportedOf(
  controls: Pick<SpeakerState, "name" | "muted" | "volume">,
  { sources, probing, ...status }: SpeakerStatus,
): Reported {
  const sent = [
    ...(status.announcing ? [ANNOUNCEMENT] : []),
    ...(probing ? [TEST_SOUND] : sources),
  ];
  const hearing = speakerHearingOf({ ...controls, activity: status.activity }, sent);
  return { ...status, source: sources[0]?.name ?? null, hearing };
}

export function speakerStateOf(
  speaker: StoredSpeaker,
  status: SpeakerStatus | undefined,
  paired: boolean,
): SpeakerState {
  const { id, name, url, model, pairsBy, muted, maxVolume, delayMs } = speaker;
  return {
    id,
    name,
    added: true,
    url,
    model,
    ...reportedOf({ name, muted, volume: volumeOf(speaker) }, status ?? UNHEARD_OF),
    encrypted: speaker.identity?.encrypted ?? null,
    paired,
    pairsBy: [...pairsBy],
    volume: volumeOf(speaker),
    muted,
    maxVolume,
    quietHours: quietHoursOf(speaker),
    delayMs,
    delayTrimUs: speaker.delayTrimUs ?? 0,
    eq: eqOf(speaker),
    bufferMs: speaker.bufferMs ?? USUAL_BUFFER_MS,
  };
}

export function candidateStateOf({ id, name, url, facts }: Candidate): SpeakerState {
  return {
    id,
    name,
    added: false,
    url,
    model: facts?.model ?? null,
    ...reportedOf({ name, muted: false, volume: FIRST_VOLUME }, UNHEARD_OF),
    activity: "found",
    encrypted: facts?.encrypted ?? null,
    paired: false,
    pairsBy: facts?.pairsBy ?? [],
    volume: FIRST_VOLUME,
    muted: false,
    maxVolume: 100,
    quietHours: null,
    delayMs: 0,
    delayTrimUs: 0,
    eq: FLAT,
    bufferMs: USUAL_BUFFER_MS,
  };
}

/** A sentence on a speaker that would not play now. */
export function noteOn(speaker: SpeakerState): string | null {
  const { name, activity, problem } = speaker;
  const state = `${name}: ${describeSpeaker(speaker)}`;
  if (waitsToBeTaken(speaker)) {
    const warning = activity === "left" ? "" : " Taking it may stop that server's group.";
    return `${state}.${warning} To take it: roomtone speaker take ${shellQuote(name)}`;
  }
  if (problem !== null) return `${state}. ${problem}`;
  return activity === "absent" ? state : null;
}
