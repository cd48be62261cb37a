import type { Card, Endpoint, ServerSnapshot } from "../../../native/pulse/introspect";
import type { Handlers } from "../../../shared/handlers";
import type { DeviceChoice, DeviceKind, DeviceState, SoundCardState } from "../../../shared/mixer";
import { UserError } from "../../base/errors";
import { hint } from "../../base/nearest";
import { GROUP_SINK_PREFIX } from "../../outputs/sink-names";
import type { SoundServer } from "../../outputs/sound-server";
import type { FeatureDeps } from "../deps";
import { findNamed } from "../rooms/names";
import {
  balanceOf,
  hasLanded,
  loudest,
  percent,
  Proportions,
  withBalance,
} from "./channel-volumes";
import type { Turns } from "./turns";

const OPERATIONS = {
  output: {
    volume: "setSinkVolume",
    mute: "setSinkMute",
    port: "setSinkPort",
  },
  input: {
    volume: "setSourceVolume",
    mute: "setSourceMute",
    port: "setSourcePort",
  },
} as const;

interface Reference {
  kind: DeviceKind;
  device: string;
}

function endpointsOf(snapshot: ServerSnapshot | null, kind: DeviceKind): Endpoint[] {
  if (kind === "input") return snapshot?.sources ?? [];
  return snapshot?.sinks.filter(({ name }) => !name.startsWith(GROUP_SINK_PREFIX)) ?? [];
}

function defaultOf(snapshot: ServerSnapshot | null, kind: DeviceKind): string | null | undefined {
  return kind === "input" ? snapshot?.defaultSource : snapshot?.defaultSink;
}

function choiceOf(choice: { name: string; description: string; available: boolean }): DeviceChoice {
  return { id: choice.name, name: choice.description, available: choice.available };
}

function cardState({ name, properties, profiles, activeProfile }: Card): SoundCardState {
  return {
    id: name,
    name: properties["device.description"] ?? name,
    profiles: profiles.map(choiceOf),
    profile: activeProfile,
  };
}

function choose<T extends { id: string; name: string }>(
  items: T[],
  reference: string,
  lack: string,
): T {
  const item = items.find(({ id }) => id === reference) ?? findNamed(items, reference);
  if (!item)
    throw new UserError(
      `${lack} named ${JSON.stringify(reference)}${hint(
        reference,
        items.map(({ name }) => name),
      )}`,
    );
  return item;
}

/** The sound server's own outputs, inputs and cards. */
export class Devices {
  private readonly proportions = new Proportions();
  private readonly server: SoundServer;

  constructor(
    private readonly deps: FeatureDeps,
    private readonly turns: Turns,
  ) {
    this.server = deps.server;
  }

  readonly handlers: Handlers<`mixer/${"device" | "card"}/${string}`> = {
    "mixer/device/volume": (command) =>
      this.setVolumes(command, (_, shares) =>
        shares.map((share) => (share * command.volume) / 100),
      ),
    "mixer/device/channel": (command) =>
      this.setVolumes(command, ({ description, channels, volumes }) => {
        const channel = channels.indexOf(command.position);
        if (channel >= 0) return volumes.with(channel, command.volume / 100);
        throw new UserError(`${description} has no channel ${JSON.stringify(command.position)}`);
      }),
    "mixer/device/balance": (command) =>
      this.setVolumes(command, ({ name, description, channels, volumes }, shares) => {
        if (balanceOf(channels, shares) === null) {
          throw new UserError(`${description} has no left and right to balance`);
        }
        const balanced = withBalance(channels, shares, command.balance / 100);
        this.proportions.note(`${command.kind} ${name}`, balanced);
        return balanced.map((share) => share * loudest(volumes));
      }),
    "mixer/device/mute": (command) =>
      this.change(command, async ({ name }) => {
        await this.server.operations[OPERATIONS[command.kind].mute](name, command.muted);
        return ({ muted }) => muted === command.muted;
      }),
    "mixer/device/default": async (command) => {
      const { name } = this.find(command);
      const sink = this.server.snapshot?.sinks.find((one) => one.name === name);
      if (sink && command.kind === "output")
        return this.deps.routes.makeDefault(sink, command.louder);
      await this.server.operations.setDefaultSource(name);
      await this.server.until(({ defaultSource }) => defaultSource === name);
      return undefined;
    },
    "mixer/device/port": (command) =>
      this.change(command, async ({ name, description, ports }) => {
        const port = choose(ports.map(choiceOf), command.port, `${description} has no port`);
        await this.server.operations[OPERATIONS[command.kind].port](name, port.id);
        return ({ activePort }) => activePort === port.id;
      }),
    "mixer/card/profile": (command) =>
      this.turns.take(`card ${command.card}`, async () => {
        const { operations } = this.server;
        const card = choose(this.cards(), command.card, "There is no card");
        const profile = choose(card.profiles, command.profile, `${card.name} has no profile`);
        await operations.setCardProfile(card.id, profile.id);
        await this.server.until(({ cards }) =>
          cards.every(
            ({ name, activeProfile }) => name !== card.id || activeProfile === profile.id,
          ),
        );
      }),
  };

  states(kind: DeviceKind): DeviceState[] {
    const { snapshot } = this.server;
    return endpointsOf(snapshot, kind).map((endpoint) => {
      const { name, channels } = endpoint;
      const shares = this.proportions.of(`${kind} ${name}`, endpoint.volumes);
      const balance = balanceOf(channels, shares);
      // An output that follows a room shows where it is going, so that a move is one change of state.
      const due = kind === "output" ? this.deps.deviceVolumes.dueFor(endpoint.index) : undefined;
      const volumes = due ? shares.map((share) => (share * due.volume) / 100) : endpoint.volumes;
      return {
        kind,
        id: name,
        name: endpoint.description,
        volume: percent(loudest(volumes)),
        channels: channels.map((position, at) => ({ position, volume: percent(volumes[at] ?? 0) })),
        // Adding 0 turns -0, which would count as a change, into 0.
        balance: balance === null ? null : percent(balance) + 0,
        muted: (due ?? endpoint).muted,
        isDefault: name === defaultOf(snapshot, kind),
        ports: endpoint.ports.map(choiceOf),
        port: endpoint.activePort,
        card: snapshot?.cards.find(({ index }) => index === endpoint.card)?.name ?? null,
      };
    });
  }

  cards(): SoundCardState[] {
    return this.server.snapshot?.cards.map(cardState) ?? [];
  }

  private find({ kind, device }: Reference): Endpoint {
    const named = endpointsOf(this.server.snapshot, kind).map((endpoint) => ({
      id: endpoint.name,
      name: endpoint.description,
      endpoint,
    }));
    return choose(named, device, `There is no ${kind}`).endpoint;
  }

  private setVolumes(
    reference: Reference,
    volumesFor: (endpoint: Endpoint, shares: number[]) => number[],
  ): Promise<void> {
    const { kind } = reference;
    return this.change(reference, async (endpoint) => {
      const { name, volumes: before } = endpoint;
      const wanted = volumesFor(endpoint, this.proportions.of(`${kind} ${name}`, before));
      await this.server.operations[OPERATIONS[kind].volume](name, wanted);
      return ({ volumes }) => hasLanded(volumes, before, wanted);
    });
  }

  /** `apply` makes the change, and returns the test of whether it shows. */
  private change(
    { kind, device }: Reference,
    apply: (endpoint: Endpoint) => Promise<(endpoint: Endpoint) => boolean>,
  ): Promise<void> {
    return this.turns.take(`${kind} ${device}`, async () => {
      const endpoint = this.find({ kind, device });
      const shows = await apply(endpoint);
      await this.server.until((snapshot) =>
        endpointsOf(snapshot, kind).every((other) => other.name !== endpoint.name || shows(other)),
      );
    });
  }
}
