// Carries out a fix on the sound server, and waits until it shows.

import { setTimeout as delay } from "node:timers/promises";
import type { SoundServer } from "../../outputs/sound-server";
import type { SoundSettings } from "../sound-config/sound-settings";
import type { ServerAction } from "./facts";

const FADE_STEPS = 10;
const FADE_STEP_MS = 40;
const VOLUME_TOLERANCE = 0.02;
const RECONNECT_POLLS = 50;
const RECONNECT_POLL_MS = 100;

type Fade = Extract<ServerAction, { kind: `fade-${string}` }>;

interface Control {
  setVolumes(volumes: number[]): Promise<void>;
  unmute(): Promise<void>;
  /** As last read. Undefined once it has gone. */
  current(): { volumes: number[]; muted: boolean } | undefined;
}

function controlOf(action: Fade, server: SoundServer): Control {
  const { operations } = server;
  if (action.kind === "fade-sink") {
    return {
      setVolumes: (volumes) => operations.setSinkVolume(action.sink, volumes),
      unmute: () => operations.setSinkMute(action.sink, false),
      current: () => server.snapshot?.sinks.find(({ name }) => name === action.sink),
    };
  }
  return {
    setVolumes: (volumes) => operations.setSinkInputVolume(action.index, volumes),
    unmute: () => operations.setSinkInputMute(action.index, false),
    current: () => server.snapshot?.sinkInputs.find(({ index }) => index === action.index),
  };
}

async function fade(action: Fade, server: SoundServer): Promise<void> {
  const control = controlOf(action, server);
  const reaches = (wanted: number[]): boolean =>
    control
      .current()
      ?.volumes.every((volume, i) => Math.abs(volume - (wanted[i] ?? 0)) < VOLUME_TOLERANCE) ??
    true;
  const { to, unmute } = action;
  const from = unmute ? to.map(() => 0) : action.from;
  if (unmute) {
    await control.setVolumes(from);
    try {
      await server.until(() => reaches(from));
      await control.unmute();
    } catch (error) {
      await control.setVolumes(action.from).catch(() => {});
      throw error;
    }
  }
  for (let step = 1; step <= FADE_STEPS; step++) {
    await delay(FADE_STEP_MS);
    const share = step / FADE_STEPS;
    await control.setVolumes(to.map((end, i) => end * share + (from[i] ?? 0) * (1 - share)));
  }
  await server.until(() => reaches(to) && !(unmute && control.current()?.muted));
}

export async function applyServerAction(
  action: ServerAction,
  server: SoundServer,
  settings: SoundSettings,
): Promise<void> {
  switch (action.kind) {
    case "fade-sink":
    case "fade-stream":
      return fade(action, server);
    case "unmute-input":
      await server.operations.setSourceMute(action.source, false);
      return server.until(({ sources }) =>
        sources.every(({ name, muted }) => name !== action.source || !muted),
      );
    case "port":
      await server.operations.setSinkPort(action.sink, action.port);
      return server.until(({ sinks }) =>
        sinks.some(({ name, activePort }) => name === action.sink && activePort === action.port),
      );
    case "profile":
      await server.operations.setCardProfile(action.card, action.profile);
      return server.until(({ cards, sinks }) => {
        const card = cards.find(({ name }) => name === action.card);
        return card?.activeProfile === action.profile && sinks.some((s) => s.card === card.index);
      });
    case "settings":
      await settings.apply(action.change);
      return;
    case "restart": {
      const { session } = server;
      await settings.restartServer();
      for (let poll = 0; poll < RECONNECT_POLLS; poll++) {
        if (server.session !== session && server.snapshot) return;
        await delay(RECONNECT_POLL_MS);
      }
    }
  }
}
