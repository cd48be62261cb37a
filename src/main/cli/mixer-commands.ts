import type { Command as Program } from "commander";
import type { ControlClient } from "./control-client";

export function addMixerCommands(_program: Program, _client: ControlClient): void {}
