import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { findPortAudio, hostApiOf } from "../../../native/portaudio/files";
import type { PortAudioSetup } from "../../../native/portaudio/hosts";
import { messageOf } from "../../base/errors";
import { cacheFolderOf } from "../../base/folders";
import { AlsaScanner } from "./alsa-scanner";
import type { Scan, Scanner } from "./device";
import { listingScanner } from "./listing-scanner";

const RETRY_MS = 3000;

/** A live picture of the devices that PortAudio can play to. */
export class DeviceWatch {
  readonly hostApi = hostApiOf(process.platform);
  found: Scan = { devices: [], problems: [], leftOut: [] };
  /** Null while the library is missing, or has not been needed. */
  setup: PortAudioSetup | null = null;
  /** Why nothing can be played. */
  problem: string | null = null;
  private scanner: Scanner | undefined;
  private timer: NodeJS.Timeout | undefined;
  private closed = false;

  constructor(
    private readonly env: NodeJS.ProcessEnv,
    /** The user has chosen PortAudio, or there is nothing else on this system. */
    private readonly isChosen: boolean,
    private readonly onChange: () => void,
  ) {}

  /** Settles after the first look, and goes on looking. Never rejects. */
  async start(): Promise<void> {
    const before = [this.found, this.setup, this.problem];
    try {
      await this.look();
      this.problem = null;
    } catch (error) {
      this.problem = messageOf(error);
    }
    if (this.closed) return;
    this.timer = setTimeout(() => void this.start(), this.scanner?.intervalMs ?? RETRY_MS);
    if (!isDeepStrictEqual(before, [this.found, this.setup, this.problem])) this.onChange();
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.timer);
  }

  private async look(): Promise<void> {
    const { env, hostApi, isChosen } = this;
    const load = (): PortAudioSetup =>
      (this.setup ??= {
        hostApi,
        file: findPortAudio(hostApi, env),
        copiesFolder: join(cacheFolderOf(env), "portaudio"),
      });
    if (isChosen) load();
    this.scanner ??= hostApi === "ALSA" ? new AlsaScanner(env, isChosen) : listingScanner(load());
    this.found = await this.scanner.scan();
    if (this.found.devices.length > 0) load();
  }
}
