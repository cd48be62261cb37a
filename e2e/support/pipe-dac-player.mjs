// Stands in for a DAC behind a pipe sink: takes stereo floats from a FIFO at 48 kHz, and prints each
// as it "plays". What waits in the FIFO is a real latency, which PulseAudio declares.

import { constants, openSync, readSync, writeSync } from "node:fs";

const FRAME_BYTES = 8;
const FRAMES_PER_MS = 48;

const fifo = openSync(process.argv[2], constants.O_RDONLY | constants.O_NONBLOCK);
const buffer = Buffer.alloc(4096);
const never = new Int32Array(new SharedArrayBuffer(4));

/** An idle sink writes nothing, and the DAC then plays silence. */
function take(bytes) {
  try {
    return readSync(fifo, buffer, 0, bytes, null);
  } catch (error) {
    if (error.code !== "EAGAIN") throw error;
    buffer.fill(0);
    return bytes;
  }
}

const startMs = performance.now();
for (let played = 0; ;) {
  const due = FRAME_BYTES * Math.floor((performance.now() - startMs) * FRAMES_PER_MS);
  if (due - played < FRAME_BYTES * FRAMES_PER_MS) {
    Atomics.wait(never, 0, 0, 1);
    continue;
  }
  const count = take(Math.min(buffer.length, due - played));
  if (count === 0) break;
  played += count;
  writeSync(1, buffer, 0, count);
}
