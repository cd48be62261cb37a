// Following a measurement with a microphone from a terminal.

import { createInterface } from "node:readline";
import { isRunning, type MeasurementState } from "../../shared/calibration";
import type { CommandOf } from "../../shared/commands";
import { UserError } from "../base/errors";
import type { ControlClient } from "../integrations/socket/control-client";
import { printable } from "./status-text";

export const MICROPHONE_HELP = "the input, or the monitor, to listen with";
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const CLEAR_LINE = "\r\u001b[K";

export function requireMicrophone(microphone: string | undefined): string {
  if (microphone !== undefined) return microphone;
  throw new UserError('Name the microphone with --microphone. "roomtone line-in" lists the inputs');
}

/** Shows its progress on stderr, and goes on at each line of input. Ending this command cancels it. */
export async function measure(
  client: ControlClient,
  command: CommandOf<"calibration/start" | "calibration/correct">,
): Promise<MeasurementState> {
  const id = await client.send(command);
  const cancel = (): void => void client.send({ type: "calibration/cancel" }).catch(() => {});
  const show = (text: string): boolean =>
    process.stderr.isTTY && process.stderr.write(CLEAR_LINE + printable(text));
  let input: { close(): void; lines: AsyncIterator<string> } | undefined;
  const askToGoOn = async (message: string): Promise<void> => {
    show("");
    console.error(`${printable(message)}, and press Enter.`);
    if (!input) {
      const reader = createInterface({ input: process.stdin });
      input = { close: () => reader.close(), lines: reader[Symbol.asyncIterator]() };
    }
    const { done } = await input.lines.next();
    if (done) cancel();
    else await client.send({ type: "calibration/continue" }).catch(() => {});
  };
  for (const signal of SIGNALS) process.once(signal, cancel);
  try {
    let asked = "";
    for await (const { measurement } of client.watch()) {
      if (measurement?.id !== id) throw new UserError("Another measurement has taken its place");
      const { phase, message, progress } = measurement;
      if (phase === "done") return measurement;
      if (!isRunning(measurement)) throw new UserError(message);
      if (phase === "measuring")
        show(`${String(Math.round(100 * progress)).padStart(3)}%  ${message}`);
      else if (asked !== message) void askToGoOn((asked = message));
    }
    throw new UserError("Roomtone stopped before the measurement ended");
  } finally {
    for (const signal of SIGNALS) process.off(signal, cancel);
    input?.close();
    show("");
  }
}
