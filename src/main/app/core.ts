import { setImmediate as nextTurn } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { version } from "../../../package.json";
import type { Handlers } from "../../shared/handlers";
import type { AppState } from "../../shared/state";
import type { AudioEvent } from "../audio/contract/messages";
import { logFolder, settingsFolder } from "../base/folders";
import { flushLog, log, logToFile, startLogFile } from "../base/log";
import type { FeatureDeps } from "../features/deps";
import { sinksFeedingGroups } from "../features/groups/feedback";
import { GroupSinks } from "../features/groups/group-sinks";
import { Groups } from "../features/groups/groups";
import { Rooms } from "../features/rooms/rooms";
import { Routes } from "../features/routes/routes";
import { SERVER_NAME } from "../features/speaker-control/speaker-control";
import { Speakers } from "../features/speakers/speakers";
import { DeviceVolumes } from "../features/volumes/device-volumes";
import { Gains } from "../features/volumes/gains";
import { Backend, type BackendOptions } from "../outputs/backend";
import type { BridgeStatus } from "../sendspin/contract";
import { openStores, type Stores } from "../settings/stores";
import { appStateOf } from "./app-state";
import { audioConfigOf } from "./audio-config";
import { AudioWorker } from "./audio-thread/supervisor";
import { createFeatures, handlersOf, inOrder, type Features } from "./features";
import { Network } from "./network";
import type { Parts } from "./parts";
import { problemDiary } from "./problem-diary";

export interface CoreOptions extends BackendOptions {
  server?: string;
  port: number;
  mdns: boolean;
  demo: boolean;
}

/** D-Bus is loaded only now. */
async function raiseAudioPriority(threadId: number): Promise<void> {
  const { raisePriority } = await import("../integrations/priority/priority");
  const refusal = await raisePriority(threadId);
  if (refusal !== null) logToFile(`The audio thread keeps an ordinary priority (${refusal})`);
}

/** Owns the parts of the app. After any change, it tells the audio worker and then the world. */
export class Core {
  readonly handlers: Omit<Handlers, `${"app" | "desktop"}/${string}`>;
  readonly parts: Parts;
  private readonly audio = new AudioWorker((event) => this.onAudioEvent(event));
  private readonly listeners = new Set<(state: AppState) => void>();
  /** `start` publishes the first. */
  private current!: AppState;
  private nextPublishing: Promise<void> | null = null;
  private closed = false;

  private constructor(stores: Stores, options: CoreOptions) {
    const { changed } = this;
    const settings = stores.settings.data;
    const backend = new Backend(options, settings, () => this.refreshOutputs());
    const { server } = backend;
    const rooms = new Rooms(stores, changed);
    const groups = new Groups(settings, rooms, changed);
    const published = (): Promise<void> => this.published();
    const network = new Network(this.audio, options, changed);
    const speakers = new Speakers({
      stores,
      rooms,
      found: () => network.found,
      ask: this.audio.ask.bind(this.audio),
      published,
      onChange: changed,
    });
    const models = { settings, backend, server, rooms, speakers, groups, onChange: changed };
    const deviceVolumes = new DeviceVolumes(models);
    const homeSink = (): string | null => groupSinks.defaultOutput.home;
    const gains: Gains = new Gains({ ...models, deviceVolumes, homeSink, published });
    const groupSinks = new GroupSinks({
      ...models,
      settingsFolder: settingsFolder(options.env),
      governsApps: (room) => gains.governsApps(room),
      landed: () => gains.landed(),
    });
    const bridges = new Map<string, BridgeStatus>();
    const deps: FeatureDeps = {
      ...models,
      env: options.env,
      keys: stores.keys,
      groupSinks,
      deviceVolumes,
      gains,
      routes: new Routes({ ...models, groupSinks, gains }),
      bridges,
      playback: () => this.parts.playback,
      commandBridge: (command) => this.audio.commandBridge(command),
      askForDetails: (roomId) => this.audio.ask("details", roomId),
      askToAnnounce: (request) => this.audio.ask("announce", request),
      askForTone: (request) => this.audio.ask("tone", request),
      readPeaks: (roomIds) => features.mixer.peaksOf(roomIds),
      isHeldBack: (roomId) => features.amplifiers.holdsBack(roomId),
      broker: () => features.mqtt.broker(),
      refreshOutputs: () => this.refreshOutputs(),
      state: () => this.state(),
      published,
    };
    const features: Features = createFeatures(deps);
    this.parts = {
      demo: options.demo,
      stores,
      backend,
      server,
      rooms,
      speakers,
      groups,
      groupSinks,
      deviceVolumes,
      gains,
      features,
      network,
      bridges,
      playback: { rooms: {}, live: {} },
      feedingGroups: new Set(),
    };
    this.handlers = {
      ...handlersOf(features),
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
    for (const feature of inOrder(core.parts.features)) await feature.start?.();
    core.publish();
    return core;
  }

  /** As last published. Reading it changes nothing. */
  state(): AppState {
    return this.current;
  }

  /** Settles once every change made so far has been published. */
  async published(): Promise<void> {
    await this.nextPublishing;
  }

  subscribe(listener: (state: AppState) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** Changes made in one turn of the event loop are published as one. */
  readonly changed = (): void => {
    if (this.closed) return;
    this.nextPublishing ??= nextTurn().then(() => {
      this.nextPublishing = null;
      if (!this.closed) this.publish();
    });
  };

  async close(): Promise<void> {
    const { stores, backend, rooms, features, network } = this.parts;
    this.publish();
    this.closed = true;
    await Promise.all([this.audio.close(), network.close()]);
    for (const feature of inOrder(features).toReversed()) await feature.close?.();
    backend.close();
    rooms.close();
    await Promise.all([stores.settings.flush(), stores.keys.flush()]);
    for (const { problem } of [stores.settings, stores.keys]) if (problem) log(problem);
    flushLog();
  }

  private publish(): void {
    const { parts } = this;
    parts.rooms.keepWhilePlaying((id) => parts.bridges.get(id)?.group?.playing ?? false);
    const clients = [...parts.rooms.players, ...parts.features.offers.clients];
    for (const id of parts.bridges.keys()) {
      if (!clients.some((client) => client.id === id)) parts.bridges.delete(id);
    }
    for (const feature of inOrder(parts.features)) feature.update?.();
    this.audio.configure(audioConfigOf(parts));
    const { recalls, invitations } = parts.features.trust;
    const { port } = parts.speakers.listening;
    parts.network.advertise({
      rooms: recalls.advertised(clients),
      invitation: invitations,
      server: port === null ? null : { port, name: SERVER_NAME },
    });
    parts.stores.settings.save();

    const state = appStateOf(parts);
    if (isDeepStrictEqual(state, this.current)) return;
    this.current = state;
    for (const feature of inOrder(parts.features)) feature.onState?.(state);
    for (const listener of this.listeners) listener(state);
  }

  private refreshOutputs(): void {
    const { parts } = this;
    const { snapshot } = parts.server;
    parts.rooms.update(parts.backend.survey());
    parts.feedingGroups = snapshot ? sinksFeedingGroups(snapshot) : new Set();
    this.changed();
  }

  private onAudioEvent(event: AudioEvent): void {
    const { parts } = this;
    if (event.type === "log") return log(event.message);
    if (event.type === "wants-priority") return void raiseAudioPriority(event.threadId);
    if (event.type === "bridge-status") parts.bridges.set(event.roomId, event.status);
    if (event.type === "playback-status") parts.playback = event.status;
    if (event.type === "worker-lost") {
      parts.bridges.clear();
      parts.playback = { rooms: {}, live: {} };
    }
    for (const feature of inOrder(parts.features)) feature.onAudioEvent?.(event);
    this.changed();
  }
}
