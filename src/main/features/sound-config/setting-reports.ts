// Each setting in words: its value, where that comes from, and what stands in the way of ours.

import { isDeepStrictEqual } from "node:util";
import {
  APP_RULE_WORDS,
  SOUND_SETTING_WORDS,
  type AppRule,
  type AppRulesReport,
  type ConfigOrigin,
  type EffectiveValue,
  type SoundSettingKey,
  type SoundSettingReport,
  type SoundSettingValue,
} from "../../../shared/sound-settings";
import { count, kiloHertz } from "../../../shared/words";
import { pipeWireHas } from "../../outputs/pipewire-versions";
import { conditionalValues, effectiveValue, propertiesOf } from "./effective-values";
import type { Config } from "./load-config";
import { asServerReads, section } from "./merge";
import { appProperties, BLOCK_VOLUME, numberOf, quirkNames, rulesSection } from "./own-settings";
import { ruledValue } from "./rules";
import { member, textOf, type SpaNode } from "./spa-json";
import { holdersOf, isInstalled, whyUnavailable, type ProgramSurvey, type Survey } from "./survey";

const SCOPES: Partial<Record<Config["program"], string>> = {
  "pipewire-pulse": "PulseAudio apps",
  client: "PipeWire apps",
  "client-rt": "Real-time PipeWire apps",
};

export function place({ file, line }: ConfigOrigin): string {
  return `${file}, line ${line}`;
}

export function describeValue(key: SoundSettingKey, value: SoundSettingValue): string {
  if (Array.isArray(value)) return value.map((rate) => describeValue(key, rate)).join(", ");
  const choice = SOUND_SETTING_WORDS[key].choices.find((known) => known.value === value);
  if (choice || typeof value === "string") return choice?.label ?? String(value);
  if (key === "clockRate" || key === "allowedRates") return kiloHertz(value);
  if (key === "suspendSeconds") return `After ${count(value, "second")}`;
  return key === "quantum" ? `${value} frames` : String(value);
}

export function settingReport(found: Survey, key: SoundSettingKey): SoundSettingReport {
  const version = found.computer.pipeWireVersion;
  const holders = holdersOf(found, key);
  const effective: EffectiveValue[] = [];
  const notes: string[] = [];
  let overriddenBy: ConfigOrigin | null = null;

  for (const holder of holders.filter(isInstalled)) {
    const { config, own } = holder;
    const written = effectiveValue(key, config, version);
    const text = describeValue(key, written.value);
    effective.push({ scope: SCOPES[config.program] ?? null, text, origin: written.origin });

    const read = asServerReads(config);
    const used = effectiveValue(key, read, version);
    if (written.origin && written.origin.file !== used.origin?.file) {
      notes.push(`The server cannot read ${written.origin.file}, so its value does not count yet`);
    }
    if (own.values[key] !== undefined) {
      notes.push(...skippedNotes(holder));
      if (used.origin && !isDeepStrictEqual(used.value, own.values[key])) {
        overriddenBy ??= used.origin;
        notes.push(`${place(used.origin)} overrides this with: ${describeValue(key, used.value)}`);
      }
    }
    for (const { origin } of conditionalValues(read, key)) {
      if (origin.file === own.path || isDeepStrictEqual(origin, used.origin)) continue;
      notes.push(`${place(origin)} sets this too, wherever its condition holds`);
    }
    if (key === "allowedRates") notes.push(...rateNotes(read, used.value, version));
    if (key === "quantum") notes.push(...quantumNotes(read, Number(used.value)));
  }
  const fromEnvironment = found.computer.env.PIPEWIRE_PROPS ?? "";
  if (effective.length > 0 && propertiesOf(key).some((name) => fromEnvironment.includes(name))) {
    notes.push("PIPEWIRE_PROPS sets this too, for every app that is started with it");
  }
  return {
    key,
    ...SOUND_SETTING_WORDS[key],
    value: holders.map(({ own }) => own.values[key]).find((set) => set !== undefined) ?? null,
    effective,
    unavailable: whyUnavailable(found, key),
    overriddenBy,
    notes: [...new Set(notes)],
  };
}

function skippedNotes({ config, own }: ProgramSurvey): string[] {
  if (config.files.some(({ path }) => path === own.path)) return [];
  return [`The server passes over ${own.path}`];
}

function rateNotes(config: Config, rates: SoundSettingValue, version: string | null): string[] {
  const { value } = effectiveValue("clockRate", config, version);
  if (Array.isArray(rates) && rates.includes(Number(value))) return [];
  const rate = describeValue("clockRate", value);
  return [`PipeWire ignores the allowed rates, since the sample rate, ${rate}, is not among them`];
}

function quantumNotes(config: Config, quantum: number): string[] {
  const beyond = (property: string, limit: SpaNode | undefined): boolean => {
    const frames = numberOf(limit) ?? quantum;
    return property.endsWith("min-quantum") ? quantum < frames : quantum > frames;
  };
  return ["default.clock.min-quantum", "default.clock.max-quantum"].flatMap((property) => {
    const always = member(section(config, "context.properties"), property);
    return [...(always ? [always] : []), ...conditionalValues(config, "quantum", [property])]
      .filter((limit) => beyond(property, limit))
      .map((limit) => {
        const when = limit === always ? "" : " where its condition holds, as in a virtual machine";
        return `${place(limit.origin)} holds the buffer size at ${numberOf(limit)} frames${when}`;
      });
  });
}

export function appRulesReport(found: Survey): AppRulesReport {
  const holders = holdersOf(found, "appRules");
  const ruled = holders.filter(
    (holder) => isInstalled(holder) && holder.own.values.appRules?.length,
  );
  const overrides = ruled.flatMap(({ config, own }) =>
    (own.values.appRules ?? []).flatMap((rule) =>
      overridesOf(rule, asServerReads(config)).map(({ origin }) => ({ app: rule.app, origin })),
    ),
  );
  const version = found.computer.pipeWireVersion;
  return {
    ...APP_RULE_WORDS,
    rules: holders.map(({ own }) => own.values.appRules).find((rules) => rules?.length) ?? [],
    unavailable: whyUnavailable(found, "appRules"),
    blockVolumeUnavailable: pipeWireHas("blockSinkVolume", version)
      ? null
      : `Keeping an app from changing volumes needs PipeWire 0.3.72 or later, and this is ${version}`,
    overriddenBy: overrides[0]?.origin ?? null,
    notes: [
      ...ruled.flatMap(skippedNotes),
      ...new Set(
        overrides.map(({ app, origin }) => `${place(origin)} overrides the rule for ${app}`),
      ),
    ],
  };
}

function overridesOf({ app, sink, blockVolume }: AppRule, config: Config): SpaNode[] {
  const rules = section(config, rulesSection(config.program));
  const properties = appProperties(app, config.program);
  const target = ruledValue(rules, properties, "update-props", "target.object");
  const quirks = ruledValue(rules, properties, "quirks");
  return [
    ...(sink !== null && target && textOf(target) !== sink ? [target] : []),
    ...(blockVolume && quirks && !quirkNames(quirks).includes(BLOCK_VOLUME) ? [quirks] : []),
  ];
}
