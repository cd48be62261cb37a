// A sound server of our own, which touches no hardware and none of the user's settings.

import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { UserError } from "../../base/errors";
import { Daemons, isInstalled, type Daemon } from "./daemons";
import { disableWirePlumberMonitors, pulseScriptWithoutHardware } from "./no-hardware";
import { acceptsConnections, answersAsPulse } from "./probe";

export type ServerKind = "pulseaudio" | "pipewire";

export interface PrivateServerOptions {
  /** By default, whichever is installed. */
  kind?: ServerKind;
  /** By default a new temporary folder. In one that exists, `stop` removes `home` and `run`. */
  directory?: string;
  /** PulseAudio starts from a default.pa, as a user's does. PipeWire always reads its config. */
  userConfig?: boolean;
}

/** What to lay over a program's environment so that it sees this server and its home. */
export type ServerEnv = Record<
  | "HOME"
  | `XDG_${"CONFIG" | "STATE" | "DATA" | "CACHE"}_HOME`
  | "XDG_RUNTIME_DIR"
  | "PULSE_SERVER"
  | `DBUS_${"SESSION" | "SYSTEM"}_BUS_ADDRESS`,
  string
>;

export interface PrivateServer {
  readonly kind: ServerKind;
  /** For PULSE_SERVER. */
  readonly address: string;
  readonly env: ServerEnv;
  readonly directory: string;
  /** Which of its programs has ended by itself, with the last lines of the log. Null if none has. */
  failure(this: void): string | null;
  /** Ends the server as a crash would. Its folder and its session bus stay. */
  kill(this: void): Promise<void>;
  /** Starts it afresh at the same address, reading its config again. */
  restart(this: void): Promise<void>;
  /** Leaves no process and no file. The same happens when this process ends in any way. */
  stop(this: void): Promise<void>;
}

/** Debian's packages have the same names as the programs. */
export const SERVER_PROGRAMS: Record<ServerKind, string[]> = {
  pulseaudio: ["pulseaudio"],
  pipewire: ["pipewire", "pipewire-pulse", "wireplumber"],
};
const START_TIMEOUT_MS = 20_000;
const POLL_MS = 20;
/** Variables that would lead a daemon to the user's own server, config or desktop. */
const USER_VARIABLE = /^(PULSE_|PIPEWIRE_|WIREPLUMBER_|LISTEN_|(WAYLAND_)?DISPLAY$|NOTIFY_SOCKET$)/;

// Unlike the stock session config this names no services, so the bus never starts a program.
const BUS_CONFIG = `<busconfig>
  <type>session</type>
  <listen>unix:runtime=yes</listen>
  <auth>EXTERNAL</auth>
  <policy context="default">
    <allow send_destination="*" eavesdrop="true"/>
    <allow eavesdrop="true"/>
    <allow own="*"/>
  </policy>
</busconfig>
`;

export function installedServerKind(): ServerKind | undefined {
  return (["pulseaudio", "pipewire"] as const).find((kind) =>
    SERVER_PROGRAMS[kind].every(isInstalled),
  );
}

export async function startPrivateServer(
  options: PrivateServerOptions = {},
): Promise<PrivateServer> {
  const kind = chooseKind(options.kind);
  const { directory, ownPaths } = makeFolder(options.directory);
  const env = makeEnvironment(directory);
  const runtime = env.XDG_RUNTIME_DIR;
  const logPath = join(runtime, "server.log");
  const inherited = Object.entries(process.env).filter(([name]) => !USER_VARIABLE.test(name));
  const daemons = new Daemons({ ...Object.fromEntries(inherited), ...env }, logPath, ownPaths);
  let servers: Daemon[] = [];
  let stopped = false;

  const lastLines = (): string =>
    readFileSync(logPath, "utf8").trim().split("\n").slice(-3).join(" ");

  function failure(): string | null {
    const dead = servers.find((daemon) => !daemon.running);
    if (!dead || stopped) return null;
    const how = dead.signal ? `was ended by ${dead.signal}` : "has ended";
    return `The private ${dead.program} ${how}. ${lastLines()}`;
  }

  async function waitUntil(isUp: () => Promise<boolean>, needed: Daemon[]): Promise<void> {
    const deadlineMs = performance.now() + START_TIMEOUT_MS;
    while (!(await isUp())) {
      if (stopped) throw new Error("The private sound server was stopped.");
      const dead = needed.find((daemon) => !daemon.running);
      if (dead || performance.now() > deadlineMs) {
        throw new UserError(`The private ${dead?.program ?? kind} did not start. ${lastLines()}`);
      }
      await delay(POLL_MS);
    }
  }

  async function startBus(): Promise<void> {
    const config = join(runtime, "bus.conf");
    writeFileSync(config, BUS_CONFIG);
    const bus = daemons.start("dbus-daemon", ["--nofork", `--config-file=${config}`]);
    await waitUntil(() => acceptsConnections(join(runtime, "bus")), [bus]);
  }

  async function kill(): Promise<void> {
    await Promise.all(servers.splice(0).map((daemon) => daemon.kill()));
  }

  async function restart(): Promise<void> {
    await kill();
    if (stopped) throw new Error("The private sound server was stopped.");
    if (kind === "pulseaudio") {
      servers = [daemons.start("pulseaudio", pulseArguments(env, options.userConfig ?? false))];
    } else {
      disableWirePlumberMonitors(env.XDG_CONFIG_HOME);
      servers = [daemons.start("pipewire")];
      await waitUntil(() => acceptsConnections(join(runtime, "pipewire-0")), servers);
      servers.push(daemons.start("wireplumber"), daemons.start("pipewire-pulse"));
    }
    await waitUntil(() => answersAsPulse(join(runtime, "pulse/native")), servers);
  }

  async function stop(): Promise<void> {
    stopped = true;
    await daemons.dispose();
  }

  try {
    if (isInstalled("dbus-daemon")) await startBus();
    await restart();
  } catch (error) {
    await stop();
    throw error;
  }
  return { kind, address: env.PULSE_SERVER, env, directory, failure, kill, restart, stop };
}

function chooseKind(wanted: ServerKind | undefined): ServerKind {
  const kind = wanted ?? installedServerKind();
  if (!kind) {
    throw new UserError(
      "No sound server is installed. Install pulseaudio, or pipewire, pipewire-pulse and wireplumber.",
    );
  }
  const missing = SERVER_PROGRAMS[kind].filter((program) => !isInstalled(program));
  if (missing.length > 0) throw new UserError(`Install ${missing.join(", ")} to run ${kind}.`);
  return kind;
}

function makeFolder(given: string | undefined): { directory: string; ownPaths: string[] } {
  const directory = resolve(given ?? mkdtempSync(join(tmpdir(), "roomtone-")));
  const isNew = !given || mkdirSync(directory, { recursive: true, mode: 0o700 }) !== undefined;
  const ownPaths = isNew ? [directory] : [join(directory, "home"), join(directory, "run")];
  return { directory, ownPaths };
}

function makeEnvironment(directory: string): ServerEnv {
  const home = join(directory, "home");
  const runtime = join(directory, "run");
  const folders = {
    HOME: home,
    XDG_CONFIG_HOME: join(home, ".config"),
    XDG_STATE_HOME: join(home, ".local/state"),
    XDG_DATA_HOME: join(home, ".local/share"),
    XDG_CACHE_HOME: join(home, ".cache"),
    XDG_RUNTIME_DIR: runtime,
  };
  for (const folder of Object.values(folders)) mkdirSync(folder, { recursive: true, mode: 0o700 });
  return {
    ...folders,
    PULSE_SERVER: `unix:${runtime}/pulse/native`,
    DBUS_SESSION_BUS_ADDRESS: `unix:path=${runtime}/bus`,
    DBUS_SYSTEM_BUS_ADDRESS: `unix:path=${runtime}/bus`,
  };
}

function pulseArguments(env: ServerEnv, userConfig: boolean): string[] {
  const script = userConfig
    ? `--file=${pulseScriptWithoutHardware(env.XDG_CONFIG_HOME, env.XDG_RUNTIME_DIR)}`
    : "--load=module-native-protocol-unix auth-anonymous=1";
  return [
    "-n",
    "--daemonize=no",
    "--exit-idle-time=-1",
    "--use-pid-file=no",
    "--log-target=stderr",
    // Unlike POSIX shared memory, a memfd leaves nothing in /dev/shm after a kill.
    "--enable-memfd=yes",
    script,
  ];
}
