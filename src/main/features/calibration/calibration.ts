import { isRunning, type MeasurementState } from "../../../shared/calibration";
import type { Handlers } from "../../../shared/handlers";
import type { AppState } from "../../../shared/state";
import type { Probe } from "../../audio/contract/probe";
import { messageOf, UserError } from "../../base/errors";
import type { FeatureDeps } from "../deps";
import type { Feature } from "../feature";
import type { Member } from "../groups/groups";
import { findMember, membersNamed } from "../groups/lookup";
import { askSpeakers } from "../groups/presence";
import { measureResponse } from "./measure-response";
import { measureTiming } from "./measure-timing";
import { findSource } from "./microphone";
import { readMicrophoneFile } from "./microphone-file";
import { Outcome } from "./outcome";
import { obstacleTo, Session } from "./session";

type Result = Partial<Pick<MeasurementState, "rooms" | "correction">>;

/** Measurements with a microphone, one at a time. */
export class Calibration implements Feature {
  readonly handlers: Handlers<`calibration/${string}`> = {
    "calibration/start": ({ rooms, microphone, carry = false }) => {
      const { groups } = this.deps;
      const members = [...new Set(rooms.flatMap((one) => membersNamed(this.deps, one)))];
      return this.begin(members, microphone, false, async (session) => {
        const verdicts = await measureTiming(session, carry);
        this.outcome = new Outcome(groups, members, verdicts, session.obstacles);
        return { rooms: this.outcome.rooms };
      });
    },
    "calibration/correct": ({ room, microphone, spots, microphoneFile }) => {
      const microphoneDb =
        microphoneFile === undefined ? () => 0 : readMicrophoneFile(microphoneFile);
      return this.begin([findMember(this.deps, room)], microphone, true, async (session) => ({
        correction: await measureResponse(session, spots, microphoneDb),
      }));
    },
    "calibration/continue": () => {
      if (this.measurement?.phase !== "waiting") throw new UserError("No measurement is waiting");
      this.measurement.phase = "measuring";
    },
    "calibration/cancel": () => this.close(),
    "calibration/apply": ({ levels = false }) => {
      const { outcome, measurement } = this;
      if (!outcome || !measurement)
        throw new UserError("There is no measurement of rooms to apply");
      if (measurement.isApplied) throw new UserError("The measurement has been applied already");
      const { notes, undo } = outcome.apply(levels);
      this.undo = undo;
      measurement.isApplied = true;
      return { notes };
    },
    "calibration/undo": () => {
      if (!this.undo)
        throw new UserError(
          "No measurement has been applied since Roomtone started, or was last undone",
        );
      this.undo();
      this.undo = null;
      // One that was made to check it describes delays that are gone.
      if (this.measurement?.isApplied) this.measurement.isApplied = false;
      else this.outcome = null;
    },
  };
  private measurement: MeasurementState | null = null;
  private session: Session | null = null;
  private outcome: Outcome | null = null;
  private undo: (() => void) | null = null;

  constructor(private readonly deps: FeatureDeps) {}

  probeFor(member: Member): Probe | null {
    return this.session?.probes.get(member) ?? null;
  }

  bypassesEqOf(member: Member): boolean {
    return this.probeFor(member) !== null && Boolean(this.session?.bypassesEq);
  }

  update(): void {
    this.session?.check();
  }

  state(): Pick<AppState, "measurement"> {
    return {
      measurement: this.measurement && { ...this.measurement, canUndo: this.undo !== null },
    };
  }

  close(): void {
    this.end({ phase: "cancelled", message: "The measurement was cancelled" });
  }

  private async begin(
    members: Member[],
    microphone: string,
    bypassesEq: boolean,
    run: (session: Session) => Promise<Result>,
  ): Promise<number> {
    const { deps } = this;
    if (members.length === 0) throw new UserError("Name the rooms to measure");
    const source = findSource(deps.server.snapshot, microphone);
    await askSpeakers(deps, members);
    if (isRunning(this.measurement)) throw new UserError("Another measurement is running");
    const obstacles = members.flatMap((member) => obstacleTo(deps, member) ?? []);
    if (obstacles.length === members.length) throw new UserError(obstacles.join(". "));

    const id = (this.measurement?.id ?? 0) + 1;
    const state: MeasurementState = {
      id,
      phase: "measuring",
      progress: 0,
      message: "",
      rooms: null,
      correction: null,
      isApplied: false,
      canUndo: false,
    };
    const session = (this.session = new Session(deps, state, members, source, bypassesEq));
    this.measurement = state;
    this.outcome = null;
    void run(session)
      .then(
        (result): Partial<MeasurementState> => ({
          ...result,
          phase: "done",
          progress: 1,
          message: "",
        }),
        (error: unknown): Partial<MeasurementState> => ({
          phase: "failed",
          message: messageOf(error),
        }),
      )
      .then((ending) => session === this.session && this.end(ending));
    return id;
  }

  private end(ending: Partial<MeasurementState>): void {
    if (!this.session) return;
    this.session.close();
    Object.assign(this.session.state, ending);
    this.session = null;
    this.deps.onChange();
  }
}
