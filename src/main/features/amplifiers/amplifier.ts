import { setTimeout as delay } from "node:timers/promises";
import type { AmplifierState } from "../../../shared/amplifiers";
import { nowUs } from "../../base/clock";
import { UserError } from "../../base/errors";
import { SwitchKeeper } from "../../integrations/switches/keeper";
import type { Switch } from "../../integrations/switches/switch";
import type { StoredAmplifier } from "../../settings/amplifiers";
import { nextEventMsOf, nextPower, warmAtMsOf, type Power } from "./power";

const TEST_MS = 2000;

function nowMs(): number {
  return nowUs() / 1000;
}

/** One amplifier on one switch, while Roomtone runs. */
export class Amplifier {
  private readonly keeper: SwitchKeeper;
  private power: Power;
  /** What a test has it at. */
  private tested: "on" | "off" | null = null;
  private wakeUp: NodeJS.Timeout | undefined;
  private isClosed = false;

  constructor(
    readonly stored: StoredAmplifier,
    isOn: boolean | null,
    device: Switch,
    private readonly onChange: () => void,
  ) {
    this.power = { isOn, switchedAtMs: nowMs(), silentSinceMs: nowMs() };
    this.keeper = new SwitchKeeper(device, onChange);
  }

  /** On the local clock. A switch that has failed holds up no sound. */
  get warmAtUs(): number {
    return this.keeper.problem === null ? warmAtMsOf(this.power, this.policy) * 1000 : 0;
  }

  get state(): AmplifierState {
    const { id, name, rooms, mode, offAfterSeconds, warmUpMs, atQuit } = this.stored;
    const { isOn: on, problem } = this.keeper;
    return {
      id,
      name,
      rooms: [...rooms],
      switch: this.stored.switch,
      mode,
      offAfterSeconds,
      warmUpMs,
      atQuit,
      on,
      problem,
    };
  }

  /** Call after a change of its settings, too. */
  follow(isSounding = this.power.silentSinceMs === null): void {
    if (this.isClosed) return;
    const before = this.power;
    const atMs = nowMs();
    this.power = nextPower(before, this.policy, isSounding, atMs);
    this.keeper.want(this.power.isOn);
    if (this.power.isOn !== before.isOn) this.onChange();

    clearTimeout(this.wakeUp);
    const waitMs = nextEventMsOf(this.power, this.policy, atMs) - atMs;
    if (waitMs < Infinity) this.wakeUp = setTimeout(this.onChange, Math.ceil(waitMs) + 1);
  }

  /** Gives a sentence if the switch has failed. */
  async tried(): Promise<string[]> {
    this.follow();
    await this.keeper.tryNow();
    const { problem } = this.keeper;
    return problem === null ? [] : [`${this.stored.name} cannot be switched. ${problem}`];
  }

  async test(): Promise<void> {
    if (this.tested) throw new UserError(`${this.stored.name} is being tested already`);
    const wasOn = this.power.isOn === true;
    this.tested = wasOn ? "off" : "on";
    const failures = await this.tried();
    if (failures.length === 0) await delay(TEST_MS);
    this.tested = wasOn ? "on" : "off";
    const back = this.tried();
    this.tested = null;
    const [failure] = failures.length > 0 ? failures : await back;
    if (failure) throw new UserError(failure);
  }

  async close(): Promise<void> {
    const { atQuit } = this.stored;
    this.isClosed = true;
    clearTimeout(this.wakeUp);
    if (atQuit !== "keep") this.keeper.want(atQuit === "on");
    await this.keeper.close();
  }

  private get policy(): StoredAmplifier {
    return { ...this.stored, mode: this.tested ?? this.stored.mode };
  }
}
