// Changes to a sound server. Each rejects with a PulseError that gives the server's reason.

import type { PulseConnection } from "./connection";
import { libpulse, rawVolume } from "./library";

const NO_MODULE = -1;

export class PulseOperations {
  private readonly pa = libpulse();

  constructor(private readonly connection: PulseConnection) {}

  /** Returns the module's index. */
  async loadModule(name: string, argument: string): Promise<number> {
    const index = await this.connection.perform(
      (context, ...done) => this.pa.pa_context_load_module(context, name, argument, ...done),
      NO_MODULE,
    );
    return index >>> 0;
  }

  async unloadModule(index: number): Promise<void> {
    await this.connection.perform((context, ...done) =>
      this.pa.pa_context_unload_module(context, index, ...done),
    );
  }

  async setDefaultSink(sink: string): Promise<void> {
    await this.connection.perform((context, ...done) =>
      this.pa.pa_context_set_default_sink(context, sink, ...done),
    );
  }

  /** A volume for each channel, where 1 is 100%. */
  async setSinkVolume(sink: string, volumes: number[]): Promise<void> {
    await this.connection.perform((context, ...done) =>
      this.pa.pa_context_set_sink_volume_by_name(context, sink, rawVolume(volumes), ...done),
    );
  }

  async setSinkMute(sink: string, muted: boolean): Promise<void> {
    await this.connection.perform((context, ...done) =>
      this.pa.pa_context_set_sink_mute_by_name(context, sink, Number(muted), ...done),
    );
  }

  async setSinkPort(sink: string, port: string): Promise<void> {
    await this.connection.perform((context, ...done) =>
      this.pa.pa_context_set_sink_port_by_name(context, sink, port, ...done),
    );
  }

  async setDefaultSource(source: string): Promise<void> {
    await this.connection.perform((context, ...done) =>
      this.pa.pa_context_set_default_source(context, source, ...done),
    );
  }

  async setSourceVolume(source: string, volumes: number[]): Promise<void> {
    await this.connection.perform((context, ...done) =>
      this.pa.pa_context_set_source_volume_by_name(context, source, rawVolume(volumes), ...done),
    );
  }

  async setSourceMute(source: string, muted: boolean): Promise<void> {
    await this.connection.perform((context, ...done) =>
      this.pa.pa_context_set_source_mute_by_name(context, source, Number(muted), ...done),
    );
  }

  async setSourcePort(source: string, port: string): Promise<void> {
    await this.connection.perform((context, ...done) =>
      this.pa.pa_context_set_source_port_by_name(context, source, port, ...done),
    );
  }

  async setSinkInputVolume(index: number, volumes: number[]): Promise<void> {
    await this.connection.perform((context, ...done) =>
      this.pa.pa_context_set_sink_input_volume(context, index, rawVolume(volumes), ...done),
    );
  }

  async setSinkInputMute(index: number, muted: boolean): Promise<void> {
    await this.connection.perform((context, ...done) =>
      this.pa.pa_context_set_sink_input_mute(context, index, Number(muted), ...done),
    );
  }

  async moveSinkInput(index: number, sink: string): Promise<void> {
    await this.connection.perform((context, ...done) =>
      this.pa.pa_context_move_sink_input_by_name(context, index, sink, ...done),
    );
  }

  async setCardProfile(card: string, profile: string): Promise<void> {
    await this.connection.perform((context, ...done) =>
      this.pa.pa_context_set_card_profile_by_name(context, card, profile, ...done),
    );
  }
}
