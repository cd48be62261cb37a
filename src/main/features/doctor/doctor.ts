import { setTimeout as delay } from "node:timers/promises";
import pLimit from "p-limit";
import type { Diagnosis, DoctorReport, FixResult } from "../../../shared/doctor";
import { UserError } from "../../base/errors";
import { listCardDevices } from "../../outputs/portaudio/alsa-cards";
import type { SoundServer } from "../../outputs/sound-server";
import { findNamed } from "../rooms/names";
import type { Rooms } from "../rooms/rooms";
import type { SoundSettings } from "../sound-config/sound-settings";
import { diagnose, type Examination } from "./diagnose";
import type { Downtime, Facts } from "./facts";
import { reportOf } from "./report";
import type { RoomFixes } from "./room-fixes";
import { privateWordsOf, scrub, speakerHostsOf } from "./scrub";
import { applyServerAction } from "./server-fixes";

/** Long enough for sound that was queued at a room's old volume to have played. */
const QUEUED_SOUND_MS = 400;

interface DoctorDeps {
  env: NodeJS.ProcessEnv;
  server: SoundServer;
  rooms: Rooms;
  soundSettings: SoundSettings;
  /** With every change made so far. */
  state(): Facts["state"] | Promise<Facts["state"]>;
  /** The first while Roomtone runs, the second while it does not. */
  roomFixes?: RoomFixes;
  downtime?: Downtime;
}

/** Gathers the facts, and applies a fix when asked. A room is given by id, name or sink name. */
export class Doctor {
  private readonly inTurn = pLimit(1);

  constructor(private readonly deps: DoctorDeps) {}

  async read(room?: string): Promise<Diagnosis> {
    return this.examine(await this.facts(), room).diagnosis;
  }

  async report(room?: string): Promise<DoctorReport> {
    const facts = await this.facts();
    const report = reportOf(facts, this.examine(facts, room).diagnosis);
    const { network, trust, speakers, speakerPort } = facts.state;
    return scrub(report, [
      ...speakerHostsOf(speakers),
      ...speakerPort.refused.map(({ address }): [string, string] => [address, "<speaker>"]),
      ...privateWordsOf(this.deps.env, network.serverUrl, trust.callWithoutRoom),
    ]);
  }

  /** Fixes wait for each other, so that the second of a double click finds nothing to do. */
  fix(findingId: string, room?: string): Promise<FixResult> {
    return this.inTurn(() => this.fixNow(findingId, room));
  }

  private async fixNow(findingId: string, room?: string): Promise<FixResult> {
    const { server, soundSettings, roomFixes } = this.deps;
    await server.refresh();
    const { diagnosis, remedies } = this.examine(await this.facts(), room);
    const finding = diagnosis.findings.find(({ id }) => id === findingId);
    if (!finding) return { outcome: "stale", diagnosis };
    const remedy = remedies.get(findingId);
    if (!remedy) throw new UserError(`Roomtone cannot fix that. ${finding.advice}`);

    if ("app" in remedy) {
      roomFixes?.apply(remedy.app, finding.rooms);
    } else {
      if (roomFixes?.turnDown(finding.rooms)) await delay(QUEUED_SOUND_MS);
      await applyServerAction(remedy.server, server, soundSettings);
    }
    return { outcome: "applied", diagnosis: await this.read(room) };
  }

  private examine(facts: Facts, reference: string | undefined): Examination {
    return diagnose(facts, this.idOf(reference, facts.state));
  }

  private idOf(reference: string | undefined, state: Facts["state"]): string | null {
    const { rooms, downtime } = this.deps;
    if (reference === undefined) return null;
    const sink = rooms.leftOut.find(({ name, description }) =>
      [name, description].includes(reference),
    );
    const others = [
      ...state.speakers.filter(({ added }) => added),
      ...state.groups,
      ...state.lineIns.map(({ input, name }) => ({ id: input, name })),
    ];
    const other = findNamed(others, reference)?.id ?? sink?.name;
    if (other && !rooms.lookUp(reference)) return other;
    // The room's name may be in the very file that cannot be read.
    if (downtime?.settingsProblem) return rooms.lookUp(reference)?.id ?? null;
    return rooms.find(reference).id;
  }

  private async facts(): Promise<Facts> {
    const { server, rooms, soundSettings, downtime = null } = this.deps;
    const config = await soundSettings.read().catch((error: unknown) => {
      if (error instanceof UserError) return null;
      throw error;
    });
    const state = await this.deps.state();
    const outputs = rooms.all.flatMap((room) => {
      const output = rooms.outputOf(room);
      return output ? [[room.id, output] as const] : [];
    });
    const cards = state.demo ? [] : listCardDevices();
    const cardsAreForbidden = cards.length > 0 && cards.every(({ isForbidden }) => isForbidden);
    const { leftOut } = rooms;
    return {
      state,
      snapshot: server.snapshot,
      outputs: new Map(outputs),
      leftOut,
      cardsAreForbidden,
      config,
      downtime,
    };
  }
}
