/** A whole sound, decoded. */
export interface Clip {
  sampleRate: number;
  left: Float32Array;
  right: Float32Array;
}

/** It plays in the rooms whose config names its id, for as long as that does. */
export interface AnnouncementRequest {
  id: number;
  clip: Clip;
  /** A pause between the rooms' new gains being heard and its first sample. */
  leadMs: number;
}

export interface AnnouncementTimes {
  /** From then on, all rooms are heard at the gains of their config. Null if an output lags. */
  settledInMs: number | null;
  endsInMs: number;
}
