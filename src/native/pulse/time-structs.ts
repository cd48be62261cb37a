// The structs that hold a `timeval`. On 32-bit systems its fields have 32 bits or 64, by how the
// system was built: Debian 12's armhf has the first and Debian 13's the second.

import koffi, { type TypeObject } from "koffi";
import { libpulse } from "./library";

export interface RawTimeval {
  seconds: number;
  micros: number;
}

export interface RawTimingInfo {
  timestamp: RawTimeval;
  synchronizedClocks: number;
  sinkUs: number;
  sourceUs: number;
  transportUs: number;
  playing: number;
  writeIndexCorrupt: number;
  writeIndex: number;
  readIndexCorrupt: number;
  readIndex: number;
}

/** Room for either kind. */
const scratch = Buffer.alloc(16);
let structs: { Timeval: TypeObject; TimingInfo: TypeObject } | undefined;

/** libpulse itself shows how much of a buffer one takes. */
function fieldType(): "int32" | "int64" {
  libpulse().pa_gettimeofday(scratch.fill(0xff));
  return scratch.readInt32LE(8) === -1 ? "int32" : "int64";
}

export function timeStructs(): NonNullable<typeof structs> {
  if (structs) return structs;
  const field = fieldType();
  const Timeval = koffi.struct({ seconds: field, micros: field });
  const TimingInfo = koffi.struct({
    timestamp: Timeval,
    synchronizedClocks: "int",
    sinkUs: "int64",
    sourceUs: "int64",
    transportUs: "int64",
    playing: "int",
    writeIndexCorrupt: "int",
    writeIndex: "int64",
    readIndexCorrupt: "int",
    readIndex: "int64",
  });
  return (structs = { Timeval, TimingInfo });
}

/** The wall clock, as libpulse stamps with it. */
export function wallTime(): RawTimeval {
  const { Timeval } = timeStructs();
  libpulse().pa_gettimeofday(scratch);
  return koffi.decode(scratch, Timeval);
}

/** A `timeval` to hand to libpulse. */
export function encodeTimeval(time: RawTimeval): Buffer {
  const buffer = Buffer.alloc(scratch.length);
  koffi.encode(buffer, timeStructs().Timeval, time);
  return buffer;
}
