// Settings as the text of our drop-ins, and back. The drop-ins are the only store.

import {
  soundSettingsChange,
  type AppRule,
  type SoundSettingsChange,
} from "../../../shared/sound-settings";
import { decodeConfig, exactBytes } from "../../base/text";
import { dropInText, type DropIn, type Program } from "./drop-in";
import type { Properties } from "./rules";
import { isTrue, itemsOf, member, parseSpaJson, SpaJsonError, textOf } from "./spa-json";
import type { SpaNode } from "./spa-json";
import type { SpaObject } from "./spa-json-writer";

export type Key = keyof SoundSettingsChange;
export type Values = { [Name in Key]?: NonNullable<SoundSettingsChange[Name]> };

export const BLOCK_VOLUME = "block-sink-volume";
export const SUSPEND = "session.suspend-timeout-seconds";

const STREAM_KEYS: Key[] = ["resampleQuality", "upmix", "appRules"];

/** Of several programs that hold a setting, the first is the one whose value is shown. */
export const KEYS_OF: ReadonlyMap<Program, Key[]> = new Map<Program, Key[]>([
  ["pipewire", ["clockRate", "allowedRates", "quantum"]],
  ["pipewire-pulse", STREAM_KEYS],
  ["client", STREAM_KEYS],
  ["client-rt", STREAM_KEYS],
  ["wireplumber", ["suspendSeconds"]],
]);

export function settingsDropIn(program: Program): DropIn {
  return { program, name: "60-roomtone-settings.conf" };
}

/** A rule matches an app by any one of these. Native streams often have only a node name. */
export function appProperties(app: string, program: Program): Properties {
  const named = { "application.name": app, "application.process.binary": app };
  return program === "pipewire-pulse" ? named : { ...named, "node.name": app };
}

/**
 * Null when the program's file would be empty. An app's last `quirks` replace all its earlier
 * ones, so `otherQuirks` must give those that it would have without us.
 */
export function sectionsFor(
  program: Program,
  values: Values,
  otherQuirks: (app: string) => string[],
): SpaObject | null {
  switch (program) {
    case "pipewire":
      return filled({
        "context.properties":
          filled({
            "default.clock.rate": values.clockRate,
            "default.clock.allowed-rates": values.allowedRates,
            "default.clock.quantum": values.quantum,
          }) ?? undefined,
      });
    case "wireplumber":
      if (values.suspendSeconds === undefined) return null;
      return {
        "monitor.alsa.rules": [suspendRule("~^alsa_output", values.suspendSeconds)],
        "monitor.bluez.rules": [suspendRule("~^bluez_output", values.suspendSeconds)],
      };
    default: {
      const rules = values.appRules
        ?.map((rule) => appRule(program, rule, otherQuirks))
        .filter((rule) => rule !== null);
      return filled({
        "stream.properties": streamProperties(values) ?? undefined,
        [rulesSection(program)]: rules?.length ? rules : undefined,
      });
    }
  }
}

export function rulesSection(program: Program): string {
  return program === "pipewire-pulse" ? "pulse.rules" : "stream.rules";
}

function filled(object: SpaObject): SpaObject | null {
  return Object.values(object).some((value) => value !== undefined) ? object : null;
}

function suspendRule(nodes: string, seconds: number): SpaObject {
  return { matches: [{ "node.name": nodes }], actions: { "update-props": { [SUSPEND]: seconds } } };
}

function streamProperties({ resampleQuality, upmix }: Values): SpaObject | null {
  return filled({
    "resample.quality": resampleQuality,
    "channelmix.upmix": upmix && upmix !== "off",
    "channelmix.upmix-method": upmix === "off" ? "none" : upmix,
  });
}

function appRule(
  program: Program,
  { app, sink, blockVolume }: AppRule,
  otherQuirks: (app: string) => string[],
): SpaObject | null {
  const blocks = blockVolume && program === "pipewire-pulse";
  const actions = filled({
    "update-props": sink === null ? undefined : { "target.object": sink },
    quirks: blocks ? [...new Set([...otherQuirks(app), BLOCK_VOLUME])] : undefined,
  });
  const matches = Object.keys(appProperties(app, program)).map((key) => ({ [key]: app }));
  return actions && { matches, actions };
}

export interface OwnFile {
  values: Values;
  /** It holds something that we would not have written, and would lose by writing it again. */
  handEdited: boolean;
}

export function readOwnFile(program: Program, content: string | null): OwnFile {
  if (!content) return { values: {}, handEdited: false };
  const root = parseOrNothing(content);
  const rules = itemsOf(member(root, rulesSection(program)));
  const found = valuesIn(root, rules);
  const values = (KEYS_OF.get(program) ?? []).reduce<Values>((valid, key) => {
    const result = soundSettingsChange.safeParse({ [key]: found[key] });
    return result.success ? changed(valid, result.data) : valid;
  }, {});
  const sections = sectionsFor(program, values, (app) =>
    quirkNames(
      member(
        rules.find((rule) => appOf(rule) === app),
        "actions",
        "quirks",
      ),
    ),
  );
  return { values, handEdited: sections === null || dropInText(sections) !== content };
}

export function changed(values: Values, change: SoundSettingsChange): Values {
  const given = Object.entries(change).filter(([, value]) => value !== undefined);
  const merged = Object.entries({ ...values, ...Object.fromEntries(given) });
  return Object.fromEntries(merged.filter(([, value]) => value !== null));
}

/** The loader reports a broken file with its line. Here it only holds no values. */
function parseOrNothing(content: string): SpaNode | undefined {
  try {
    const { entries } = parseSpaJson(decodeConfig(exactBytes(content)).text, "");
    return { kind: "object", entries, origin: { file: "", line: 1 } };
  } catch (error) {
    if (error instanceof SpaJsonError) return undefined;
    throw error;
  }
}

function valuesIn(root: SpaNode | undefined, rules: SpaNode[]): Record<Key, unknown> {
  const context = member(root, "context.properties");
  const stream = member(root, "stream.properties");
  const upmix = textOf(member(stream, "channelmix.upmix"));
  const [suspend] = itemsOf(member(root, "monitor.alsa.rules"));
  const appRules = rules.map((rule) => ({
    app: appOf(rule),
    sink: textOf(member(rule, "actions", "update-props", "target.object")) ?? null,
    blockVolume: quirkNames(member(rule, "actions", "quirks")).includes(BLOCK_VOLUME),
  }));
  return {
    clockRate: numberOf(member(context, "default.clock.rate")),
    allowedRates: itemsOf(member(context, "default.clock.allowed-rates")).map(numberOf),
    quantum: numberOf(member(context, "default.clock.quantum")),
    resampleQuality: numberOf(member(stream, "resample.quality")),
    upmix: upmix && (isTrue(upmix) ? textOf(member(stream, "channelmix.upmix-method")) : "off"),
    suspendSeconds: numberOf(member(suspend, "actions", "update-props", SUSPEND)),
    // One foreign rule among ours must not cost the others.
    appRules: appRules.filter(
      (rule) => soundSettingsChange.safeParse({ appRules: [rule] }).success,
    ),
  };
}

function appOf(rule: SpaNode): string | undefined {
  return textOf(member(itemsOf(member(rule, "matches"))[0], "application.name"));
}

export function quirkNames(quirks: SpaNode | undefined): string[] {
  return itemsOf(quirks).flatMap((quirk) => textOf(quirk) ?? []);
}

export function numberOf(node: SpaNode | undefined): number | undefined {
  const number = Number(textOf(node)?.trim() || NaN);
  return Number.isFinite(number) ? number : undefined;
}
