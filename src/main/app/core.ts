import { isDeepStrictEqual } from "node:util";
import { version } from "../../../package.json";
import type { Handlers } from "../../shared/handlers";
import type { AppState } from "../../shared/state";
import type { AudioEvent } from "../audio/contract/messages";
import { logFolder, settingsFolder } from "../base/folders";
import { flushLog, log, logToFile, startLogFile } from "../base/log";
import type { FeatureDeps } from "../features/deps";
import { doctorCommands } from "../features/doctor/commands";
import { groupCommands } from "../features/groups/commands";
import { sinksFeedingGroups } from "../features/groups/feedback";
import { GroupSinks } from "../features/groups/group-sinks";
import { Groups, type ServerGrouping } from "../features/groups/groups";
import { volumeCommands } from "../features/groups/volume-commands";
import { DesktopMixer } from "../features/mixer/mixer";
import { NowPlaying } from "../features/now-playing/now-playing";
import { Pairs } from "../features/pairs/pairs";
import { ClickTrack } from "../features/room-settings/click-track";
import { roomCommands } from "../features/room-settings/commands";
import { DeviceVolumes } from "../features/room-settings/device-volumes";
import { Rooms } from "../features/rooms/rooms";
import { Servers } from "../features/trust/servers";
import { Backend, type BackendOptions } from "../outputs/backend";
import type { BridgeStatus, ServerRequest } from "../sendspin/contract";
import type { StoredGroup, StoredRoom } from "../settings/schema";
import { openStores, type Stores } from "../settings/stores";
import { appStateOf } from "./app-state";
import { audioConfigOf } from "./audio-config";
import { AudioWorker } from "./audio-thread/supervisor";
import { Network } from "./network";
import type { Parts } from "./parts";
import { problemDiary } from "./problem-diary";

const USUAL_SAMPLE_RATE = 48_000;

export interface CoreOptions extends BackendOptions {
  server?: string;
  port: number;
  mdns: boolean;
  demo: boolean;
}

/** Owns the parts of the app. After any change, it tells the audio worker and then the world. */
export class Core {
  readonly handlers: Omit<Handlers, `${"app" | "desktop"}/${string}`>;
  readonly parts: Parts;
  private readonly audio = new AudioWorker((event) => this.onAudioEvent(event));
  private readonly listeners = new Set<(state: AppState) => void>();
  private published: AppState | undefined;
  private scheduled: NodeJS.Immediate | undefined;
  private closed = false;

  private constructor(stores: Stores, options: CoreOptions) {
    const { changed } = this;
    const settings = stores.settings.data;
    const backend = new Backend(options, settings, () => this.refreshOutputs());
    const { server } = backend;
    const rooms = new Rooms(stores, changed);
    const groups = new Groups(settings, rooms, changed);
    const groupSinks = new GroupSinks({
      server,
      settings,
      groups,
      settingsFolder: settingsFolder(options.env),
      sampleRateOf: (group) => this.sampleRateOf(group),
      onChange: changed,
    });
    const bridges = new Map<string, BridgeStatus>();
    const deps: FeatureDeps = {
      env: options.env,
      settings,
      backend,
      server,
      rooms,
      groups,
      groupSinks,
      bridges,
      commandBridge: (command) => this.audio.commandBridge(command),
      askForTone: (request) => this.audio.ask("tone", request),
      refreshOutputs: () => this.refreshOutputs(),
      state: () => this.state(),
      onChange: changed,
    };
    const pairs = new Pairs(deps);
    const mixer = new DesktopMixer(deps);
    const nowPlaying = new NowPlaying(deps);
    const servers = new Servers(deps);
    const network = new Network(this.audio, options, changed);
    this.parts = {
      demo: options.demo,
      stores,
      backend,
      server,
      rooms,
      deviceVolumes: new DeviceVolumes(deps),
      clickTrack: new ClickTrack(changed),
      groups,
      groupSinks,
      pairs,
      mixer,
      nowPlaying,
      servers,
      network,
      bridges,
      playback: { rooms: {}, groups: {} },
      feedingGroups: new Set(),
    };
    this.handlers = {
      ...volumeCommands(rooms, groups),
      ...roomCommands({ ...this.parts, readDetails: (id) => this.audio.ask("details", id) }),
      ...groupCommands(rooms, groups, groupSinks),
      ...pairs.handlers,
      ...doctorCommands(deps),
      ...mixer.handlers,
      ...nowPlaying.handlers,
      ...servers.handlers,
      "correction/set": ({ changes }) => void Object.assign(settings.correction, changes),
      "correction/reset": () => void (settings.correction = {}),
      "server/set": async ({ address }) => {
        settings.server = await network.useServer(address);
      },
    };
  }

  /** A refusal is a UserError, and comes before anything is stored or changed. */
  static async start(options: CoreOptions): Promise<Core> {
    let core: Core | undefined;
    const stores = await openStores(settingsFolder(options.env), () => core?.changed());
    core = new Core(stores, options);
    try {
      await core.parts.network.useServer(options.server ?? stores.settings.data.server);
    } catch (error) {
      await core.audio.close();
      throw error;
    }
    if (!options.demo) {
      startLogFile(logFolder(options.env));
      logToFile(`Roomtone ${version} has started`);
      core.subscribe(problemDiary());
    }
    await Promise.all([stores.settings.flush(), stores.keys.flush()]);
    await core.parts.backend.connect();
    await core.parts.pairs.settle();
    await core.parts.groupSinks.settle();
    return core;
  }

  /** Includes every change made so far. */
  state(): AppState {
    return this.scheduled || !this.published ? this.publish() : this.published;
  }

  subscribe(listener: (state: AppState) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** Changes made in one turn of the event loop are published as one. */
  readonly changed = (): void => {
    if (!this.closed) this.scheduled ??= setImmediate(() => this.publish());
  };

  async close(): Promise<void> {
    const { stores, backend, rooms, groups, groupSinks, pairs, mixer, network } = this.parts;
    this.state();
    this.closed = true;
    await Promise.all([this.audio.close(), network.close()]);
    mixer.close();
    this.parts.deviceVolumes.close();
    this.parts.nowPlaying.close();
    await groupSinks.close();
    await pairs.close();
    backend.close();
    groups.close();
    rooms.close();
    await Promise.all([stores.settings.flush(), stores.keys.flush()]);
    for (const { problem } of [stores.settings, stores.keys]) if (problem) log(problem);
    flushLog();
  }

  private publish(): AppState {
    const { parts } = this;
    clearImmediate(this.scheduled);
    this.scheduled = undefined;
    const players = parts.rooms.all.filter((room) => parts.rooms.isPlayer(room));
    for (const id of parts.bridges.keys()) {
      if (!players.some((room) => room.id === id)) parts.bridges.delete(id);
    }
    parts.groups.followServers(this.groupingsOf(players));
    parts.pairs.update();
    parts.groupSinks.update();
    parts.deviceVolumes.update();
    parts.mixer.update();
    this.audio.configure(audioConfigOf(parts));
    parts.network.advertise(players, parts.servers.invitations);
    parts.stores.settings.save();

    const state = appStateOf(parts);
    if (this.published && isDeepStrictEqual(state, this.published)) return this.published;
    this.published = state;
    for (const listener of this.listeners) listener(state);
    return state;
  }

  private groupingsOf(players: StoredRoom[]): Map<StoredRoom, ServerGrouping | null> {
    const groupings = new Map<StoredRoom, ServerGrouping | null>();
    for (const room of players) {
      const { phase, server, group } = this.parts.bridges.get(room.id) ?? {};
      if (phase !== "ready" || !server) continue;
      groupings.set(room, group ? { key: `${server.id} ${group.id}`, name: group.name } : null);
    }
    return groupings;
  }

  private sampleRateOf({ members }: StoredGroup): number {
    const first = members[0] && this.parts.rooms.lookUp(members[0].room);
    return first?.output.format.sampleRate ?? USUAL_SAMPLE_RATE;
  }

  private refreshOutputs(): void {
    const { parts } = this;
    const { snapshot } = parts.server;
    parts.rooms.update(parts.backend.outputs());
    parts.feedingGroups = snapshot ? sinksFeedingGroups(snapshot) : new Set();
    this.changed();
  }

  private onAudioEvent(event: AudioEvent): void {
    const { parts } = this;
    switch (event.type) {
      case "log":
        return log(event.message);
      case "worker-lost":
        return this.forgetWorker();
      case "bridge-status":
        parts.bridges.set(event.roomId, event.status);
        break;
      case "playback-status":
        parts.playback = event.status;
        return this.changed();
      case "credentials":
        if (parts.rooms.lookUp(event.roomId)) {
          parts.rooms.setCredentials(event.roomId, event.credentials);
        }
        break;
      case "server-request":
        this.obey(event.roomId, event.request);
    }
    parts.nowPlaying.onBridgeEvent(event);
    parts.servers.onBridgeEvent(event);
    this.changed();
  }

  private forgetWorker(): void {
    const { parts } = this;
    const programme = { controller: null, metadata: null };
    for (const roomId of parts.bridges.keys()) {
      parts.servers.onBridgeEvent({ type: "code", roomId, prompt: null });
      parts.nowPlaying.onBridgeEvent({ type: "programme", roomId, programme });
    }
    parts.bridges.clear();
    parts.playback = { rooms: {}, groups: {} };
    this.changed();
  }

  private obey(roomId: string, request: ServerRequest): void {
    const { rooms, groups } = this.parts;
    const room = rooms.lookUp(roomId);
    if (!room) return;
    if ("volume" in request) groups.setRoomVolumeFromServer(room, request.volume);
    else if ("muted" in request) groups.setRoomMuted(roomId, request.muted);
    else room.delayMs = request.delayMs;
  }
}
