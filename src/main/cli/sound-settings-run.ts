// What `roomtone sound-settings` does.

import { RESET_SOUND_SETTINGS, soundSettingsChange } from "../../shared/sound-settings";
import { UserError } from "../base/errors";
import { findNamed, notFound } from "../features/rooms/names";
import { UNITS, wholeNumber } from "./arguments";
import type { Session } from "./doctor-session";
import { dashed, previewLines, reportLines, RESTART_HINT } from "./sound-settings-text";
import { printable } from "./status-text";

export interface Options {
  json?: true;
  preview?: true;
}

export interface RuleOptions extends Options {
  to?: string;
  blockVolume?: true;
  remove?: true;
}

function print(answer: unknown, lines: string[], { json }: Options): void {
  console.log(json ? JSON.stringify(answer, null, 2) : lines.map(printable).join("\n"));
}

function keyOf(name: string): string {
  const keys = Object.keys(RESET_SOUND_SETTINGS);
  const key = keys.find((candidate) =>
    [candidate.toLowerCase(), dashed(candidate)].includes(name.toLowerCase()),
  );
  if (key) return key;
  const known = keys.map(dashed).join(", ");
  throw new UserError(`There is no setting ${JSON.stringify(name)}: there are ${known}`);
}

function valueOf(key: string, text: string): unknown {
  if (key === "appRules") throw new UserError(`Set those with "roomtone sound-settings rule"`);
  if (key === "upmix") return text.toLowerCase();
  if (key === "allowedRates")
    return text
      .trim()
      .split(/\s*,\s*|\s+(?=\d)/)
      .map((rate) => wholeNumber(rate, "A rate", UNITS.hertz));
  const units = { clockRate: UNITS.hertz, suspendSeconds: UNITS.seconds }[key];
  return wholeNumber(text, dashed(key), units);
}

function sinkOf({ state }: Session, reference: string): string {
  const rooms = [...state.rooms, ...state.offRooms];
  const groups = state.groups.filter(({ kind }) => kind === "saved");
  const targets = [...rooms, ...groups];
  const target = findNamed(targets, reference) ?? targets.find(({ sink }) => sink === reference);
  if (!target) throw notFound("room or group", reference, targets);
  if (target.sink !== null) return target.sink;
  throw new UserError(`${target.name} has no sink now. Roomtone must be running to make one`);
}

async function change(session: Session, wanted: unknown, options: Options): Promise<void> {
  const parsed = soundSettingsChange.safeParse(wanted);
  if (!parsed.success) throw new UserError(parsed.error.issues[0]?.message);
  const preview = await session.send({ type: "sound-settings/preview", change: parsed.data });
  if (options.preview) return print(preview, previewLines(preview), options);

  const report = await session.send({ type: "sound-settings/apply", change: parsed.data });
  const { edits, warnings, restartNeeded } = preview;
  const written = edits.map(({ path, after }) => `${after === null ? "Removed" : "Wrote"} ${path}`);
  const lines = [
    ...(edits.length > 0 ? written : ["Nothing had to change."]),
    ...warnings,
    ...(restartNeeded ? [RESTART_HINT] : []),
  ];
  print(report, lines, options);
}

export async function show(session: Session, words: string[], options: Options): Promise<void> {
  if (words.length > 0) {
    const word = JSON.stringify(words[0]);
    throw new UserError(`There is no command ${word}. See "roomtone sound-settings --help"`);
  }
  const report = await session.send({ type: "sound-settings/read" });
  const { rooms, offRooms, groups } = session.state;
  print(report, reportLines(report, [...rooms, ...offRooms, ...groups]), options);
}

export function set(session: Session, name: string, text: string, options: Options): Promise<void> {
  const key = keyOf(name);
  return change(session, { [key]: valueOf(key, text) }, options);
}

export function reset(session: Session, name: string | undefined, options: Options): Promise<void> {
  const wanted = name === undefined ? RESET_SOUND_SETTINGS : { [keyOf(name)]: null };
  return change(session, wanted, options);
}

export async function rule(session: Session, typed: string, options: RuleOptions): Promise<void> {
  const { to, blockVolume = false, remove = false } = options;
  if (remove === (to !== undefined || blockVolume)) {
    throw new UserError("Say --to, --block-volume or both, or else --remove");
  }
  const app = typed.trim();
  const { rules } = (await session.send({ type: "sound-settings/read" })).appRules;
  const index = rules.findIndex((other) => other.app === app);
  if (remove && index < 0) throw new UserError(`There is no rule for ${JSON.stringify(app)}`);
  const sink = to === undefined ? null : sinkOf(session, to);
  const replacement = remove ? [] : [{ app, sink, blockVolume }];
  const appRules = rules.toSpliced(index < 0 ? rules.length : index, 1, ...replacement);
  await change(session, { appRules }, options);
}
