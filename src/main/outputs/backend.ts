// Chooses between a sound server and PortAudio, and gives the outputs of whichever is in use.

import type { PortAudioSetup } from "../../native/portaudio/hosts";
import type { SoundServerState } from "../../shared/state";
import type { BackendChoice } from "../base/launch-options";
import type { Settings } from "../settings/schema";
import { StrayWatch } from "./far-sides";
import { NativeFormats } from "./native-formats";
import { surveySinks, type Survey } from "./outputs";
import { DeviceWatch } from "./portaudio/device-watch";
import { directOutputs, knowsSoundServer } from "./portaudio/outputs";
import { SoundServer } from "./sound-server";

/** How long a sound server that was there before is waited for, as at login. */
const LATE_SERVER_MS = 30_000;

export interface BackendOptions {
  /** Says where the settings and the sound system's config are. */
  env: NodeJS.ProcessEnv;
  backend?: BackendChoice;
  /** The one sound server to use. By default it is looked for. */
  soundServer?: string;
}

/**
 * By itself it takes a sound server whenever one appears, and then keeps to it: a server that is
 * restarting must find its cards free.
 */
export class Backend {
  readonly server: SoundServer;
  readonly strays = new StrayWatch();
  private readonly choice: BackendChoice;
  private readonly nativeFormats = new NativeFormats();
  private watch: DeviceWatch | null = null;
  private waitTimer: NodeJS.Timeout | undefined;
  private inUse = false;

  constructor(
    private readonly options: BackendOptions,
    private readonly settings: Pick<Settings, "rooms" | "cards">,
    private readonly onChange: () => void,
  ) {
    const { backend = "auto", soundServer } = options;
    const bySystem = process.platform === "linux" ? "auto" : "portaudio";
    this.choice = soundServer ? "pulse" : backend === "auto" ? bySystem : backend;
    this.server = new SoundServer(() => {
      if (this.server.snapshot) this.leavePortAudio();
      onChange();
    }, soundServer);
  }

  /** Null unless rooms play through PortAudio. */
  get portAudio(): PortAudioSetup | null {
    return (this.inUse && this.watch?.setup) || null;
  }

  /** Settles after the first attempt, whether or not it found anything to play to. */
  async connect(): Promise<void> {
    if (this.choice === "portaudio") {
      this.server.forgo("That needs PulseAudio or PipeWire, and Roomtone plays through PortAudio");
      return this.watchDevices();
    }
    await this.server.connect();
    if (this.choice === "pulse" || this.server.snapshot) return;
    if (!knowsSoundServer(this.settings)) return this.watchDevices();
    this.waitTimer = setTimeout(() => void this.watchDevices(), LATE_SERVER_MS);
  }

  survey(): Survey {
    if (this.watch && !this.server.snapshot) {
      const { devices, leftOut } = this.watch.found;
      return { outputs: this.portAudio ? directOutputs(devices, this.settings) : [], leftOut };
    }
    const { snapshot, session } = this.server;
    const sinks = this.nativeFormats.restore(snapshot?.sinks ?? [], session);
    if (!snapshot) return { outputs: [], leftOut: [] };
    return surveySinks({ ...snapshot, sinks }, session, this.strays.follow(snapshot, session));
  }

  state(): SoundServerState {
    const { watch } = this;
    const ofServer = this.server.state();
    if (!watch || !this.inUse) return ofServer;
    const { problem, hostApi } = watch;
    return { ...ofServer, connected: this.portAudio !== null, problem, portAudio: { hostApi } };
  }

  notices(): string[] {
    return this.watch?.found.problems ?? [];
  }

  close(): void {
    this.leavePortAudio();
    this.server.close();
  }

  private watchDevices(): Promise<void> {
    this.inUse = this.choice === "portaudio";
    const watch = new DeviceWatch(this.options.env, this.inUse, () => {
      this.inUse ||= watch.found.devices.length > 0;
      this.onChange();
    });
    this.watch = watch;
    return watch.start();
  }

  private leavePortAudio(): void {
    clearTimeout(this.waitTimer);
    this.watch?.close();
    this.watch = null;
  }
}

/** Why there is nothing to play to, or null if there is something. */
export async function backendProblem(options: BackendOptions): Promise<string | null> {
  const backend = new Backend(
    options,
    { rooms: [], cards: { known: [], retiredRooms: [] } },
    () => {},
  );
  await backend.connect();
  const { connected, problem, portAudio } = backend.state();
  const hasDevices = portAudio !== undefined || backend.notices().length > 0;
  backend.close();
  return connected || hasDevices ? null : problem;
}
