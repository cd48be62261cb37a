// Measuring rooms and speakers with a microphone. One measurement runs at a time, and
// `measurement` in the state follows it.

import * as z from "zod";
import { command, room } from "./command-schema";
import type { Filter } from "./eq";
import { wholeNumber } from "./fields";

export const MAX_SPOTS = 3;

/** An input's name or description, or the name of a monitor. */
const microphone = z.string();

export const calibrationCommands = [
  // With `carry`, it waits before each room, and comes back to the first at the end.
  command("calibration/start", { rooms: z.array(room), microphone, carry: z.boolean().optional() }),
  // Sweeps one room, and waits before each spot but the first. `microphoneFile` is that file's text.
  command("calibration/correct", {
    room,
    microphone,
    spots: wholeNumber("The number of spots", 1, MAX_SPOTS).default(1),
    microphoneFile: z.string().optional(),
  }),
  command("calibration/continue", {}),
  command("calibration/cancel", {}),
  // Sets the delays of the last `calibration/start`. With `levels`, it also turns the louder rooms down.
  command("calibration/apply", { levels: z.boolean().optional() }),
  command("calibration/undo", {}),
] as const;

export interface CalibrationAnswers {
  /** The measurement's id. */
  "calibration/start": number;
  "calibration/correct": number;
  "calibration/apply": { notes: string[] };
}

export type Polarity = "normal" | "reversed" | "unsure";

/** One room as it is heard now, with the delay and the volume that it has. */
export interface RoomTiming {
  /** Its name. */
  room: string;
  id: string;
  /** Behind the earliest room. Null, like `levelDb`, if there is a `problem`. */
  lateMs: number | null;
  /** Against the loudest room. */
  levelDb: number | null;
  /** "reversed" if either loudspeaker is, against most of the others. */
  polarity: Polarity;
  /** The most by which two repeats differed. */
  spreadMs: number | null;
  /** A sentence on why nothing is set here. */
  problem: string | null;
  notes: string[];
  /** What applying it sets, and the level that the volume gives. */
  after: { delayMs: number; delayTrimUs: number; volume: number; levelDb: number } | null;
}

export interface RoomCorrection {
  room: string;
  id: string;
  /** The two curves have a value at each of these. Their 0 dB is the target. */
  hz: number[];
  measuredDb: number[];
  predictedDb: number[];
  filters: Filter[];
  /** RMS, from 40 to 300 Hz. */
  deviationDb: { measured: number; predicted: number };
}

export interface MeasurementState {
  id: number;
  phase: "measuring" | "waiting" | "done" | "cancelled" | "failed";
  /** From 0 to 1. */
  progress: number;
  /** What is being measured, what to do before `calibration/continue`, or why it has failed. */
  message: string;
  /** When done, it has one of these two. */
  rooms: RoomTiming[] | null;
  correction: RoomCorrection | null;
  isApplied: boolean;
  /** There is an earlier `calibration/apply` to undo. */
  canUndo: boolean;
}

export function isRunning(measurement: Pick<MeasurementState, "phase"> | null): boolean {
  return measurement?.phase === "measuring" || measurement?.phase === "waiting";
}
