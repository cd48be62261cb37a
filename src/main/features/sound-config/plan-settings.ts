// From a change of settings to edits of our drop-ins.

import { isDeepStrictEqual } from "node:util";
import {
  APP_RULE_WORDS,
  SOUND_SETTING_WORDS,
  type FileEdit,
  type SoundSettingKey,
  type SoundSettingsChange,
} from "../../../shared/sound-settings";
import { UserError } from "../../base/errors";
import { Disk, readExact } from "./disk";
import { dropInText, planDropIn } from "./drop-in";
import { effectiveValue } from "./effective-values";
import { asServerReads, section } from "./merge";
import { appProperties, changed, KEYS_OF, quirkNames, sectionsFor } from "./own-settings";
import { settingsDropIn, type Key } from "./own-settings";
import { ruledValue } from "./rules";
import { appRulesReport, describeValue, settingReport } from "./setting-reports";
import { holdersOf, isInstalled, survey, whyUnavailable } from "./survey";
import type { ProgramSurvey, Survey } from "./survey";

export const SETTING_KEYS = Object.keys(SOUND_SETTING_WORDS) as SoundSettingKey[];

interface Plan {
  edits: FileEdit[];
  warnings: string[];
}

export async function planSettings(now: Survey, change: SoundSettingsChange): Promise<Plan> {
  for (const key of [...SETTING_KEYS, "appRules"] as const) {
    const resets = (change[key] ?? null) === null || isDeepStrictEqual(change[key], []);
    const unavailable = !resets && whyUnavailable(now, key);
    if (unavailable) throw new UserError(`${labelOf(key)} cannot be set. ${unavailable}`);
  }
  const plans = await Promise.all(now.programs.map((program) => planFile(now, program, change)));
  const edits = plans.flatMap((plan) => plan.edits);
  const then = await survey({ ...now.computer, disk: new Disk(edits) }, now.server);
  if (change.clockRate !== undefined || change.allowedRates) checkRates(then);
  const warnings = [
    ...plans.flatMap((plan) => plan.warnings),
    ...hiddenFiles(now, then),
    ...obstacles(then, change),
  ];
  return { edits, warnings: [...new Set(warnings)] };
}

function labelOf(key: Key): string {
  return `"${(key === "appRules" ? APP_RULE_WORDS : SOUND_SETTING_WORDS[key]).label}"`;
}

async function planFile(
  now: Survey,
  holder: ProgramSurvey,
  change: SoundSettingsChange,
): Promise<Plan> {
  const { config, own } = holder;
  const nothing = { edits: [], warnings: [] };
  const keys = KEYS_OF.get(config.program) ?? [];
  if (keys.every((key) => change[key] === undefined)) return nothing;
  if (!isInstalled(holder) && !own.exists) return nothing;

  const wanted = Object.fromEntries(keys.map((key) => [key, change[key]]));
  const values = changed(own.values, wanted);
  const resetsAll = keys.every((key) => change[key] === null);
  if (own.handEdited && !resetsAll && isDeepStrictEqual(values, own.values)) return nothing;

  const quirks = (app: string): string[] => quirksWithoutUs(holder, app);
  const sections = sectionsFor(config.program, values, quirks);
  const edit = await planDropIn(now.computer.env, settingsDropIn(config.program), sections);
  if (edit.before === edit.after) return nothing;
  // A quirk added by hand looks like one that we carried over, until set against the other files.
  const asWeWould = isInstalled(holder) && sectionsFor(config.program, own.values, quirks);
  const edited = own.handEdited || (asWeWould && dropInText(asWeWould) !== edit.before);
  if (!edited) return { edits: [edit], warnings: [] };

  const copy = await freeCopyPath(edit.path);
  return {
    edits: [{ path: copy, before: null, after: edit.before }, edit],
    warnings: [
      `${edit.path} was edited by hand, and those edits will no longer apply. A copy is kept as ${copy}`,
    ],
  };
}

function quirksWithoutUs({ config, own }: ProgramSurvey, app: string): string[] {
  const files = asServerReads(config).files.filter(({ path }) => path !== own.path);
  const rules = section({ ...config, files }, "pulse.rules");
  return quirkNames(ruledValue(rules, appProperties(app, config.program), "quirks"));
}

/** No server reads it, since it does not end in `.conf`. */
async function freeCopyPath(path: string): Promise<string> {
  for (let number = 1; ; number++) {
    const copy = `${path}.edited-${number}`;
    if ((await readExact(copy)) === null) return copy;
  }
}

function checkRates(then: Survey): void {
  for (const { config, own } of holdersOf(then, "allowedRates").filter(isInstalled)) {
    const allowed: number[] | undefined = own.values.allowedRates;
    const { value } = effectiveValue("clockRate", asServerReads(config), null);
    if (allowed && !allowed.includes(Number(value))) {
      const rate = describeValue("clockRate", value);
      throw new UserError(`The allowed rates must include the sample rate, ${rate}`);
    }
  }
}

/** PipeWire looks in ~/.config only while XDG_CONFIG_HOME has no such folder. */
function hiddenFiles(now: Survey, then: Survey): string[] {
  const kept = new Set(then.files.flatMap(({ paths }) => paths));
  for (const { own } of then.programs) kept.add(own.path);
  return now.files
    .flatMap(({ paths }) => paths.filter((path) => !kept.has(path)))
    .map((path) => `After this change, the server no longer reads ${path}`);
}

function obstacles(then: Survey, change: SoundSettingsChange): string[] {
  const set = SETTING_KEYS.filter((key) => (change[key] ?? null) !== null);
  if (change.clockRate) set.push("allowedRates");
  const notes = set.flatMap((key) =>
    settingReport(then, key).notes.map((note) => `${labelOf(key)}: ${note}`),
  );
  if (!change.appRules) return notes;
  const { notes: ruleNotes, blockVolumeUnavailable } = appRulesReport(then);
  const blocks = change.appRules.some((rule) => rule.blockVolume);
  return [
    ...notes,
    ...ruleNotes,
    ...(blocks && blockVolumeUnavailable ? [blockVolumeUnavailable] : []),
  ];
}
