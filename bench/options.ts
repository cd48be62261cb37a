import { Command, InvalidArgumentError } from "commander";
import { SOUND_SERVERS } from "../e2e/support/sound-server";
import type { ServerKind } from "../src/main/app/demo/private-server";
import { PLAYERS } from "./report/results";
import { SCENARIOS, type ScenarioName } from "./scenarios";
import type { Choices } from "./scenarios/scenario";

export interface Options extends Choices {
  scenarios: ScenarioName[];
  servers: readonly ServerKind[];
  runs?: number;
  settle?: number;
  measure?: number;
  out: string;
  add: boolean;
  setup: boolean;
  only?: "setup" | "report";
}

const NAMES = Object.keys(SCENARIOS) as ScenarioName[];
const DEFAULT_NAMES = NAMES.filter((name) => !SCENARIOS[name].isExtra);

function oneOf<Word extends string>(words: readonly Word[]): (text: string) => Word {
  return (text) => {
    const word = words.find((candidate) => candidate === text);
    if (!word) throw new InvalidArgumentError(`Choose from ${words.join(", ")}.`);
    return word;
  };
}

function wholeNumber(min: number, max: number, step = 1): (text: string) => number {
  return (text) => {
    const value = /^[+-]?\d+$/.test(text) ? Number(text) : NaN;
    if (value >= min && value <= max && value % step === 0) return value;
    const kind = step === 1 ? "a whole number" : `a multiple of ${step}`;
    throw new InvalidArgumentError(`Give ${kind} from ${min} to ${max}.`);
  };
}

function listOf<Item>(parse: (text: string) => Item): (text: string) => Item[] {
  return (text) => [...new Set(text.split(",").map(parse))];
}

function scenarioHelp(): string {
  const lines = Object.entries(SCENARIOS).map(([name, { summary, timing, isExtra }]) => {
    const times = `${timing.runs} × (${timing.settleSeconds} + ${timing.measureSeconds} s)`;
    return `  ${name.padEnd(10)} ${times.padEnd(19)} ${summary}${isExtra ? ". It runs only when it is named" : ""}`;
  });
  return ["", "Scenarios, with their runs × (settle + measure):", ...lines].join("\n");
}

export function parseOptions(): Options {
  return new Command("npm run bench --")
    .description("Measures Roomtone and its peers by recording what they play.")
    .option("--scenarios <list>", "see below", listOf(oneOf(NAMES)), DEFAULT_NAMES)
    .option("--servers <list>", "sound servers", listOf(oneOf(SOUND_SERVERS)), SOUND_SERVERS)
    .option("--players <list>", "for peers and streams", listOf(oneOf(PLAYERS)), [...PLAYERS])
    .option("--rooms <list>", "for the cpu scenario", listOf(wholeNumber(4, 64, 4)), [32])
    .option("--ppm <list>", "for the drift scenario", listOf(wholeNumber(-900, 900)), [-100])
    .option("--runs <n>", "how often to run each", wholeNumber(1, 100))
    .option("--settle <seconds>", "the time before measuring", wholeNumber(0, 3600))
    .option("--measure <seconds>", "the time to measure for", wholeNumber(1, 86_400))
    .option("--out <folder>", "where results are merged", ".cache/bench")
    .option("--add", "add to the earlier runs of a result, instead of replacing them", false)
    .option("--no-setup", "neither install nor build")
    .option("--only <step>", "setup or report, with no measuring", oneOf(["setup", "report"]))
    .addHelpText("after", scenarioHelp())
    .parse()
    .opts<Options>();
}
