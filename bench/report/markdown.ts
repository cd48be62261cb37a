// The tables for docs/performance.md.

import type { ServerKind } from "../../src/main/app/demo/private-server";
import { PLAYERS, type Player, type Result } from "./results";
import { counterpart, ratioText, summaryText, targetText, titleOf, verdictOf } from "./verdict";

export const SERVER_NAMES: Record<ServerKind, string> = {
  pulseaudio: "PulseAudio",
  pipewire: "PipeWire",
};
export const PLAYER_NAMES: Record<Player, string> = {
  roomtone: "Roomtone",
  snapclient: "snapclient",
  sendspin: "sendspin",
};
export const SERVERS = Object.keys(SERVER_NAMES) as ServerKind[];

function table(head: string[], rows: string[][]): string[] {
  if (rows.length === 0) return [];
  const widths = head.map((title, column) =>
    Math.max(3, title.length, ...rows.map((row) => row[column]!.length)),
  );
  const line = (cells: string[]): string =>
    `| ${cells.map((cell, column) => cell.padEnd(widths[column]!)).join(" | ")} |`;
  return [[head, widths.map((width) => "-".repeat(width)), ...rows].map(line).join("\n")];
}

function cell(result: Result | undefined, all: Result[]): string {
  if (!result) return "";
  const verdict = verdictOf(result, all).replace("missed", "**missed**");
  return [summaryText(result), verdict, ratioText(result, all)].filter(Boolean).join(", ");
}

/** The first result of each row. */
function rowsOf(results: Result[]): Result[] {
  return results.filter(
    (result, index) => results.findIndex((other) => titleOf(other) === titleOf(result)) === index,
  );
}

function peerTable(server: ServerKind, all: Result[]): string[] {
  const here = all.filter((result) => result.server === server);
  const compared = rowsOf(here.filter(({ player }) => player !== "roomtone"));
  return table(
    [`On ${SERVER_NAMES[server]}`, "Target", ...PLAYERS.map((player) => PLAYER_NAMES[player])],
    compared.map((row) => [
      titleOf(row),
      targetText(row),
      ...PLAYERS.map((player) => cell(counterpart(row, player, all), all)),
    ]),
  );
}

/** What the tables of peers do not have. */
function targetTable(all: Result[]): string[] {
  const compared = all.filter(({ player }) => player !== "roomtone").map(titleOf);
  return table(
    ["Roomtone", "Target", ...SERVERS.map((server) => SERVER_NAMES[server])],
    rowsOf(all.filter((result) => !compared.includes(titleOf(result)))).map((row) => [
      titleOf(row),
      targetText(row),
      ...SERVERS.map((server) => cell(counterpart({ ...row, server }, "roomtone", all), all)),
    ]),
  );
}

/** Only where a note changes what a figure means. The JSON has them all. */
function notes(all: Result[]): string[] {
  const lines = all.flatMap((result) => {
    const note = result.runs.find(({ excused }) => excused)?.note;
    return note ? `- ${titleOf(result)}, ${SERVER_NAMES[result.server]}: ${note}.` : [];
  });
  return lines.length > 0 ? [lines.join("\n")] : [];
}

export function markdownOf(all: Result[], machine: string): string {
  const parts = [
    `Medians, with the range of the runs. A peer's figure is followed by its ratio to Roomtone's.\nMeasured on ${machine}.`,
    ...SERVERS.flatMap((server) => peerTable(server, all)),
    ...targetTable(all),
    ...notes(all),
  ];
  return `${parts.join("\n\n")}\n`;
}
