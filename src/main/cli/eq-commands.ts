import { writeFile } from "node:fs/promises";
import type { Command as Program } from "commander";
import { describeBalance, describeDecibels, describeFilter } from "../../shared/describe-eq";
import { FLAT, type Eq, type EqChanges, type Filter } from "../../shared/eq";
import { headroomDb } from "../../shared/eq-response";
import { codeOf, messageOf, UserError } from "../base/errors";
import type { ControlClient } from "../integrations/socket/control-client";
import { oneOf, wholeNumber } from "./arguments";
import { changesOf } from "./eq-settings";
import { pathOf, readTextFile } from "./files";
import { sendGuarded, YES_HELP, type Confirmed } from "./louder";
import { measure, MICROPHONE_HELP, requireMicrophone } from "./measurement";
import { printNotes } from "./status-text";

const VERBS = ["show", "set", "import", "export", "on", "off", "reset", "correct"] as const;

const EXAMPLES = `
Examples:
  roomtone eq Kitchen set bass 3 treble -2 balance L10 mono off
  roomtone eq Kitchen set filter PK 63Hz -5dB 8      adds one: type, frequency, gain and Q
  roomtone eq Kitchen set filter 2 off               or on, remove, or a new filter
  roomtone eq Kitchen import filters.txt             from REW, Equalizer APO or AutoEq
  roomtone eq Kitchen correct --microphone UMIK-1 --spots 3 --apply`;

interface Options extends Confirmed {
  json?: true;
  microphone?: string;
  microphoneFile?: string;
  spots?: string;
  apply?: true;
}

function filterLines(filters: Filter[]): string[] {
  return filters.map(
    (filter, index) => `${String(index + 1).padStart(2)}  ${describeFilter(filter)}`,
  );
}

function linesOf(eq: Eq): string[] {
  const tone = `Bass ${describeDecibels(eq.bassDb)}, treble ${describeDecibels(eq.trebleDb)}, balance ${describeBalance(eq.balance)}, ${eq.mono ? "mono" : "stereo"}`;
  return [
    `The EQ is ${eq.enabled ? "on" : "off"}. Headroom: ${describeDecibels(headroomDb(eq))}`,
    tone,
    ...filterLines(eq.filters),
  ];
}

class EqCommands {
  constructor(
    private readonly client: ControlClient,
    private readonly room: string,
    private readonly options: Options,
  ) {}

  async show(): Promise<void> {
    const eq = await this.read();
    console.log(
      this.options.json
        ? JSON.stringify({ ...eq, headroomDb: headroomDb(eq) }, null, 2)
        : linesOf(eq).join("\n"),
    );
  }

  async set(words: string[]): Promise<void> {
    const eq = await this.read();
    await this.change(await changesOf(words, eq, (line) => this.readFilter(line)));
    if (!eq.enabled) console.error('The EQ is off. It is heard after "on".');
  }

  async import([file, ...more]: string[]): Promise<void> {
    if (file === undefined || more.length > 0) throw new UserError("Name one file to import");
    const text = await readTextFile(file, "an EQ");
    await this.read();
    const answer = await this.client
      .send({ type: "eq/file/read", text })
      .catch((error: unknown) => {
        throw new UserError(`${file} was not imported. ${messageOf(error)}`);
      });
    await this.change(answer.eq);
    printNotes(answer);
  }

  async export([file = "-"]: string[]): Promise<void> {
    const text = await this.client.send({ type: "eq/export/read", room: this.room });
    if (file === "-") return void process.stdout.write(text);
    await writeFile(pathOf(file), text, { flag: "wx" }).catch((error: unknown) => {
      throw new UserError(
        codeOf(error) === "EEXIST"
          ? `${file} is there already`
          : `${file} cannot be written (${codeOf(error) ?? messageOf(error)})`,
      );
    });
  }

  on = (): Promise<void> => this.change({ enabled: true });
  off = (): Promise<void> => this.change({ enabled: false });
  reset = (): Promise<void> => this.change(FLAT);

  async correct(): Promise<void> {
    const { microphone, microphoneFile, spots = "1", apply, json } = this.options;
    const { correction } = await measure(this.client, {
      type: "calibration/correct",
      room: this.room,
      microphone: requireMicrophone(microphone),
      spots: wholeNumber(spots, "The number of spots"),
      microphoneFile: microphoneFile && (await readTextFile(microphoneFile, "a microphone's file")),
    });
    if (!correction) return;
    const { filters, deviationDb } = correction;
    if (apply) await this.change({ enabled: true, preampDb: 0, filters });
    const summary = `From 40 to 300 Hz it deviates by ${deviationDb.measured} dB, and with these filters by ${deviationDb.predicted}.`;
    const next = apply
      ? "They are set."
      : "Nothing has changed. With --apply, they take the place of the room's filters.";
    console.log(
      json
        ? JSON.stringify(correction, null, 2)
        : [...filterLines(filters), summary, next].join("\n"),
    );
  }

  private read(): Promise<Eq> {
    return this.client.send({ type: "eq/read", room: this.room });
  }

  private change(eq: EqChanges): Promise<void> {
    return sendGuarded(this.client, { type: "eq/set", room: this.room, eq }, this.options);
  }

  private async readFilter(text: string): Promise<Filter> {
    // With the preamp it counts as an EQ, even if the filter is of no known type.
    const { eq } = await this.client
      .send({ type: "eq/file/read", text: `${text}\nPreamp: 0` })
      .catch((error: unknown) => {
        throw new UserError(messageOf(error).replace(/^Line 1: /, ""));
      });
    const [filter] = eq.filters ?? [];
    if (!filter) throw new UserError("A filter's type is PK, LSC, HSC, LP, HP, BP, NO or AP");
    return filter;
  }
}

export function addEqCommands(program: Program, client: ControlClient): void {
  program
    .command(`eq <member> [${VERBS.join("|")}] [words...]`)
    .description("show or change the tone controls and filters of a room or a speaker")
    .option("--json", "show, correct: as JSON")
    .option("--microphone <source>", `correct: ${MICROPHONE_HELP}`)
    .option("--microphone-file <file>", "correct: its calibration file")
    .option("--spots <n>", "correct: measure at 1 to 3 spots (default: 1)")
    .option("--apply", "correct: set the filters")
    .option("--yes", YES_HELP)
    // So that "-2dB" and "--bass 3" reach `set`.
    .allowUnknownOption()
    .addHelpText("after", EXAMPLES)
    .action((room: string, typed: string | undefined, words: string[], options: Options) => {
      const verb = oneOf(typed ?? "show", [...VERBS]);
      if (
        words.length > (verb === "set" || verb === "import" ? Infinity : Number(verb === "export"))
      )
        throw new UserError(`"${verb}" does not take ${JSON.stringify(words.join(" "))}`);
      return new EqCommands(client, room, options)[verb](words);
    });
}
