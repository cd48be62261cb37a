import { setTimeout as delay } from "node:timers/promises";
import type { House } from "./house";
import type { Random } from "./random";

/** Settles when the cause has ended. */
export type Fault = (house: House, random: Random) => Promise<void>;

function serverRestart(end: "kill" | "stop", newClock: boolean): Fault {
  return async (house, random) => {
    const { port } = house.reference;
    const clock = {
      clockOffsetUs: Math.round(random.between(0, 1e12)),
      ppm: random.between(-99, 99),
    };
    await house.reference[end]();
    await house.startServer({ port, ...(newClock && clock) });
  };
}

/** Mostly brief, and now and then long enough for the other side to give up. */
function freezeMs(random: Random, longMs: number): number {
  return random.between(0, 1) < 0.15 ? longMs : random.between(300, 4000);
}

export const FAULTS = {
  async unplug(house, random) {
    const [card, awayMs] = [random.pick(house.cards), random.between(0, 3000)];
    await house.unplug(card);
    await delay(awayMs);
    await house.plug(card);
  },
  async "pair-removal"(house, random) {
    const card = random.pick(house.cards.filter(({ splitByHand }) => splitByHand));
    const [room, awayMs] = [random.pick(card.rooms), random.between(0, 3000)];
    await room.pair?.remove();
    await delay(awayMs);
    await house.addPair(card, room);
  },
  async "output-stall"({ cards, sound }, random) {
    const [{ name, ear }, stallMs] = [random.pick(cards), random.between(500, 6000)];
    await sound.pactl("suspend-sink", name, "1");
    await delay(stallMs);
    await sound.pactl("suspend-sink", name, "0");
    // On PipeWire, a recording made across a suspension stays silent.
    await ear.stop();
    ear.start();
  },
  "sound-server-kill": (house, random) => house.restartSoundServer(random.between(0, 2000)),
  "sendspin-kill": serverRestart("kill", false),
  "sendspin-new-clock": serverRestart("stop", true),
  async "sendspin-freeze"({ reference }, random) {
    reference.freeze(true);
    await delay(freezeMs(random, 12_000));
    reference.freeze(false);
  },
  async "app-freeze"({ app }, random) {
    process.kill(app.pid, "SIGSTOP");
    await delay(freezeMs(random, 30_000));
    process.kill(app.pid, "SIGCONT");
  },
  "worker-crash": ({ app }) => app.loseWorker("crash"),
  "worker-hang": ({ app }) => app.loseWorker("hang"),
} satisfies Record<string, Fault>;

/** A server that has restarted plays nothing until it is told to. */
export const ENDS_THE_STREAM = ["sendspin-kill", "sendspin-new-clock"];
