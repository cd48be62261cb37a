// The doctor and the sound settings for when Roomtone does not run. Looking changes no file.

import { randomUUID } from "node:crypto";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { messageOf, UserError } from "../../base/errors";
import { settingsFolder } from "../../base/folders";
import { Backend } from "../../outputs/backend";
import { listen } from "../../sendspin/wire/listener";
import { noticesOf, openStores, type Stores } from "../../settings/stores";
import { NO_EVIDENCE } from "../hearing/hearing";
import { hasServer, roomStateOf } from "../rooms/room-state";
import { isEnabled, Rooms } from "../rooms/rooms";
import { SoundSettings } from "../sound-config/sound-settings";
import { handlersOf, type DoctorHandlers } from "./commands";
import { Doctor } from "./doctor";
import type { Facts } from "./facts";
import { noTraceVariables } from "./no-trace";

export interface Standalone {
  handlers: DoctorHandlers;
  state(): Facts["state"];
  close(): void;
}

async function readStores(): Promise<{ stores: Stores; problem: string | null }> {
  try {
    return { stores: await openStores(settingsFolder(process.env), () => {}), problem: null };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    // A folder that does not exist opens as empty settings, and these are never saved.
    const stores = await openStores(join(tmpdir(), randomUUID()), () => {});
    return { stores, problem: error.message };
  }
}

function portProblemOf(port: number): Promise<string | null> {
  return listen(port, {
    usualEndpoint: () => undefined,
    log: () => {},
  }).then((listener) => (listener.close(), null), messageOf);
}

function stateOf(
  stores: Stores,
  rooms: Rooms,
  backend: Backend,
  port: number | null,
): Facts["state"] {
  const settings = stores.settings.data;
  const statesOf = (enabled: boolean): Facts["state"]["rooms"] =>
    rooms.listed
      .filter((room) => isEnabled(room) === enabled)
      .map((room) =>
        roomStateOf(room, {
          output: rooms.outputOf(room),
          soundServerConnected: backend.state().connected,
          clientId: "",
          bridge: undefined,
          source: null,
          evidence: NO_EVIDENCE,
          problem: null,
          volumeControlNotice: null,
          announcing: false,
          aboutToPlay: false,
          warmingUp: false,
          clicking: false,
          isOffered: false,
          apps: [],
          card: null,
          hasServer: hasServer(settings),
        }),
      );
  return {
    demo: false,
    soundServer: backend.state(),
    network: { serverUrl: settings.server, port, mdns: false, problem: null },
    rooms: statesOf(true),
    offRooms: statesOf(false),
    groups: settings.groups.map(({ id, name, level, muted, members }) => ({
      id,
      name,
      kind: "saved",
      sink: null,
      level,
      muted,
      members: members.map(({ room, ratio }) => ({ room, ratio, clamped: level * ratio > 100 })),
      speakers: [],
      isDefault: false,
      playing: false,
      hearing: { heard: false, sources: [], obstacle: null },
      latencyMs: null,
    })),
    speakers: [],
    speakerPort: { port: null, urls: [], refused: [], problem: null },
    lineIns: [],
    cards: [],
    amplifiers: [],
    mqtt: null,
    notices: [...noticesOf(stores), ...backend.notices()],
    trust: { servers: [], olderServersWaiting: [], callWithoutRoom: null },
  };
}

/** `port` is tried if rooms would wait on it. `unreachable` is why a running one is no help. */
export async function openStandalone(options: {
  port: number | null;
  unreachable: string | null;
}): Promise<Standalone> {
  const { env } = process;
  Object.assign(env, noTraceVariables(env));
  const { stores, problem: settingsProblem } = await readStores();
  const settings = stores.settings.data;
  const rooms = new Rooms(stores, () => {});
  const backend: Backend = new Backend({ env }, settings, () => rooms.update(backend.survey()));
  const { server } = backend;
  await backend.connect();

  const { unreachable } = options;
  const port = settings.server === null ? options.port : null;
  const portProblem = port === null || unreachable ? null : await portProblemOf(port);
  const state = (): Facts["state"] => stateOf(stores, rooms, backend, port);
  const soundSettings = new SoundSettings({ env, soundServer: () => server.state() });
  const downtime = { unreachable, settingsProblem, portProblem };
  const doctor = new Doctor({ env, server, rooms, soundSettings, state, downtime });
  return {
    handlers: handlersOf(doctor, soundSettings),
    state,
    close() {
      backend.close();
      rooms.close();
    },
  };
}
