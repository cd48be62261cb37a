// Everything that is measured, in the order of the report, with Roomtone's targets.

import type { ServerKind } from "../../src/main/app/demo/private-server";

export interface Metric {
  title: string;
  unit: string;
  decimals: number;
  /** Lower is better in every metric. */
  atMost?: number | Record<ServerKind, number>;
  /** The target is this share of snapclient's figure. */
  ofSnapclient?: number;
  /** The target holds for this variant alone. */
  onlyFor?: string;
  /** The target speaks of a measurement this long. */
  overSeconds?: number;
  /** Every run must meet the target, and not only their median. */
  everyRun?: true;
}

const MICROSECONDS = { unit: "µs", decimals: 1 };
const MILLISECONDS = { unit: "ms", decimals: 0 };
const CPU = { unit: "% of a core", decimals: 2 };
const MEGABYTES = { unit: "MB", decimals: 1 };
const DECIBELS = { unit: "dB", decimals: 1 };
const GLITCHES = { unit: "", decimals: 0 };
const NO_GLITCH = { ...GLITCHES, atMost: 0, everyRun: true } as const;

const TABLE = {
  skew: { title: "Skew between rooms of one card, p95", ...MICROSECONDS, atMost: 21 },
  dropouts: { title: "Dropouts in the worst room", ...GLITCHES },
  corrections: { title: "Corrections by single samples", ...GLITCHES },
  thdn: { title: "THD+N at 1 kHz in the worst room", ...DECIBELS },
  cpu: { title: "CPU of the players, four rooms", ...CPU, ofSnapclient: 0.8 },
  streamsCpu: { title: "The same with four different streams", ...CPU, ofSnapclient: 1 },
  serverCpu: { title: "CPU of the sound server", ...CPU },
  pss: { title: "Memory (PSS) of the players", ...MEGABYTES, atMost: 80 },

  instanceSkew: { title: "Skew between two instances, p95", ...MICROSECONDS, atMost: 150 },
  networkSkew: { title: "The same with 5 ± 3 ms of delay", ...MICROSECONDS, atMost: 500 },
  speakerSkew: {
    title: "Skew between a room and a Roomtone speaker, p95",
    ...MICROSECONDS,
    atMost: 500,
  },
  farSpeakerSkew: { title: "That speaker with 5 ± 3 ms of delay", ...MICROSECONDS, atMost: 500 },
  playerLag: { title: "Lag of `sendspin` as our speaker", ...MILLISECONDS },
  playerLagElsewhere: { title: "Its lag under the reference server", ...MILLISECONDS },
  speakersCpu: { title: "CPU, 32 speakers", ...CPU, atMost: 25 },
  eqCpu: { title: "CPU that ten filters in each of four rooms add", ...CPU, atMost: 0.5 },
  speakersGrowth: { title: "Growth of memory, 32 speakers", ...MEGABYTES, atMost: 5 },
  serverError: {
    title: "Error against the server's timestamps",
    unit: "ms",
    decimals: 2,
    atMost: 1,
  },
  portAudioSkew: { title: "PortAudio: skew between devices, p95", ...MICROSECONDS, atMost: 1000 },
  groupAdds: {
    title: "A group adds to mpv's sound",
    ...MILLISECONDS,
    atMost: { pulseaudio: 60, pipewire: 90 },
  },
  groupUntold: {
    title: "Of that, mpv is not told",
    ...MILLISECONDS,
    atMost: { pulseaudio: 60, pipewire: 20 },
  },
  combineAdds: { title: "Beside it, `module-combine-sink` adds", ...MILLISECONDS },
  combineUntold: { title: "Of what that adds, mpv is not told", ...MILLISECONDS },
  codecGlitches: { title: "Glitches in four changes of codec", ...NO_GLITCH },
  rateGlitches: { title: "Glitches in four changes of sample rate", ...NO_GLITCH },
  driftGlitches: { title: "Glitches with the server's clock off", ...NO_GLITCH },
  driftThdn1k: { title: "THD+N at 1 kHz while correcting", ...DECIBELS, atMost: -95 },
  driftThdn10k: { title: "THD+N at 10 kHz while correcting", ...DECIBELS, atMost: -95 },
  flatness: {
    title: "Level error to 20 kHz while correcting",
    unit: "dB",
    decimals: 3,
    atMost: 0.1,
  },
  loadGlitches: {
    title: "Glitches beyond paplay's, with every core busy",
    ...NO_GLITCH,
    overSeconds: 300,
  },
  paplayGlitches: { title: "Those of paplay in that run", ...GLITCHES },
  firstSound: { title: "`stream/start` to first sound", ...MILLISECONDS, atMost: 300 },
  announcement: { title: "An announcement's command to its sound", ...MILLISECONDS, atMost: 300 },
  sliderBytes: {
    title: "State sent to the window for a slider's step, 32 rooms",
    unit: "KB",
    decimals: 2,
    atMost: 2,
  },
  slider: { title: "Slider to sound", ...MILLISECONDS, atMost: 150 },
  changeShown: {
    title: "Another mixer's change to the state, 32 rooms",
    ...MILLISECONDS,
    atMost: 100,
  },
  newRoom: { title: "A new output to its room", ...MILLISECONDS, atMost: 1000 },
  roomsCpu: { title: "CPU", ...CPU, atMost: 25, onlyFor: "32 rooms" },
  roomsServerCpu: { title: "CPU of the sound server", ...CPU },
  idleCpu: { title: "CPU, connected and silent", ...CPU, atMost: 0.3 },
  trayPss: { title: "Memory (PSS), in the tray", ...MEGABYTES, atMost: 200 },
  // "Flat" allows for the garbage collector, whose heap moves by a few megabytes.
  pssGrowth: { title: "Growth of memory", ...MEGABYTES, atMost: 5, overSeconds: 1800 },
  headlessLaunch: { title: "Launch to rooms advertised, headless", ...MILLISECONDS, atMost: 1000 },
  windowLaunch: {
    title: "Launch to rooms advertised, with the window",
    ...MILLISECONDS,
    atMost: 2000,
  },
} satisfies Record<string, Metric>;

export type MetricName = keyof typeof TABLE;
export const METRICS: Record<MetricName, Metric> = TABLE;
