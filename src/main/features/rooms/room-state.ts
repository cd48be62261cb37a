import { eqOf } from "../../../shared/eq";
import type { RoomActivity, RoomProblem, RoomSource, RoomState } from "../../../shared/state";
import type { Output } from "../../outputs/output";
import type { BridgeStatus } from "../../sendspin/contract";
import type { Settings, StoredRoom } from "../../settings/schema";
import { roomHearingOf, type RoomEvidence } from "../hearing/hearing";
import { volumeOf } from "./loudness";
import { quietHoursOf } from "./quiet-state";
import { isEnabled, isJackEmpty } from "./rooms";

export interface RoomFacts extends Pick<
  RoomState,
  "announcing" | "aboutToPlay" | "warmingUp" | "apps" | "card" | "hasServer"
> {
  isOffered: boolean;
  output: Output | undefined;
  soundServerConnected: boolean;
  clientId: string;
  bridge: BridgeStatus | undefined;
  source: RoomSource | null;
  evidence: RoomEvidence;
  problem: RoomProblem | null;
  volumeControlNotice: string | null;
  clicking: boolean;
}

export function hasServer({ server, trust }: Settings): boolean {
  return server !== null || trust.servers.length > 0;
}

function activityOf(room: StoredRoom, facts: RoomFacts): RoomActivity {
  if (!isEnabled(room)) return room.enabled === null && room.output.hasPairs ? "split" : "off";
  if (!facts.soundServerConnected) return "no-sound-server";
  if (!facts.output || isJackEmpty(room, facts.output)) return "unplugged";
  return facts.source ? "playing" : (facts.bridge?.phase ?? "waiting");
}

export function roomStateOf(room: StoredRoom, facts: RoomFacts): RoomState {
  const { bridge, output } = facts;
  const present = output !== undefined;
  const server = bridge?.server;
  const [activity, volume] = [activityOf(room, facts), volumeOf(room)];
  return {
    id: room.id,
    name: room.name,
    sink: room.output.sink,
    description: room.output.description,
    present,
    jackEmpty: isJackEmpty(room, output),
    mightBe: [...(room.mightBe ?? [])],
    volume,
    muted: room.muted,
    delayMs: room.delayMs,
    delayTrimUs: room.delayTrimUs ?? 0,
    eq: eqOf(room),
    clientId: facts.clientId,
    connected: bridge?.phase === "ready" || bridge?.phase === "unapproved",
    activity,
    server: server
      ? { name: server.name, paired: server.paired, encrypted: server.encrypted }
      : null,
    source: present ? facts.source : null,
    hearing: roomHearingOf(
      { name: room.name, muted: room.muted, volume, activity, apps: facts.apps },
      facts.evidence,
    ),
    announcing: facts.announcing,
    aboutToPlay: facts.aboutToPlay,
    warmingUp: facts.warmingUp,
    quietHours: quietHoursOf(room),
    apps: facts.apps,
    card: facts.card,
    hasServer: facts.hasServer,
    outputFormat: room.output.format,
    streamFormat: bridge?.streamFormat ?? null,
    settings: {
      volumeControl: room.volumeControl,
      volumeControlNotice: facts.volumeControlNotice,
      isOffered: facts.isOffered,
      maxVolume: room.maxVolume,
      deviceCeiling: room.deviceCeiling,
      keepAwakeSeconds: room.keepAwakeSeconds,
      clicking: facts.clicking,
    },
    problem: facts.problem?.text ?? null,
    problemKind: facts.problem?.kind ?? null,
  };
}
