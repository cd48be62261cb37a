/** From a recorded frame being due at a writer to the sound server taking it, at the least. */
export const WRITE_GUARD_MS = 6;

/** What a group's latency is made of while nothing has called for more. */
export const USUAL_MS = {
  /** One period of an output. */
  device: 22,
  /** The guard, and what the resampler reads ahead. */
  writing: WRITE_GUARD_MS + 3,
  /** One period of the recording, and as much again for its coming late. */
  recording: 20,
};

export const USUAL_GROUP_LATENCY_MS = USUAL_MS.device + USUAL_MS.writing + USUAL_MS.recording;
