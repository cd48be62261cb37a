// Sends the doctor's and the sound settings' commands to Roomtone, or carries them out without it.

import type { AnswerTo, CommandOf } from "../../shared/commands";
import { UserError } from "../base/errors";
import type { DoctorHandlers } from "../features/doctor/commands";
import type { Facts } from "../features/doctor/facts";
import type { ControlClient } from "../integrations/socket/control-client";

type Sent = CommandOf<keyof DoctorHandlers>;

export interface Session {
  send<C extends Sent>(command: C): Promise<AnswerTo<C["type"]>>;
  state: Facts["state"];
}

/** `port` is the one to check if Roomtone is not running. */
export async function withSession(
  client: ControlClient,
  port: number | null,
  work: (session: Session) => Promise<void>,
): Promise<void> {
  const state = await client.status().catch((error: unknown) => {
    if (error instanceof UserError) return error;
    throw error;
  });
  if (!(state instanceof UserError)) return work({ send: (sent) => client.send(sent), state });

  const { openStandalone } = await import("../features/doctor/standalone");
  const { PulseError } = await import("../../native/pulse/library");
  const unreachable = state.message === "Roomtone is not running" ? null : state.message;
  const standalone = await openStandalone({ port, unreachable });
  const send = async <C extends Sent>(sent: C): Promise<AnswerTo<C["type"]>> => {
    const handle = standalone.handlers[sent.type] as (command: Sent) => unknown;
    return (await handle(sent)) as AnswerTo<C["type"]>;
  };
  try {
    await work({ send, state: standalone.state() });
  } catch (error) {
    if (!(error instanceof PulseError)) throw error;
    throw new UserError(`The sound server refused: ${error.message}`);
  } finally {
    standalone.close();
  }
}
