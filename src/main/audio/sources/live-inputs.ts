import { isDeepStrictEqual } from "node:util";
import { readSinkInputs } from "../../../native/pulse/introspect";
import { coalesce } from "../../base/coalesce";
import type { LiveConfig } from "../contract/playback";
import { LiveInput, type LiveInputDeps } from "./live-input";

function isSameRecording(one: LiveConfig, other: LiveConfig): boolean {
  return one.index === other.index && isDeepStrictEqual(one.channels, other.channels);
}

/**
 * All that is being recorded. It watches for app streams itself, so that the start of a sound does
 * not wait for the main thread.
 */
export class LiveInputs {
  readonly inputs = new Map<string, LiveInput>();
  private subscribed = false;
  // A failure means that the connection has ended, and its owner hears of that.
  private readonly refresh = coalesce(() => this.followApps().catch(() => {}));

  constructor(private readonly deps: LiveInputDeps) {}

  configure(configs: LiveConfig[]): void {
    for (const [id, input] of this.inputs) {
      const config = configs.find((candidate) => candidate.id === id);
      if (config && isSameRecording(config, input.config)) {
        input.configure(config);
      } else {
        input.close();
        this.inputs.delete(id);
      }
    }
    for (const config of configs) {
      if (this.inputs.has(config.id)) continue;
      this.inputs.set(config.id, new LiveInput(config, this.deps));
      void this.refresh();
    }
  }

  private async followApps(): Promise<void> {
    if (this.inputs.size === 0) return;
    const { connection } = this.deps;
    if (!this.subscribed) {
      this.subscribed = true;
      await connection.subscribe(() => void this.refresh());
    }
    const sinkInputs = await readSinkInputs(connection);
    for (const input of this.inputs.values()) input.follow(sinkInputs);
  }
}
