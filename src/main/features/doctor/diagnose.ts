// From facts to findings. It looks at nothing else, and changes nothing.

import { createHash } from "node:crypto";
import { listOf, memberIdsOf } from "../../../shared/describe";
import { FINDING_CODES, type Diagnosis, type Finding, type Severity } from "../../../shared/doctor";
import { describeSilence } from "../../../shared/hearing";
import type { RoomState } from "../../../shared/state";
import { count } from "../../../shared/words";
import type { Listener } from "../hearing/hearing";
import { configFindings } from "./config-checks";
import { isFixed, type Facts, type Found, type Remedy } from "./facts";
import { hardwareFindings } from "./hardware-checks";
import { hearingFindings } from "./hearing-checks";
import { homeFindings } from "./home-checks";
import { levelFindings } from "./level-checks";
import { SAFE_ROOM_VOLUME } from "./loudness";
import { qualityFindings } from "./quality-checks";
import { roomFindings } from "./room-checks";
import { sinkFindings } from "./sink-checks";
import { sourceFindings } from "./source-checks";
import { speakerFindings } from "./speaker-checks";
import { startupFindings } from "./startup-checks";
import { namesAre } from "./words";

const SEVERITIES: Severity[] = ["fault", "warning", "note"];

const CHECKS = [
  startupFindings,
  sinkFindings,
  hardwareFindings,
  levelFindings,
  roomFindings,
  hearingFindings,
  homeFindings,
  speakerFindings,
  sourceFindings,
  qualityFindings,
  configFindings,
];

export interface Examination {
  diagnosis: Diagnosis;
  /** By the id of the finding. */
  remedies: Map<string, Remedy>;
}

function shows(found: Found, askedId: string | null, facts: Facts): boolean {
  if (askedId === null)
    return found.shows !== "only-when-asked" && found.shows !== "only-for-its-subject";
  if (found.subject === askedId || found.sink === askedId) return true;
  const { speakers, groups, lineIns } = facts.state;
  if (speakers.some(({ id }) => id === askedId)) return false;
  if (found.shows === "for-every-room") return true;
  const group = groups.find(({ id }) => id === askedId);
  const lineIn = lineIns.find(({ input }) => input === askedId);
  if (group || lineIn) {
    const ids = group ? memberIdsOf(group) : [lineIn?.target.id ?? ""];
    return found.shows !== "only-when-asked" && ids.some((id) => shows(found, id, facts));
  }
  const isForRooms = found.shows !== "not-for-its-rooms" && found.shows !== "only-for-its-subject";
  return isForRooms && found.rooms.some(({ id }) => id === askedId);
}

/** While Roomtone is not running, a fix holds down the output of a `device` room instead. */
function loudRooms({ rooms }: Found, { downtime }: Facts): RoomState[] {
  return rooms
    .filter(({ settings }) => !downtime || settings.volumeControl !== "device")
    .filter((room) => room.volume > SAFE_ROOM_VOLUME && !isFixed(room));
}

function remedyOf(found: Found, facts: Facts): Remedy | undefined {
  const { downtime, state } = facts;
  const { remedy } = found;
  if (!remedy) return undefined;
  // Only a running Roomtone changes a room, be it just to turn it down first.
  if (downtime && ("app" in remedy || loudRooms(found, facts).length > 0)) return undefined;
  // The demo's server is no service, and the user's own is not the demo's to restart.
  if (state.demo && "server" in remedy && remedy.server.kind === "restart") return undefined;
  return remedy;
}

function cautionOf(found: Found, remedy: Remedy, facts: Facts): string | null {
  const loud = loudRooms(found, facts);
  const lowering =
    loud.length > 0 && `${namesAre(loud)} first turned down, to ${SAFE_ROOM_VOLUME} at most.`;
  const fixed = found.rooms.filter(isFixed);
  const knob =
    fixed.length > 0 && `${namesAre(fixed)} at a fixed volume: turn the amplifier down first.`;
  return [remedy.caution, lowering, knob].filter(Boolean).join(" ") || null;
}

/** The label is part of it, so that a fix is never other than the one that was shown. */
function idOf({ code, subject }: Found, remedy: Remedy | undefined): string {
  const digest = createHash("sha256").update(`${subject}\n${remedy?.label}`).digest("hex");
  return `${code}:${digest.slice(0, 6)}`;
}

function summaryOf(findings: Finding[], asked: Listener | undefined): string {
  const counts = (["fault", "warning"] as const).flatMap((word) => {
    const { length } = findings.filter(({ severity }) => severity === word);
    return length > 0 ? [count(length, word)] : [];
  });
  if (counts.length > 0) return `${listOf(counts)}${asked ? ` for ${asked.name}` : ""}`;
  if (!asked) return "Nothing is wrong";
  return asked.hearing.heard
    ? `${asked.name} is playing. If you hear nothing, check its amplifier and cables`
    : (describeSilence(asked.hearing) ?? `Nothing is wrong with ${asked.name}`);
}

/** Of one room, speaker, group or input, of a sink that is no room, or with null of everything. */
export function diagnose(facts: Facts, roomId: string | null): Examination {
  const remedies = new Map<string, Remedy>();
  const findings = CHECKS.flatMap((check) => check(facts))
    .filter((found) => shows(found, roomId, facts))
    .map((found): Finding => {
      const remedy = remedyOf(found, facts);
      const id = idOf(found, remedy);
      if (remedy) remedies.set(id, remedy);
      return {
        id,
        code: found.code,
        severity: (roomId !== null && found.whenAsked) || found.severity,
        rooms: found.rooms.map((room) => room.id),
        cause: found.cause,
        advice: found.advice,
        fix: remedy ? { label: remedy.label, caution: cautionOf(found, remedy, facts) } : null,
      };
    })
    .toSorted(
      (a, b) =>
        SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity) ||
        FINDING_CODES.indexOf(a.code) - FINDING_CODES.indexOf(b.code),
    );
  const { rooms, offRooms, speakers, groups, lineIns } = facts.state;
  const room = [...rooms, ...offRooms].find(({ id }) => id === roomId);
  const asked =
    room ??
    [...speakers, ...groups].find(({ id }) => id === roomId) ??
    lineIns.find(({ input }) => input === roomId);
  const ok = findings.every(({ severity }) => severity !== "fault");
  return {
    diagnosis: { room: room?.id ?? null, summary: summaryOf(findings, asked), ok, findings },
    remedies,
  };
}
