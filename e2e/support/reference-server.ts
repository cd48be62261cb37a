import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { referencePython } from "../../scripts/setup/python";

const SCRIPT = fileURLToPath(new URL("reference_server.py", import.meta.url));
const STOP_WITHIN_MS = 3000;

export interface ReferenceOptions {
  /** The same name gives the same server key. */
  name?: string;
  host?: string;
  /** A free one by default. */
  port?: number;
  /** The server's clock reads `nowUs() × (1 + ppm / 1e6) + clockOffsetUs`. */
  ppm?: number;
  clockOffsetUs?: number;
  /** The sample rate of the signals. */
  rate?: number;
  /** The URLs of listening players. */
  dial?: string[];
  /** Advertise and discover. Only inside a network namespace, and with a `host` that is in it. */
  mdns?: boolean;
  /** The name of a network namespace to run in. */
  netns?: string;
  /** A command to run under, such as the `prefix` of a test network's host. */
  prefix?: string[];
  /** Approve no unpaired player unasked. */
  pairedOnly?: boolean;
  /** Admit cleartext and deviations, as Music Assistant does. */
  lenient?: boolean;
  /**
   * Take up its habits. The music ends for good when the first player of its group leaves or goes. A
   * pause is a stop that clears the track. Audio is sent 30 s ahead, at the signal's rate if listed.
   */
  musicAssistant?: boolean;
  /** A file that keeps pairings and approvals across restarts. */
  pairingFile?: string;
  /** Start this signal once that many `players` are ready. */
  play?: "noise" | "sine";
  players?: number;
  /** The release of aiosendspin. */
  release?: string;
}

export interface ReferencePlayer {
  id: string;
  name: string;
  /** "Manufacturer: model". */
  device: string | null;
  connected: boolean;
  /** It has the player role and has reported that it is available. */
  ready: boolean;
  paired: boolean;
  group: string;
  playing: boolean;
  volume: number | null;
  muted: boolean | null;
  delay: number | null;
  /** Such as "flac:48000:24:2", best first. */
  formats: string[];
  /** The player commands that it offers. */
  commands: string[];
  /** Its source role is active. */
  isSource: boolean;
  /** It has asked for artwork. */
  wantsArtwork: boolean;
}

export interface ReferenceServer {
  readonly url: string;
  readonly port: number;
  /** Every warning and error that the library has logged. */
  readonly log: readonly string[];
  /** The lines of `log` that accuse a client of breaking the specification. */
  readonly nonCompliance: readonly string[];
  /** What controllers have asked for, such as "Pause" and "Seek 5000". */
  readonly requests: readonly string[];
  /** When each tick of `play ticks` is due by the server's own timestamps, as `nowUs` reads. */
  readonly ticksDueUs: readonly number[];
  /** The left channel of each chunk from a source, and its timestamp as `nowUs` reads. */
  readonly recorded: readonly { localUs: number; samples: Float32Array }[];
  players(): ReferencePlayer[];
  /**
   * Runs a command, and rejects if it fails. Quote names as in a shell.
   *
   *     play sine [HZ] [NAME...]   a tone of -6 dBFS (997 Hz) to these players (all), as one group
   *     play noise [NAME...]       the same with noise below 12 kHz
   *     play stereo [NAME...]      the same with 600 Hz on the left and 1500 Hz on the right
   *     play ticks [NAME...]       the same with a pulse in the middle of each second
   *     stop                       end the stream
   *     clear [MS]                 drop buffered audio: all of it, or from MS ahead
   *     volume NAME 0..100 | mute NAME on|off | delay NAME MS
   *     format NAME flac|pcm|opus [RATE BITS]
   *     dial URL [discovery|playback]
   *     hang_up                    end what `dial` began, and do not dial again
   *     approve NAME | pair TOKEN | unpair NAME | quit
   *     approve_source NAME | listen NAME [off]
   *     pair_by_code NAME          begin pairing; each `code DIGITS` is then one try
   *
   * For the group that was last played to:
   *
   *     title TEXT
   *     track [FIELD=VALUE...]     title, artist, album, year, position and duration (ms), speed
   *                                (1000 is normal), and `in`: that many ms from now
   *     artwork COLOUR|none [MS]   a plain cover, such as red or #204080, now or MS from now
   *     offer [COMMAND...]         such as play pause next seek repeat_all shuffle; shuffle and
   *                                repeat are obeyed, and all are listed in `requests`
   */
  command(line: string): Promise<void>;
  /** Stops the process where it is, with its sockets open, or lets it go on. */
  freeze(frozen: boolean): void;
  /** Shuts down in good order. Harmless once the server is gone. */
  stop(): Promise<void>;
  /** Ends the process at once, as a crash does. */
  kill(): Promise<void>;
}

type ServerEvent =
  | { event: "listening"; port: number }
  | { event: "players"; players: ReferencePlayer[] }
  | { event: "log"; text: string }
  | { event: "request"; text: string }
  | { event: "tick"; localUs: number }
  | { event: "recorded"; localUs: number; bitDepth: number; pcm: string }
  | { event: "done" }
  | { event: "failed"; reason: string };

const DEFAULTS = {
  name: "Reference",
  host: "127.0.0.1",
  port: 0,
  ppm: 0,
  clockOffsetUs: 0,
  rate: 48000,
  dial: [],
  mdns: false,
  pairedOnly: false,
  lenient: false,
  musicAssistant: false,
  pairingFile: null,
  play: null,
  players: 1,
};

function leftOf({ pcm, bitDepth }: { pcm: string; bitDepth: number }): Float32Array {
  const [bytes, size] = [Buffer.from(pcm, "base64"), bitDepth / 8];
  return Float32Array.from(
    { length: bytes.length / size / 2 },
    (_, at) => bytes.readIntLE(2 * size * at, size) / 2 ** (bitDepth - 1),
  );
}

/** Starts aiosendspin, in strict mode unless told otherwise: any deviation ends a connection. */
export async function startReferenceServer(
  options: ReferenceOptions = {},
): Promise<ReferenceServer> {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const settings = { ...DEFAULTS, ...Object.fromEntries(given) };
  const python = await referencePython(options.release);
  const prefix = options.netns ? ["ip", "netns", "exec", options.netns] : (options.prefix ?? []);
  const [program, ...args] = [...prefix, python, SCRIPT, JSON.stringify(settings)];
  // Idle BLAS threads spin, and would disturb the timing that tests measure.
  const env = { ...process.env, OPENBLAS_NUM_THREADS: "1" };
  const child = spawn(program, args, { env });

  const log: string[] = [];
  const requests: string[] = [];
  const ticksDueUs: number[] = [];
  const recorded: ReferenceServer["recorded"][number][] = [];
  let players: ReferencePlayer[] = [];
  let port = 0;
  let exit: Error | null = null;
  // Answers come in the order of the commands, and "listening" before them all.
  const waiting: { line: string; resolve(): void; reject(error: Error): void }[] = [];
  const answerTo = (line: string): Promise<void> =>
    new Promise((resolve, reject) => waiting.push({ line, resolve, reject }));

  createInterface(child.stderr).on("line", (line) => log.push(line));
  createInterface(child.stdout).on("line", (line) => {
    const message = JSON.parse(line) as ServerEvent;
    if (message.event === "players") players = message.players;
    else if (message.event === "log") log.push(message.text);
    else if (message.event === "request") requests.push(message.text);
    else if (message.event === "tick") ticksDueUs.push(message.localUs);
    else if (message.event === "recorded")
      recorded.push({ localUs: message.localUs, samples: leftOf(message) });
    else if (message.event === "failed") {
      const command = waiting.shift();
      command?.reject(new Error(`"${command.line}" failed: ${message.reason}`));
    } else {
      if (message.event === "listening") port = message.port;
      waiting.shift()?.resolve();
    }
  });
  child.on("error", (error) => log.push(error.message));
  child.stdin.on("error", (error) => log.push(error.message));
  const exited = new Promise<void>((resolve) => {
    child.once("close", () => {
      exit = new Error(["The reference server has ended.", ...log].join("\n"));
      players = [];
      for (const command of waiting.splice(0)) command.reject(exit);
      resolve();
    });
  });

  await answerTo("start");
  const host = settings.host.includes(":") ? `[${settings.host}]` : settings.host;
  return {
    url: `ws://${host}:${port}/sendspin`,
    port,
    log,
    requests,
    ticksDueUs,
    recorded,
    get nonCompliance() {
      return log.filter((line) => line.includes("non-compliant"));
    },
    players: () => players,
    command(line) {
      if (exit) return Promise.reject(exit);
      child.stdin.write(`${line}\n`);
      return answerTo(line);
    },
    freeze: (frozen) => void child.kill(frozen ? "SIGSTOP" : "SIGCONT"),
    async stop() {
      const timer = setTimeout(() => child.kill("SIGKILL"), STOP_WITHIN_MS);
      child.stdin.end();
      await exited;
      clearTimeout(timer);
    },
    kill() {
      child.kill("SIGKILL");
      return exited;
    },
  };
}
