import { coalesce } from "../../base/coalesce";
import { messageOf } from "../../base/errors";
import type { Switch } from "./switch";

const LOOK_MS = 1000;
/** A switch that takes longer counts as failed, and nobody waits for it any more. */
const PATIENCE_MS = 4000;
const MAX_RETRY_MS = 60_000;

/** Keeps a switch in the state that is wanted, through replugs and failures. It sets it once at a time. */
export class SwitchKeeper {
  /** What it was last set to. Null until then, and while it fails. */
  isOn: boolean | null = null;
  problem: string | null = null;
  private wanted: boolean | null = null;
  /** The instance of the switch and the state that were last tried. */
  private tried: string | null = null;
  private retryAtMs = Infinity;
  private failures = 0;
  private isClosed = false;
  private readonly sync = coalesce(() => this.apply());
  private readonly looker = setInterval(() => void this.sync(), LOOK_MS);

  constructor(
    private readonly device: Switch,
    private readonly onChange: () => void,
  ) {
    void this.sync();
  }

  /** With null, it is only looked for. */
  want(isOn: boolean | null): void {
    if (isOn === this.wanted) return;
    this.wanted = isOn;
    void this.sync();
  }

  /** Sets it again, even if it should be right. Settles with the outcome, or when patience runs out. */
  async tryNow(): Promise<void> {
    this.retryAtMs = 0;
    await this.patiently(this.sync());
  }

  async close(): Promise<void> {
    clearInterval(this.looker);
    if (this.problem !== null) this.retryAtMs = 0;
    await this.patiently(this.sync());
    this.isClosed = true;
    await this.device.close?.().catch(() => {});
  }

  private patiently(work: Promise<void>): Promise<void> {
    return new Promise((resolve, reject) => {
      const timeout = setTimeout(() => {
        this.report(null, this.problem ?? "Its switch does not answer");
        resolve();
      }, PATIENCE_MS);
      work.finally(() => clearTimeout(timeout)).then(resolve, reject);
    });
  }

  private async apply(): Promise<void> {
    const { wanted, device } = this;
    if (this.isClosed) return;
    let attempt: string;
    try {
      attempt = `${device.find()} ${wanted}`;
    } catch (error) {
      this.tried = null;
      return this.report(null, messageOf(error));
    }
    if (wanted === null) return this.report(null, null);
    if (attempt === this.tried && performance.now() < this.retryAtMs) return;
    this.tried = attempt;
    this.retryAtMs = Infinity;
    try {
      const setting = (async () => device.set(wanted))();
      await this.patiently(setting);
      await setting;
      this.failures = 0;
      this.report(wanted, null);
    } catch (error) {
      this.retryAtMs = performance.now() + Math.min(MAX_RETRY_MS, LOOK_MS * 2 ** this.failures++);
      this.report(null, messageOf(error));
    }
  }

  private report(isOn: boolean | null, problem: string | null): void {
    if (isOn === this.isOn && problem === this.problem) return;
    this.isOn = isOn;
    this.problem = problem;
    this.onChange();
  }
}
