// `npm run bench`: installs what it needs, builds, measures and reports.

import { runScript } from "../scripts/setup/run";
import type { ServerKind } from "../src/main/app/demo/private-server";
import { messageOf } from "../src/main/base/errors";
import { parseOptions, type Options } from "./options";
import { writeReport } from "./report/report";
import { Results } from "./report/results";
import { quantityText, titleOf } from "./report/verdict";
import { startStealMeter } from "./rig/machine";
import { Stage } from "./rig/stage";
import { SCENARIOS } from "./scenarios";
import type { Timing, Trial } from "./scenarios/scenario";
import { setUp } from "./setup";

interface Step {
  title: string;
  server: ServerKind;
  trial: Trial;
  timing: Timing;
}

/** Players take turns within a run, so that a slow spell of the machine falls on them all. */
function planOf(options: Options): Step[] {
  return options.scenarios.flatMap((name) => {
    const scenario = SCENARIOS[name];
    const timing: Timing = {
      runs: options.runs ?? scenario.timing.runs,
      settleSeconds: options.settle ?? scenario.timing.settleSeconds,
      measureSeconds: options.measure ?? scenario.timing.measureSeconds,
    };
    return Array.from({ length: timing.runs }, (_, run) =>
      options.servers
        .filter((server) => scenario.servers?.includes(server) ?? true)
        .flatMap((server) =>
          scenario.trials(options).map((trial) => {
            const words = [name, trial.label, server, `run ${run + 1} of ${timing.runs}`];
            return { title: words.filter(Boolean).join(", "), server, trial, timing };
          }),
        ),
    ).flat();
  });
}

async function perform(step: Step, results: Results): Promise<void> {
  const { server, trial, timing } = step;
  const { settleSeconds, measureSeconds } = timing;
  const stolen = startStealMeter();
  const readings = await Stage.run(server, (stage) => trial.run(stage, timing));
  const stolenPercent = Math.round(10 * stolen()) / 10;
  if (stolenPercent > 0)
    console.error(`  The host took ${stolenPercent}% of the processors' time.`);
  for (const { metric, variant, ...run } of readings) {
    const title = titleOf({ metric, variant });
    if (!Number.isFinite(run.value)) throw new Error(`${title} could not be measured.`);
    console.error(
      `  ${title}: ${quantityText(metric, run.value)}${run.note ? ` (${run.note})` : ""}`,
    );
    results.add(
      { metric, variant, server, player: trial.player ?? "roomtone" },
      { ...run, settleSeconds, measureSeconds, stolenPercent, at: new Date().toISOString() },
    );
  }
}

await runScript(async () => {
  const options = parseOptions();
  if (options.only !== "report") await setUp(options);
  if (options.only === "setup") return 0;

  const results = new Results(options.out, options.add);
  const plan = options.only === "report" ? [] : planOf(options);
  const seconds = plan.reduce(
    (sum, { timing }) => sum + timing.settleSeconds + timing.measureSeconds,
    0,
  );
  if (seconds > 0) console.error(`This takes ${Math.ceil(seconds / 60)} min or more. See --help.`);
  if (plan.length > 0 && process.getuid?.() === 0) {
    console.error("As root, players get a priority that most users' do not. Run it as a user.");
  }
  const failed: string[] = [];
  for (const [index, step] of plan.entries()) {
    console.error(`[${index + 1}/${plan.length}] ${step.title}`);
    await perform(step, results).catch((error: unknown) => {
      console.error(`  Failed: ${messageOf(error)}`);
      failed.push(step.title);
    });
  }
  console.log(`\n${writeReport(options.out, results.all())}\nThe report is in ${options.out}.`);
  for (const title of failed) console.error(`Failed, so missing or out of date above: ${title}`);
  return failed.length > 0 ? 1 : 0;
});
