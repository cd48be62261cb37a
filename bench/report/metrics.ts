// Everything that is measured, in the order of the report, with Roomtone's targets.

export interface Metric {
  title: string;
  unit: string;
  decimals: number;
  /** Lower is better in every metric. */
  atMost?: number;
  /** The target is the figure of this peer. */
  atMostPeer?: "snapclient";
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
const NO_GLITCH = { ...GLITCHES, atMost: 0, overSeconds: 300, everyRun: true } as const;

const TABLE = {
  skew: { title: "Skew between rooms of one card, p95", ...MICROSECONDS, atMost: 21 },
  glitches: { title: "Glitches in the worst room", ...GLITCHES },
  thdn: { title: "THD+N at 1 kHz in the worst room", ...DECIBELS },
  cpu: { title: "CPU of the players, four rooms", ...CPU, atMostPeer: "snapclient" },
  serverCpu: { title: "CPU of the sound server", ...CPU },
  totalCpu: { title: "CPU of both", ...CPU },
  pss: { title: "Memory (PSS) of the players", ...MEGABYTES },

  instanceSkew: { title: "Skew between two instances, p95", ...MICROSECONDS, atMost: 150 },
  networkSkew: { title: "The same with 5 ± 3 ms of delay", ...MICROSECONDS, atMost: 500 },
  portAudioSkew: {
    title: "PortAudio: skew between rooms of one device, p95",
    ...MICROSECONDS,
    atMost: 21,
  },
  portAudioDeviceSkew: { title: "PortAudio: skew between devices, p95", ...MICROSECONDS },
  driftGlitches: { title: "Glitches with the server's clock off", ...NO_GLITCH },
  driftThdn1k: { title: "THD+N at 1 kHz while correcting", ...DECIBELS, atMost: -95 },
  driftThdn10k: { title: "THD+N at 10 kHz while correcting", ...DECIBELS, atMost: -95 },
  flatness: {
    title: "Level error to 20 kHz while correcting",
    unit: "dB",
    decimals: 3,
    atMost: 0.1,
  },
  altered: {
    title: "Samples altered at volume 100",
    unit: "%",
    decimals: 4,
    atMost: 0,
    everyRun: true,
  },
  loadGlitches: { title: "Glitches with every core busy and a slider dragged", ...NO_GLITCH },
  firstSound: { title: "`stream/start` to first sound", ...MILLISECONDS, atMost: 300 },
  slider: { title: "Slider to sound", ...MILLISECONDS, atMost: 150 },
  changeShown: {
    title: "Another mixer's change to the state, 32 rooms",
    ...MILLISECONDS,
    atMost: 100,
  },
  newRoom: { title: "A new output to its room", ...MILLISECONDS, atMost: 1000 },
  roomsCpu: { title: "CPU", ...CPU, atMost: 25, onlyFor: "32 rooms" },
  roomsServerCpu: { title: "CPU of the sound server", ...CPU },
  cpuGrowth: { title: "CPU a room, most rooms over fewest", unit: "×", decimals: 2, atMost: 1 },
  idleCpu: { title: "CPU, connected and silent", ...CPU, atMost: 0.3 },
  headlessPss: { title: "Memory (PSS), headless", ...MEGABYTES, atMost: 100 },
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
