// The sound server's config files, and what it refuses because of them.

import type { SoundSettingsReport } from "../../../shared/sound-settings";
import { place } from "../sound-config/setting-reports";
import { membersOf, RESTART, type Facts, type Found } from "./facts";

const GROUP_SINK_NOTICE = "The sound server made no sink for ";

function moduleFindings(facts: Facts): Found[] {
  const { state, config } = facts;
  const refused = state.groups.flatMap((group) => {
    const notice = state.notices.find((text) =>
      text.startsWith(`${GROUP_SINK_NOTICE}${group.name} (`),
    );
    return notice && group.kind === "saved" && group.sink === null ? [{ group, notice }] : [];
  });
  if (!config?.moduleLoading.forbidden) {
    return refused.map(({ group, notice }) => ({
      code: "group-sink-missing",
      subject: group.id,
      severity: "fault",
      rooms: membersOf(facts, group),
      cause: notice,
      advice:
        "Apps cannot play to the group. The server may have been started with --disallow-module-loading; its log says why it refused.",
    }));
  }
  const lostIds = [
    ...refused.flatMap(({ group }) => group.members.map(({ room }) => room)),
    ...state.cards
      .filter(({ present }) => present)
      .flatMap(({ pairs }) => pairs.filter(({ present }) => !present).map(({ room }) => room)),
  ];
  const { origin } = config.moduleLoading;
  return [
    {
      code: "module-loading-forbidden",
      subject: "",
      severity: lostIds.length > 0 ? "fault" : "warning",
      rooms: state.rooms.filter(({ id }) => lostIds.includes(id)),
      cause: "The sound server is set to load no modules, which pairs and groups need",
      advice: `Allow it${origin ? ` in ${place(origin)},` : ""} and restart the sound server.`,
    },
  ];
}

function fileFindings({ problems, settings, appRules }: SoundSettingsReport): Found[] {
  const common = { severity: "warning", rooms: [] as Found["rooms"] } as const;
  const broken = problems.map(({ message }): Found => ({
    ...common,
    code: "config-broken",
    subject: message,
    cause: message,
    advice: "The sound server may skip or misread the file. Mend it or move it away.",
  }));
  const overridden = [...settings, appRules].flatMap(({ label, overriddenBy }): Found[] => {
    if (!overriddenBy) return [];
    const cause = `${place(overriddenBy)} overrides Roomtone's setting "${label}"`;
    const advice = "Remove that line, or reset the setting in Roomtone.";
    return [{ ...common, code: "config-overridden", subject: label, cause, advice }];
  });
  return [...broken, ...overridden];
}

/** A group's sink is renamed with the group, and a room can be forgotten. */
function ruleFindings({ state, snapshot, downtime }: Facts, config: SoundSettingsReport): Found[] {
  if (!snapshot || downtime) return [];
  const { rules } = config.appRules;
  const known = [...state.rooms, ...state.offRooms].map(({ sink }) => sink);
  known.push(...snapshot.sinks.map(({ name }) => name));
  return rules
    .filter(({ sink }) => sink !== null && !known.includes(sink))
    .map((lost) => {
      const appRules = rules.flatMap((rule) => {
        if (rule !== lost) return [rule];
        return rule.blockVolume ? [{ ...rule, sink: null }] : [];
      });
      return {
        code: "app-rule-target-missing",
        subject: lost.app,
        severity: "warning",
        rooms: [],
        cause: `${lost.app} has a rule for a room or group that is gone or renamed`,
        advice: "It plays on the default output instead. Choose its room again.",
        remedy: {
          label: `Leave ${lost.app} to the default output`,
          server: { kind: "settings", change: { appRules } },
        },
      };
    });
}

function noticeFindings({ state }: Facts): Found[] {
  return state.notices
    .filter((notice) => !notice.startsWith(GROUP_SINK_NOTICE))
    .map((notice) => ({
      code: "notice",
      subject: notice,
      severity: "warning",
      rooms: [],
      cause: notice,
      advice: "Roomtone goes on without it. This clears once the cause is mended.",
    }));
}

export function configFindings(facts: Facts): Found[] {
  const { config } = facts;
  const found = [...moduleFindings(facts), ...noticeFindings(facts)];
  if (!config) return found;
  found.push(...fileFindings(config), ...ruleFindings(facts, config));
  if (config.restartNeeded && facts.snapshot) {
    found.push({
      code: "restart-needed",
      subject: "",
      severity: "note",
      rooms: [],
      cause: "The sound server's settings have changed since it started",
      advice: "They hold from its next start.",
      remedy: RESTART,
    });
  }
  return found;
}
