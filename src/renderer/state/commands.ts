import type { AnswerTo, Command, Reply } from "../../shared/commands";
import { showToast } from "./toasts";

/** For a caller that shows the refusal itself, as a form does. */
export function request<Sent extends Command>(
  command: Sent,
): Promise<Reply<AnswerTo<Sent["type"]>>> {
  return window.roomtone.execute(command);
}

/** A refusal becomes a toast. Resolves to whether the command was applied. */
export async function attempt(command: Command): Promise<boolean> {
  const reply = await request(command);
  if (!reply.ok) showToast({ text: reply.error, isRefusal: true });
  return reply.ok;
}

/** As `attempt`, for a caller with nothing to do afterwards. */
export function send(command: Command): void {
  void attempt(command);
}
