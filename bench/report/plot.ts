// The players side by side: a bar for the median and a dot for each run.

import type { ServerKind } from "../../src/main/app/demo/private-server";
import { median } from "../analysis/statistics";
import { PLAYER_NAMES, SERVER_NAMES, SERVERS } from "./markdown";
import { METRICS, type MetricName } from "./metrics";
import { PLAYERS, type Result } from "./results";
import { numberText, valuesOf } from "./verdict";

const PANELS: [MetricName, string][] = [
  ["skew", "Skew between rooms, p95"],
  ["dropouts", "Dropouts in the worst room"],
  ["cpu", "CPU of the players"],
  ["pss", "Memory (PSS) of the players"],
];
const MARGIN = 20;
const LABEL_WIDTH = 90;
const BAR_WIDTH = 230;
const COLUMN_WIDTH = 310;
const HEAD_HEIGHT = 44;
const ROW_HEIGHT = 22;
const BAR_HEIGHT = 14;
const PANEL_HEIGHT = (PLAYERS.length + 2) * ROW_HEIGHT;

// It has a background of its own, since a page's theme need not be the system's.
const STYLE = `
  svg { font: 13px system-ui, sans-serif; fill: #1f2328 }
  .page { fill: #ffffff } .quiet { fill: #59636e } .axis { stroke: #8c959f }
  .roomtone { fill: #2f81f7 } .peer { fill: #afb8c1 }
  @media (prefers-color-scheme: dark) {
    svg { fill: #f0f6fc } .page { fill: #0d1117 } .quiet { fill: #9198a1 } .peer { fill: #59636e }
  }`;

function text(x: number, y: number, content: string, attributes = ""): string {
  return `<text x="${x.toFixed(1)}" y="${y}" ${attributes}>${content}</text>`;
}

function columnX(server: ServerKind, servers: ServerKind[]): number {
  return MARGIN + LABEL_WIDTH + servers.indexOf(server) * COLUMN_WIDTH;
}

function bar(result: Result, x: number, baseline: number, scale: number): string[] {
  const values = valuesOf(result);
  const middle = baseline - 4;
  const kind = result.player === "roomtone" ? "roomtone" : "peer";
  const width = Math.max(2, median(values) * scale).toFixed(1);
  const dots = (values.length > 1 ? values : []).map(
    (value) => `<circle cx="${(x + value * scale).toFixed(1)}" cy="${middle}" r="2"/>`,
  );
  return [
    `<rect class="${kind}" x="${x}" y="${middle - BAR_HEIGHT / 2}" width="${width}" height="${BAR_HEIGHT}"/>`,
    ...dots,
    text(x + Math.max(...values) * scale + 8, baseline, numberText(result.metric, median(values))),
  ];
}

function panel(
  metric: MetricName,
  title: string,
  top: number,
  all: Result[],
  servers: ServerKind[],
): string[] {
  const results = all.filter((result) => result.metric === metric);
  const scale = BAR_WIDTH / (Math.max(...results.flatMap(valuesOf)) || 1);
  const baselineOf = (row: number): number => top + (row + 2) * ROW_HEIGHT;
  const { unit } = METRICS[metric];
  return [
    text(MARGIN, top + ROW_HEIGHT, unit ? `${title}, in ${unit}` : title, 'font-weight="600"'),
    ...PLAYERS.map((player, row) => text(MARGIN, baselineOf(row), PLAYER_NAMES[player])),
    ...servers.map((server) => {
      const start = `${columnX(server, servers)} ${baselineOf(0) - BAR_HEIGHT - 1}`;
      return `<path class="axis" d="M${start} v${PLAYERS.length * ROW_HEIGHT}"/>`;
    }),
    ...results.flatMap((result) =>
      bar(
        result,
        columnX(result.server, servers),
        baselineOf(PLAYERS.indexOf(result.player)),
        scale,
      ),
    ),
  ];
}

/** Null until the peers scenario has run. */
export function plotOf(all: Result[]): string | null {
  const servers = SERVERS.filter((server) =>
    all.some((result) => result.metric === "skew" && result.server === server),
  );
  if (servers.length === 0) return null;
  const width = MARGIN + LABEL_WIDTH + servers.length * COLUMN_WIDTH;
  const height = HEAD_HEIGHT + PANELS.length * PANEL_HEIGHT + 2 * MARGIN;
  const caption = "Lower is better. Bars are medians, and dots are runs.";
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" height="${height}" role="img">`,
    "<title>Roomtone beside snapclient and sendspin, on four pairs of one card</title>",
    `<style>${STYLE}</style>`,
    `<rect class="page" width="${width}" height="${height}" rx="8"/>`,
    ...servers.map((server) =>
      text(
        columnX(server, servers),
        HEAD_HEIGHT - 12,
        SERVER_NAMES[server],
        'font-size="16" font-weight="600"',
      ),
    ),
    ...PANELS.flatMap(([metric, title], index) =>
      panel(metric, title, HEAD_HEIGHT + index * PANEL_HEIGHT, all, servers),
    ),
    text(MARGIN, height - MARGIN, caption, 'class="quiet"'),
    "</svg>\n",
  ].join("\n");
}
