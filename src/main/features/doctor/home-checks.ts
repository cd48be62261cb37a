// Amplifiers, and the MQTT broker.

import type { AmplifierState } from "../../../shared/amplifiers";
import type { Facts, Found } from "./facts";

function amplifierFindings({ state }: Facts, amplifier: AmplifierState): Found[] {
  const { id, name, mode, problem } = amplifier;
  const about = {
    subject: id,
    rooms: state.rooms.filter((room) => amplifier.rooms.includes(room.id)),
  };
  if (problem !== null) {
    const cause = `The amplifier ${name} cannot be switched`;
    const advice = `${problem}. Roomtone keeps trying, and its rooms play if you switch it on yourself.`;
    return [{ ...about, code: "amplifier-failed", severity: "fault", cause, advice }];
  }
  if (mode !== "off") return [];
  return [
    {
      ...about,
      code: "amplifier-off",
      severity: "warning",
      cause: `The amplifier ${name} is switched off by hand`,
      advice: "It stays off whatever plays, until it is told to follow its rooms again.",
      remedy: { label: `Let ${name} follow its rooms`, app: { kind: "amplifier-auto", id } },
    },
  ];
}

export function homeFindings(facts: Facts): Found[] {
  const { amplifiers, mqtt } = facts.state;
  const found = amplifiers.flatMap((amplifier) => amplifierFindings(facts, amplifier));
  if (!mqtt?.problem) return found;
  const cause = "Home Assistant cannot reach the rooms";
  const advice = `${mqtt.problem}. Roomtone keeps trying.`;
  return [
    ...found,
    { code: "broker-unreachable", subject: "", severity: "warning", rooms: [], cause, advice },
  ];
}
