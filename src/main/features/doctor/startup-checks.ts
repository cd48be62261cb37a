// What keeps every room from playing.

import type { Downtime, Facts, Found } from "./facts";

function fault(code: Found["code"], cause: string, advice: string): Found {
  return {
    code,
    subject: "",
    severity: "fault",
    shows: "for-every-room",
    rooms: [],
    cause,
    advice,
  };
}

const NO_ACCESS = fault(
  "no-card-access",
  "This computer has sound cards, and this user may not open them",
  'Add the user to the group "audio" with "sudo adduser $USER audio", and reboot. Someone who is logged in at the screen needs no group.',
);

function portAudioFindings(
  hostApi: string,
  problem: string | null,
  { outputs, leftOut }: Facts,
): Found[] {
  if (problem) {
    const advice =
      "Without a sound server, Roomtone plays through it. The rooms come by themselves once it works.";
    return [fault("portaudio-missing", problem, advice)];
  }
  if (outputs.size === 0) {
    const advice = leftOut.some(({ expected }) => !expected)
      ? "What it has cannot be used, for the reasons below."
      : "Plug in a sound card or connect a speaker.";
    return [fault("no-outputs", `${hostApi} has no outputs`, advice)];
  }
  const mixer = hostApi === "ALSA" ? "alsamixer" : "the system's sound settings";
  const advice = `The doctor cannot see a device's own volume and mute there. If a room is silent, check them in ${mixer}.`;
  const found = fault("portaudio", `Roomtone plays through PortAudio, on ${hostApi}`, advice);
  return [{ ...found, severity: "note" }];
}

function soundServerFindings(facts: Facts): Found[] {
  const { state, config, outputs } = facts;
  if (facts.cardsAreForbidden && outputs.size === 0) return [NO_ACCESS];
  const { connected, problem, portAudio } = state.soundServer;
  if (portAudio) return portAudioFindings(portAudio.hostApi, problem, facts);
  if (connected) {
    if (outputs.size > 0) return [];
    const advice =
      "Plug in a sound card or connect a speaker. If there is one, choose a profile for it in the system's sound settings.";
    return [fault("no-outputs", "The sound server has no outputs", advice)];
  }
  if (problem?.startsWith("libpulse")) {
    const advice = "Roomtone reaches PulseAudio and PipeWire through it. Install it and try again.";
    return [fault("libpulse-missing", problem, advice)];
  }
  const cause = problem ?? "There is no sound server";
  const advice =
    "Start PulseAudio, or PipeWire with pipewire-pulse, as this user. If PULSE_SERVER is set, check where it points. The rooms come back by themselves.";
  const found = fault("no-sound-server", cause, advice);
  const remedy = { label: "Start the sound server", server: { kind: "restart" } } as const;
  return [config?.server ? { ...found, remedy } : found];
}

function downtimeFindings({ unreachable, settingsProblem, portProblem }: Downtime): Found[] {
  const found: Found[] = [];
  if (settingsProblem) {
    const advice =
      "Roomtone does not start until it can read the file. If you move it away, Roomtone starts afresh without what it held.";
    found.push(fault("settings-broken", settingsProblem, advice));
  }
  if (portProblem) {
    const advice =
      "Stop the program that has it, which may be another Sendspin player, or start Roomtone with --port and another number.";
    found.push(fault("port-in-use", portProblem, advice));
  }
  if (unreachable) {
    const advice = "If Roomtone is running, end its process and start it again.";
    return [...found, fault("not-answering", unreachable, advice)];
  }
  const advice = `Rooms play only while it runs. Start it with "roomtone" or "roomtone --headless".`;
  const stopped = fault("not-running", "Roomtone is not running", advice);
  return [...found, { ...stopped, severity: "warning" }];
}

export function startupFindings(facts: Facts): Found[] {
  const { downtime } = facts;
  return [...soundServerFindings(facts), ...(downtime ? downtimeFindings(downtime) : [])];
}
