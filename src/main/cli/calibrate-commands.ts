import type { Command as Program } from "commander";
import type { RoomTiming } from "../../shared/calibration";
import { fullDelayMs } from "../../shared/fields";
import { UserError } from "../base/errors";
import type { ControlClient } from "../integrations/socket/control-client";
import { measure, MICROPHONE_HELP, requireMicrophone } from "./measurement";
import { printable, printNotes } from "./status-text";

interface Options {
  microphone?: string;
  carry?: true;
  apply?: true;
  levels?: true;
  undo?: true;
  json?: true;
}

function tableOf(rooms: RoomTiming[]): string[] {
  const rows = rooms.map(({ room, lateMs, levelDb, polarity, after }) =>
    after
      ? [
          room,
          `${lateMs?.toFixed(2)} ms`,
          `${levelDb?.toFixed(1)} dB`,
          polarity,
          `${fullDelayMs(after).toFixed(2)} ms`,
          `${after.volume}`,
        ]
      : [room, "?", "?", polarity, "", ""],
  );
  const table = [["Room", "Late by", "Level", "Polarity", "New delay", "New volume"], ...rows];
  const widthOf = (column: number): number => Math.max(...table.map((row) => row[column]!.length));
  return table.map((row) =>
    row
      .map((cell, column) =>
        column === 0 ? cell.padEnd(widthOf(0)) : cell.padStart(widthOf(column)),
      )
      .join("  ")
      .trimEnd(),
  );
}

async function calibrate(client: ControlClient, names: string[], options: Options): Promise<void> {
  const { microphone, carry, apply, levels, undo, json } = options;
  if (undo) {
    if (names.length > 0 || apply) throw new UserError("--undo goes by itself");
    return client.send({ type: "calibration/undo" });
  }
  if (levels && !apply) throw new UserError("--levels goes with --apply");
  const applying = (): Promise<{ notes: string[] }> =>
    client.send({ type: "calibration/apply", levels });
  if (apply && names.length === 0) return printNotes(await applying());

  const measured = await measure(client, {
    type: "calibration/start",
    rooms: names,
    microphone: requireMicrophone(microphone),
    carry,
  });
  const rooms = measured.rooms ?? [];
  const sure = rooms.filter(({ problem }) => problem === null);
  const applied = apply && sure.length > 1 ? await applying() : null;
  console.log(
    json
      ? JSON.stringify({ rooms, applied: applied !== null }, null, 2)
      : tableOf(rooms).map(printable).join("\n"),
  );
  printNotes({
    notes: [...rooms.flatMap(({ problem, notes }) => problem ?? notes), ...(applied?.notes ?? [])],
  });
  if (apply && !applied)
    throw new UserError("Nothing was set, since it takes two rooms with a result");
  if (sure.length === 0) throw new UserError("No room could be measured");
  if (json || sure.length < 2) return;
  console.log(
    applied
      ? `The delays${levels ? " and volumes" : ""} are set. "roomtone calibrate --undo" takes that back.`
      : 'Nothing has changed. "roomtone calibrate --apply" sets these delays, and with --levels these volumes.',
  );
}

export function addCalibrateCommands(program: Program, client: ControlClient): void {
  program
    .command("calibrate [name...]")
    .description("measure how late and how loud rooms, speakers or a group's members are")
    .option("--microphone <source>", MICROPHONE_HELP)
    .option("--carry", "for rooms out of earshot: wait while the microphone is carried to each")
    .option("--apply", "set the delays; with no name, those of the last measurement")
    .option(
      "--levels",
      "with --apply, also turn the louder rooms down, which sets their groups' ratios",
    )
    .option("--undo", "take back the last --apply")
    .option("--json", "print the result as JSON")
    .action((names: string[], options: Options) => calibrate(client, names, options));
}
