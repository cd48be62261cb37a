// `npm run soak`: see docs/contributing.md.

import { setTimeout as delay } from "node:timers/promises";
import { messageOf } from "../../src/main/base/errors";
import { QUIT_SIGNALS } from "../../src/main/base/signals";
import { readSystem } from "../setup/apt";
import { mustUnpackPulseAudio } from "../setup/packages";
import { keepProcessorsAwake } from "../setup/processors";
import { run, runScript } from "../setup/run";
import { unpackedPulseAudio } from "../setup/unpacked-pulseaudio";
import { EVERYDAY } from "./everyday";
import { ENDS_THE_STREAM, FAULTS, type Fault } from "./faults";
import { cameTrue, House } from "./house";
import { parseOptions, type Options } from "./options";
import { Random } from "./random";
import { outcomeLine, report, type Outcome } from "./report";
import { takeSample, type Sample } from "./resources";

const FAULT_WITHIN_MS = 60_000;
const BACK_WITHIN_MS = 30_000;
/** A run that has taken twice its time, and this much more, is cut short. */
const GRACE_MS = 180_000;

const KINDS = { ...FAULTS, ...EVERYDAY } satisfies Record<string, Fault>;
type FaultKind = keyof typeof KINDS;

/** Every kind in turn, in a new order each round. */
function planOf({ faults, seed, only, everyday }: Options): FaultKind[] {
  const random = new Random(seed);
  const plan: FaultKind[] = [];
  while (plan.length < faults) {
    plan.push(
      ...random.shuffled((only ?? Object.keys(everyday ? EVERYDAY : KINDS)) as FaultKind[]),
    );
  }
  return plan.slice(0, faults);
}

async function untilAllPlay(house: House): Promise<void> {
  for (const ear of house.ears) ear.forget();
  if (await cameTrue(() => house.missing().length === 0, BACK_WITHIN_MS)) return;
  throw new Error(`Not heard: ${house.missing().join(", ")}`);
}

/** Gives the seconds from the end of the cause until every room is heard. */
async function inflict(house: House, kind: FaultKind, random: Random): Promise<number> {
  house.involved = kind in EVERYDAY ? new Map() : null;
  const stuck = delay(FAULT_WITHIN_MS, "stuck", { ref: false });
  if (await Promise.race([KINDS[kind](house, random), stuck])) throw new Error("It did not end");
  const endedMs = performance.now();
  if (ENDS_THE_STREAM.includes(kind)) await house.play();
  await untilAllPlay(house);
  return Math.round((performance.now() - endedMs) / 100) / 10;
}

/** After a miss, so that the next fault is judged by itself. */
async function mend(house: House): Promise<void> {
  house.involved = null;
  console.log(house.app.output().split("\n").slice(-20).join("\n"));
  console.log(house.reference.log.slice(-5).join("\n"));
  console.log((await house.app.attempt("room", "details", house.rooms[0]?.name ?? "")).stdout);
  if (!(await house.app.status().catch(() => null))) {
    await house.app.stop("SIGKILL");
    await house.startApp();
  }
  await house.restartSoundServer(0);
  await inflict(house, "sendspin-kill", new Random(0));
}

async function soak(options: Options): Promise<boolean> {
  const outcomes: Outcome[] = [];
  const samples: Sample[] = [];
  const complaints = new Set<string>();
  const house = await House.create(options.soundServer, options.everyday, (what) =>
    complaints.add(what),
  );
  const durationMs = options.minutes * 60_000;
  const complain = (error: unknown): null => {
    complaints.add(messageOf(error));
    return null;
  };
  let ended = false;

  async function work(): Promise<void> {
    await house.start();
    await untilAllPlay(house);
    const startMs = performance.now();
    const plan = planOf(options);
    for (const [index, kind] of plan.entries()) {
      const random = new Random(options.seed * 1e6 + index);
      const dueMs = startMs + (durationMs * (index + 1)) / plan.length;
      const backSeconds = await inflict(house, kind, random)
        .then(async (seconds) => {
          // Audio that was in hand can hide a room that goes silent only later.
          await delay(Math.max(0, dueMs - performance.now()));
          await untilAllPlay(house);
          return seconds;
        })
        .catch(complain);
      if (ended) return;
      if (backSeconds === null) await mend(house).catch(complain);
      const sample = await takeSample(house).catch(complain);
      if (complaints.size > 0) complaints.add(await house.ownAccount().catch(messageOf));
      const outcome = { kind, backSeconds, complaints: [...complaints] };
      complaints.clear();
      outcomes.push(outcome);
      if (sample) samples.push(sample);
      const minutes = ((performance.now() - startMs) / 60_000).toFixed(1);
      console.log(`${minutes} min  ${index + 1}/${plan.length}  ${outcomeLine(outcome, sample)}`);
    }
  }

  const cutShort = new Promise<void>((resolve) => {
    setTimeout(resolve, 2 * durationMs + GRACE_MS).unref();
    for (const signal of QUIT_SIGNALS) process.on(signal, () => resolve());
  });
  try {
    await Promise.race([work(), cutShort]);
  } finally {
    ended = true;
    await house.stop();
  }
  return report(outcomes, samples, options.faults);
}

await runScript(async () => {
  keepProcessorsAwake();
  const options = parseOptions(Object.keys(KINDS));
  if (options.build) await run("npm", ["run", "--silent", "build"]);
  const system = await readSystem();
  if (system && mustUnpackPulseAudio(system))
    Object.assign(process.env, await unpackedPulseAudio());
  console.log(`16 rooms on ${options.soundServer}, seed ${options.seed}`);
  // A fault that was cut short may still be waiting, and must start nothing more.
  process.exit((await soak(options)) ? 0 : 1);
});
