import type {
  AppRulesReport,
  EffectiveValue,
  FileEdit,
  SoundSettingReport,
  SoundSettingsPreview,
  SoundSettingsReport,
} from "../../shared/sound-settings";

export const RESTART_HINT = `Changes hold once the sound server restarts: "roomtone sound-settings restart"`;

type Target = { name: string; sink: string | null };

/** "clockRate" as it is typed: "clock-rate". */
export function dashed(key: string): string {
  return key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

function indented(lines: (string | null)[]): string[] {
  return lines.filter((line) => line !== null).map((line) => `  ${line}`.trimEnd());
}

function valueLine({ scope, text, origin }: EffectiveValue): string {
  const source = origin ? `${origin.file}, line ${origin.line}` : "built in";
  return `${scope ? `${scope}: ` : ""}${text} (${source})`;
}

function settingLines({ label, key, effective, unavailable, notes }: SoundSettingReport): string[] {
  const details = [...effective.map(valueLine), unavailable, ...notes];
  return [`${label} (${dashed(key)})`, ...indented(details)];
}

function ruleLines(report: AppRulesReport, targets: Target[]): string[] {
  const { label, rules, unavailable, blockVolumeUnavailable, notes } = report;
  const lines = rules.map(({ app, sink, blockVolume }) => {
    const where = sink && `plays in ${targets.find((one) => one.sink === sink)?.name ?? sink}`;
    return `${app} ${[where, blockVolume && "may not change volumes"].filter(Boolean).join(" and ")}`;
  });
  const blocks = rules.some(({ blockVolume }) => blockVolume);
  const caveat = unavailable ?? (blocks ? blockVolumeUnavailable : null);
  const shown = lines.length > 0 || unavailable ? lines : ["None"];
  return [`${label} (app-rules)`, ...indented([...shown, caveat, ...notes])];
}

export function reportLines(report: SoundSettingsReport, targets: Target[]): string[] {
  const { settings, appRules, moduleLoading, problems, ownFiles } = report;
  const { origin } = moduleLoading;
  const reasons = new Set([...settings, appRules].map(({ unavailable }) => unavailable));
  const [reason] = reasons;
  const inert = reasons.size === 1 && reason && settings.every((one) => one.effective.length === 0);
  return [
    ...(inert
      ? [
          `None of the settings applies. ${reason.replace("This is a setting", "They are settings")}`,
        ]
      : [...settings.flatMap(settingLines), ...ruleLines(appRules, targets)]),
    ...(moduleLoading.forbidden && origin
      ? [`${origin.file}, line ${origin.line} forbids loading modules`]
      : []),
    ...problems.map(({ message }) => message),
    ...ownFiles.filter((file) => file.handEdited).map(({ path }) => `${path} was edited by hand`),
    ...(report.restartNeeded ? [RESTART_HINT] : []),
  ];
}

function editLines({ path, before, after }: FileEdit): string[] {
  if (after === null) return [`Would remove ${path}`];
  const heading = `Would ${before === null ? "create" : "replace"} ${path}:`;
  return [heading, ...indented(after.trimEnd().split("\n"))];
}

export function previewLines({ edits, warnings }: SoundSettingsPreview): string[] {
  return [
    ...(edits.length > 0 ? edits.flatMap(editLines) : ["Nothing would change."]),
    ...warnings,
  ];
}
