// The value that a program's files give each setting, worked out as the program does.

import type { SoundSettingKey, SoundSettingValue } from "../../../shared/sound-settings";
import type { ConfigOrigin } from "../../../shared/sound-settings";
import { pipeWireHas } from "../../outputs/pipewire-versions";
import type { Config } from "./load-config";
import { section } from "./merge";
import { numberOf, SUSPEND } from "./own-settings";
import { ruledValue } from "./rules";
import { isTrue, itemsOf, member, textOf, type SpaNode } from "./spa-json";

export interface Effective {
  value: SoundSettingValue;
  origin: ConfigOrigin | null;
}

/** Stands for every sound card: a rule that singles one out is no match for it. */
const ANY_CARD = { "node.name": "alsa_output.any", "media.class": "Audio/Sink" };

export function effectiveValue(
  key: SoundSettingKey,
  config: Config,
  version: string | null,
): Effective {
  const clock = (name: string): SpaNode | undefined =>
    member(section(config, "context.properties"), `default.clock.${name}`);
  const stream = (name: string): SpaNode | undefined =>
    member(section(config, "stream.properties"), name);
  const rate = (): Effective => numberOr(48_000, clock("rate"));

  switch (key) {
    case "clockRate":
      return rate();
    case "allowedRates": {
      const node = clock("allowed-rates");
      if (!node) return { value: [Number(rate().value)], origin: null };
      return { value: numbersIn(node), origin: node.origin };
    }
    case "quantum":
      return numberOr(1024, clock("quantum"));
    case "resampleQuality":
      return numberOr(4, stream("resample.quality"));
    case "upmix": {
      const enabled = stream("channelmix.upmix");
      if (enabled && !isTrue(textOf(enabled))) return { value: "off", origin: enabled.origin };
      const node = stream("channelmix.upmix-method");
      const method = textOf(node) ?? (pipeWireHas("upmixOffByDefault", version) ? "none" : "psd");
      const value = method === "simple" || method === "psd" ? method : "off";
      return { value, origin: node?.origin ?? null };
    }
    case "suspendSeconds": {
      const rules = section(config, "monitor.alsa.rules");
      return numberOr(5, ruledValue(rules, ANY_CARD, "update-props", SUSPEND));
    }
  }
}

function numberOr(builtIn: number, node: SpaNode | undefined): Effective {
  if (!node) return { value: builtIn, origin: null };
  return { value: numberOf(node) ?? textOf(node) ?? "not a number", origin: node.origin };
}

/** A list may also be one number, or be written inside quotes. */
function numbersIn(node: SpaNode): number[] {
  if (node.kind === "text") return node.text.match(/\d+/g)?.map(Number) ?? [];
  return itemsOf(node).flatMap((item) => numberOf(item) ?? []);
}

const PLACES: Record<SoundSettingKey, [sectionName: string, ...properties: string[]]> = {
  clockRate: ["context.properties", "default.clock.rate"],
  allowedRates: ["context.properties", "default.clock.allowed-rates"],
  quantum: ["context.properties", "default.clock.quantum"],
  resampleQuality: ["stream.properties", "resample.quality"],
  upmix: ["stream.properties", "channelmix.upmix", "channelmix.upmix-method"],
  suspendSeconds: ["monitor.alsa", SUSPEND],
};

export function propertiesOf(key: SoundSettingKey): string[] {
  return PLACES[key].slice(1);
}

/** Where a property is set only for some apps, devices or machines, such as virtual ones. */
export function conditionalValues(
  config: Config,
  key: SoundSettingKey,
  properties = propertiesOf(key),
): SpaNode[] {
  const [name] = PLACES[key];
  const more = name === "stream.properties" ? ["stream.rules"] : [];
  const updates = [`${name}.rules`, ...more]
    .flatMap((rules) => itemsOf(section(config, rules)))
    .map((rule) => member(rule, "actions", "update-props"));
  return [member(section(config, name), "vm.overrides"), ...updates].flatMap((update) =>
    properties.flatMap((property) => member(update, property) ?? []),
  );
}
